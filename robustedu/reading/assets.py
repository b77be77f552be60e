"""Which of a table's columns hold assets, and which only describe them."""

import re
from dataclasses import dataclass, replace

from robustedu.errors import InputError
from robustedu.reading.cells import unmerge
from robustedu.reading.headers import Column, leave_out_empty
from robustedu.reading.numerals import is_missing, is_number
from robustedu.reading.quotes import is_bar, is_price, pick_quotes
from robustedu.reading.record import Record, listing, quote
from robustedu.reading.spellings import is_date, is_month_name
from robustedu.reading.tables import Table
from robustedu.reading.words import CLOSE, DATE, IDENTIFIER, plain


@dataclass(frozen=True)
class Layout:
    columns: list[Column]  # each with `asset` set to its final name, or empty if it has none
    tickers: Column | None  # in a long table, the column that says whose row it is


def find_layout(
    table: Table, columns: list[Column], wanted: tuple[str, ...] | None, record: Record
) -> Layout:
    tickers = _ticker_column(table, columns)
    columns = [column for column in columns if column is not tickers]
    _check_one_calendar(table, columns)
    _check_not_grid(columns)
    chosen = _asked_for(columns, wanted) if wanted else _numeric(table, columns, record)
    if not chosen:
        raise InputError(
            f"No column holds prices or returns; there are {listing(c.name for c in columns)}."
        )
    by_name = wanted and {c.name.casefold() for c in chosen} <= {w.casefold() for w in wanted}
    names = [(column.asset, column.field) for column in chosen]
    picked = pick_quotes(names)
    priced = any(is_price(field) for _, field in names)
    if (
        picked is None
        or (by_name and len(picked) < len(chosen))
        or (len(picked) == len(chosen) > 1 and not priced)  # "Real Return" is a fund's name
    ):
        used = [replace(column, asset=column.name) for column in chosen]
        layout = "one column per asset"
    else:
        used = [chosen[at] for at in sorted(picked)]
        layout = _describe_quotes(used)
        if not is_bar(names) and (unknown := [c.name for c in chosen if not c.field]):
            record.warnings.append(
                f"The columns were read as {layout}. That leaves out {listing(unknown)}: if "
                "there is an asset among those, name all the assets with columns=."
            )
    offered = columns if wanted else chosen
    positions = {column.position for column in used}
    if unused := [c.name for c in offered if c.position not in positions]:
        record.leave_out(f"column{'s' * (len(unused) > 1)} {listing(unused)}")
    if tickers and len(set(tickers.cells)) > 1:
        if len(used) > 1:
            raise InputError(
                f"Each row is one date of one {quote(tickers.name)}, and has several numbers: "
                f"{listing(c.name for c in used)}. Pass columns= with the one to use."
            )
        layout = f"one row per date and {quote(tickers.name)}, using {quote(used[0].name)}"
    record.note("layout", layout)
    return Layout(used, tickers)


def _describe_quotes(used: list[Column]) -> str:
    fields = sorted({column.field for column in used})
    raw = any(plain(field) in CLOSE for field in fields)
    caveat = ", which may not allow for dividends and splits" if raw else ""
    return f"quotes, using {listing(fields)}{caveat}"


def _ticker_column(table: Table, columns: list[Column]) -> Column | None:
    """A column that is named like one, or else one of text that tells apart a date's rows."""
    dates = table.cells(table.date_column)
    distinct = len(set(dates))
    found = []
    for column in columns:
        named = plain(column.name) in IDENTIFIER
        if not named and (distinct == len(dates) or _holds_numbers(column)):
            continue
        count = len(set(column.cells))
        pairs = len(set(zip(dates, column.cells, strict=True)))
        whole = not any(is_number(cell) and not cell.isdigit() for cell in set(column.cells))
        if whole and (2 * count <= len(dates) + 1 or named) and (pairs > 1.2 * distinct or named):
            found.append(((pairs, named, -count), column))
    if not found:
        return None
    column = max(found, key=lambda item: item[0])[1]
    if len(set(column.cells)) == len(dates) == distinct > 1:  # it numbers the rows
        return None
    names = list(filter(None, column.cells))
    if column.position < table.date_column and 1 < len(names) == len(set(names)) < len(dates) / 2:
        column.cells[:] = unmerge(column.cells)
    if "" in column.cells:
        raise InputError(
            f"On {table.where(column.cells.index(''))}, {quote(column.name)} is empty. Say which "
            "asset the row belongs to."
        )
    return column


def _sample(column: Column) -> list[str]:
    cells = [cell for cell in column.cells if cell]
    return [cell for cell in cells[:: len(cells) // 20 + 1] if not is_missing(cell)]


def _holds_dates(column: Column) -> bool:
    sample = _sample(column)
    spelled_out = sum(is_date(cell) and not is_number(cell) for cell in sample)
    # DAY and TIME are also tickers, and then their numbers have fractions.
    fractions = any(is_number(c) and re.search(r"[.,]0*[1-9]", c) for c in sample)
    return (plain(column.name) in DATE and not fractions) or 2 * spelled_out > len(sample)


def _holds_numbers(column: Column) -> bool:
    """Also true of numbers too spoilt to read, so that they are refused and not left out."""
    sample = _sample(column)
    numbers = sum(is_number(cell) or bool(re.search(r"\d[.,]\d", cell)) for cell in sample)
    return 2 * numbers >= len(sample) and not _holds_dates(column)


def _counts_rows(column: Column) -> bool:
    """The row numbers that R and pandas write, under no heading or a made-up one."""
    unnamed = re.fullmatch(r"|x|no|nr|row|index|id|unnamed \d+", plain(column.name))
    return (
        bool(unnamed)
        and column.position <= 1
        and column.cells[0] in ("0", "1")
        and all(cell.isdigit() for cell in column.cells)
    )


def _numeric(table: Table, columns: list[Column], record: Record) -> list[Column]:
    numeric = []
    for column in columns:
        called = column.called
        index = not column.name and column.position < table.date_column
        if _counts_rows(column) or (index and all(map(str.isdigit, column.cells))):
            record.leave_out(f"{called}, which numbers the rows")
        elif all(map(is_missing, column.cells)):
            leave_out_empty(column, record)
        elif _holds_dates(column):
            record.leave_out(f"{called}, which holds dates")
        elif not _holds_numbers(column):
            record.leave_out(f"{called}, which holds text")
            if any(map(is_number, set(column.cells))):
                record.warnings.append(
                    f"There is more text than numbers in {called}, so it was left out. If it is "
                    "an asset, empty the cells that hold text."
                )
        else:
            numeric.append(column)
    return numeric


def _asked_for(columns: list[Column], wanted: tuple[str, ...]) -> list[Column]:
    chosen: dict[int, Column] = {}
    for name in wanted:
        key = name.strip().casefold()
        found = [c for c in columns if key == c.name.casefold()]
        found = found or [c for c in columns if key in (c.asset.casefold(), c.field.casefold())]
        if not found:
            raise InputError(
                f"There is no column {quote(name)}. columns= takes names from "
                f"{listing((c.name for c in columns), 30)}."
            )
        chosen |= {column.position: column for column in found}
    return list(chosen.values())


def _check_not_grid(columns: list[Column]) -> None:
    """A fund's fact sheet gives each year a row and each month a column."""
    months = [column.name for column in columns if is_month_name(column.name)]
    if len(months) >= 6:
        raise InputError(
            f"The columns {listing(months, 3)} are months, and not assets. Rearrange the table so "
            "that each month has a row, with a date such as 2020-01."
        )


def _check_one_calendar(table: Table, columns: list[Column]) -> None:
    """Tables side by side each have their own dates, which need not line up."""
    dates = table.cells(table.date_column)
    for at, column in enumerate(columns):
        if not any(map(is_date, column.cells[:1])) or not _holds_dates(column):
            continue
        before = [c for c in columns[:at] if c.position > table.date_column]
        after = columns[at + 1 :]
        if not (any(map(_holds_numbers, before)) and any(map(_holds_numbers, after))):
            continue
        for row, (own, other) in enumerate(zip(dates, column.cells, strict=True)):
            if other and other != own:
                raise InputError(
                    f"There are tables side by side, and their dates differ: {quote(own)} and "
                    f"{quote(other)} on {table.where(row)}. Save each as its own file, and pass "
                    "the files as a list."
                )
