"""A table's numbers by date and asset, each still knowing the line that it came from."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from robustedu.errors import InputError
from robustedu.reading import limits
from robustedu.reading.assets import Layout, find_layout
from robustedu.reading.dates import read_dates
from robustedu.reading.headers import Column, read_columns
from robustedu.reading.numerals import MISSING_CODES, decimal_marks, read_numbers
from robustedu.reading.options import Options
from robustedu.reading.record import Record, quote
from robustedu.reading.sources import File
from robustedu.reading.tables import Table
from robustedu.reading.words import plain


@dataclass(frozen=True)
class Panel:
    values: pd.DataFrame  # ascending dates by assets
    units: list[str]  # of each asset
    columns: list[Column]  # the column that each asset was read from
    rows: np.ndarray  # the position in `table` of each value
    table: Table

    def cite(self, date: int, asset: int) -> str:
        return _cite(self.table, self.columns[asset], int(self.rows[date, asset]))

    def cite_date(self, date: pd.Timestamp) -> str:
        row = int(self.rows[self.values.index.get_loc(date)].max())
        cell = self.table.rows[row].cell(self.table.date_column)
        return f"{quote(cell)} on {self.table.where(row)}"


def read_panel(table: Table, file: File, options: Options, record: Record) -> Panel:
    columns = read_columns(table, record)
    _join_date_parts(table, columns)
    dates = read_dates(table.cells(table.date_column), table.where, options.date_order, record)
    layout = find_layout(table, columns, options.columns, record)
    if options.decimal:
        record.note("decimal mark", f"{quote(options.decimal)}, as given")
        marks = [options.decimal] * len(layout.columns)
    else:
        used, every = ([column.cells for column in some] for some in (layout.columns, columns))
        marks = decimal_marks(used, every, table.where, table.sheet.separator, record)
    numbers = [
        read_numbers(column.cells, mark, partial(_cite, table, column))
        for column, mark in zip(layout.columns, marks, strict=True)
    ]
    values = np.column_stack([column.values for column in numbers])
    _blank_codes(values, record)

    if layout.tickers and len(set(layout.tickers.cells)) > 1:
        owners, tickers = pd.factorize(np.array(layout.tickers.cells, dtype=object))
        index, rows = _arrange(table, dates, owners)
        values = np.where(rows >= 0, values[rows, 0], np.nan)
        names, repeat = [str(ticker) for ticker in tickers], len(tickers)
    else:
        index, rows = _arrange(table, dates, np.zeros(len(dates), dtype=int))
        values = values[rows[:, 0]]
        rows = np.broadcast_to(rows, values.shape)
        names, repeat = _names(table, layout, file), 1
    frame = pd.DataFrame(values, index=index, columns=names)
    return Panel(frame, [n.unit for n in numbers] * repeat, layout.columns * repeat, rows, table)


def _cite(table: Table, column: Column, at: int) -> str:
    return f"{quote(column.cells[at])} ({table.where(at)}, {column.called})"


def _join_date_parts(table: Table, columns: list[Column]) -> None:
    """Where the date column holds only the year, add "Month" and "Day" to it."""
    cells = table.cells(table.date_column)
    if all(len(cell) == 4 for cell in cells):
        named = {plain(column.name): column.cells for column in columns}
        parts = [named[part] for part in ("month", "day") if part in named and "month" in named]
        for row, *date in zip(table.rows, cells, *parts, strict=True):
            row.cells[table.date_column] = "-".join(date)


def _blank_codes(values: np.ndarray, record: Record) -> None:
    coded = np.isin(values, MISSING_CODES)
    if coded.any():
        codes = " and ".join(f"{code:g}" for code in np.unique(values[coded]))
        record.note("gaps", f"{codes} taken to mean missing ({coded.sum()} in all)")
        values[coded] = np.nan


def _arrange(
    table: Table, dates: pd.DatetimeIndex, owners: np.ndarray
) -> tuple[pd.DatetimeIndex, np.ndarray]:
    """The ascending dates, and the table's row for each date and owner, or −1."""
    places, index = dates.factorize(sort=True)
    count = int(owners.max()) + 1
    limits.check_cells(len(index) * count)
    keys = places * count + owners
    repeated = pd.Index(keys).duplicated()
    if repeated.any():
        second = int(repeated.argmax())
        first = int((keys == keys[second]).argmax())
        cells = table.cells(table.date_column)
        raise InputError(
            f"Duplicate date {dates[first]:%Y-%m-%d}: {quote(cells[first])} on "
            f"{table.where(first)} and {quote(cells[second])} on {table.where(second)}. Keep one "
            "row for each date; periods shorter than a day are not supported."
        )
    rows = np.full((len(index), count), -1)
    rows[places, owners] = np.arange(len(dates))
    return index, rows


def _names(table: Table, layout: Layout, file: File) -> list[str]:
    columns = layout.columns
    if len(columns) == 1:
        ticker = layout.tickers.cells[0] if layout.tickers else ""
        name = file.label or ticker or columns[0].asset
        return [name or file.stem or columns[0].name or "asset"]
    seen: dict[str, Column] = {}
    header = f" in the header ({table.sheet.where(table.above[-1])})" if table.above else ""
    headed = any(column.name for column in columns)
    for column in columns:
        if headed and not column.name:
            raise InputError(
                f"Column {column.position + 1} has numbers but no name{header}. Name it, or pass "
                "columns= with the others."
            )
        name = column.asset or column.name or f"column {column.position + 1}"
        if name in seen:
            raise InputError(
                f"Duplicate name {quote(name)}{header}: columns {seen[name].position + 1} and "
                f"{column.position + 1}. Rename or remove one."
            )
        seen[name] = column
    return list(seen)
