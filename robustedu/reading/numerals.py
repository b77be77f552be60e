"""Cells to numbers: decimal and thousands marks, signs, units and missing values."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from robustedu.errors import InputError
from robustedu.reading.cells import Stored, StoredPercent
from robustedu.reading.record import Record, quote

_MISSING = {"", ".", "..", "...", "-", "--", "---", "–", "—", "?", ":", "na", "n/a", "n.a.", "n.a"}
_MISSING |= {"nan", "<na>", "null", "none", "nd", "n.d.", "n/d", "k.a.", "missing", "err:502"}
MISSING_CODES = (-99.99, -99.0, -999.0, -999.99, -9999.0, -99999.0)

_CURRENCY = re.compile(
    r"(?:US|[ACR]|HK|NZ)?\$|[€£¥₹₩₽₺]|zł|kr\.?|USD|EUR|GBP|CHF|JPY|CAD|AUD|CNY|INR|SEK|NOK|DKK"
)
_MINUS = str.maketrans("−–‒’", "---'")


def _pattern(point: str, thousands: str) -> re.Pattern[str]:
    group = f"[{thousands}' ]"
    whole = rf"[1-9]\d{{0,2}}(?:(?:{group}\d{{3}})+|(?:[{thousands}]\d\d)+[{thousands}]\d{{3}})|\d+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][+-]?\d+)?")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_MARK_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Numbers:
    values: np.ndarray  # 1.5% is 0.015; a missing value is NaN
    unit: str  # "%", "currency" or ""


def is_missing(cell: str) -> bool:
    """Empty, a usual word for it, or a spreadsheet's error such as #N/A or #DIV/0!."""
    return cell.lower() in _MISSING or bool(re.fullmatch(r"#[A-ZÄ/0]+[!?]?|#N/A .*", cell))


def is_number(cell: str) -> bool:
    return bool(_marks(cell))


def _marks(cell: str) -> list[str]:
    """The decimal marks under which the cell is a number."""
    bare, _ = _undress(cell)
    return [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(bare)]


def _undress(cell: str) -> tuple[str, str]:
    """The number without its unit, and with any minus sign in front; and the unit."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_MINUS).strip("\u200e\u200f")
    unit = "%" if "%" in cell else "currency" if _CURRENCY.search(cell) else ""
    if unit:
        cell = cell.replace("%", "", 1) if unit == "%" else _CURRENCY.sub("", cell, count=1)
    cell = cell.strip()
    if cell.startswith("(") and cell.endswith(")"):
        return "-" + cell[1:-1].strip(), unit
    if cell.endswith("-") or cell.startswith("- "):
        return "-" + cell.replace("-", "", 1).strip(), unit
    return cell, unit


def decimal_marks(
    columns: list[list[str]],
    others: list[list[str]],
    where: Callable[[int], str],
    separator: str,
    record: Record,
) -> list[str]:
    """Each column's mark. One whose numbers could be read either way follows the rest."""
    own = [_evidence(cells) for cells in columns]
    shown: dict[str, str] = {}
    doubts: dict[str, str] = {}
    rest = () if any(mark for mark, _ in own) else ((c, _evidence(c)) for c in others)
    for cells, (mark, at) in chain(zip(columns, own, strict=True), rest):
        if mark:
            shown.setdefault(mark, f"{quote(cells[at])} on {where(at)}")
    for cells, (mark, at) in zip(columns, own, strict=True):
        if not mark and at >= 0:
            doubts.setdefault(
                "." if "." in cells[at] else ",", f"{quote(cells[at])} on {where(at)}"
            )
    for mark, cited in shown.items():
        record.note("decimal mark", f"{_MARK_NAMES[mark]}, as in {cited}")
    if not shown and set(doubts) == {"."} and separator == ",":
        record.note("decimal mark", "point, because commas separate the cells")
    elif doubts and len(shown) != 1:
        mark, cited = next(iter(doubts.items()))
        raise InputError(
            f"Nothing in the file settles whether the {_MARK_NAMES[mark]} in {cited} marks "
            f'decimals or thousands. Pass decimal="{mark}" for decimals, or '
            f'decimal="{",.".replace(mark, "")}" for thousands.'
        )
    return [mark or next(iter(shown), ".") for mark, _ in own]


def _evidence(cells: list[str]) -> tuple[str, int]:
    """The first sure mark and its position; or "" and the first doubt, such as 1,234, or −1."""
    doubt = -1
    for at, cell in enumerate(cells):
        if ("." in cell or "," in cell) and not isinstance(cell, Stored):
            marks = _marks(cell)
            if len(marks) == 1:
                return marks[0], at
            if marks and doubt < 0:
                doubt = at
    return "", doubt


def read_numbers(cells: list[str], mark: str, cite: Callable[[int], str]) -> Numbers:
    """A column's numbers. `cite` gives the value, line and column of a cell from its position."""
    values = np.empty(len(cells))
    units: dict[str, int] = {}  # the first cell with each unit
    for at, cell in enumerate(cells):
        values[at], unit = _read(cell, mark)
        if unit not in units and values[at] and values[at] not in MISSING_CODES:
            units[unit] = at
    if "bad" in units:
        cell = cells[units["bad"]]
        if is_number(cell) and math.isfinite(_read(cell, _marks(cell)[0])[0]):
            raise InputError(
                f"{cite(units['bad'])} is not a number with a decimal {_MARK_NAMES[mark]}. Write "
                "all the numbers one way, or pass decimal=."
            )
        raise InputError(
            f"{cite(units['bad'])} is not a number. Correct it, empty the cell to mark a gap, or "
            "pass columns= without that column."
        )
    if "%" in units and (bare := {"", "currency"} & set(units)):
        raise InputError(
            f"{cite(units['%'])} has a % sign, but {cite(units[bare.pop()])} has none. Write all "
            "the numbers in the column one way."
        )
    percent = "%" in units or "stored %" in units
    return Numbers(values, "%" if percent else "currency" if "currency" in units else "")


def _read(cell: str, mark: str) -> tuple[float, str]:
    """The value and the unit of one cell."""
    if isinstance(cell, Stored):
        return float(cell), "stored %" if isinstance(cell, StoredPercent) else "stored"
    if "_" not in cell and (mark == "." or "." not in cell):
        try:  # nearly every cell is as plain as this
            if math.isfinite(value := float(cell.replace(mark, "."))):
                return value, ""
        except ValueError:
            pass
    if is_missing(cell):
        return math.nan, "missing"
    bare, unit = _undress(cell)
    if not _NUMBER[mark].fullmatch(bare):
        return math.nan, "missing" if is_missing(bare) else "bad"
    value = float(re.sub(rf"[^\deE+{mark}-]", "", bare).replace(mark, "."))
    if not math.isfinite(value):
        return math.nan, "bad"
    return (value / 100 if unit == "%" and value not in MISSING_CODES else value), unit
