"""The ways of writing one date. Which of day and month comes first is left to `dates`."""

import datetime
import re
import unicodedata
from typing import NamedTuple

from robustedu.reading.words import plain


class Parts(NamedTuple):
    """A date's three numbers, and what its spelling says of their order."""

    form: str  # a key of FORMS
    first: int
    second: int
    third: int


FORMS = {
    "ymd": "year, month, day",
    "named": "months are named",
    "month": "year and month",
    "quarter": "year and quarter",
    "year": "years",
    "serial": "Excel's day numbers",
    "unix": "Unix time, in UTC",
    "short month": "months are named, with two-digit years",
    "open": "day and month in either order, then the year",
}

_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # juin or juillet
}

_YEAR, _MONTH = r"(1[789]\d\d|2[01]\d\d)", r"(0[1-9]|1[0-2])"
_TIME = re.compile(
    r"(?:T|,? )\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:[A-Z]{1,4})?(?:[+-]\d\d:?\d?\d?)?$",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)
_YMD = re.compile(r"(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?)[.日일]?")
_OPEN = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)")
_YEAR_MONTH = re.compile(_YEAR + r"(?:[-/:_年]|[- ]?[Mm])(\d\d?)月?")
_MONTH_YEAR = re.compile(r"(\d\d?)[-/]" + _YEAR)
_QUARTER = re.compile(rf"{_YEAR}[- :]?Q([1-4])|Q([1-4])[- /]?{_YEAR}", re.IGNORECASE)
_COMPACT = re.compile(rf"{_YEAR}(?:{_MONTH}([0-3]\d)?)?(?:\.0)?")
_POINTED_MONTH = re.compile(rf"{_YEAR}\.(0[1-9]|1[0-2]?)|{_MONTH}\.{_YEAR}")
_WEEK = re.compile(r"^\d{4}-\d\d-\d\d/(?=\d{4}-)")  # the first half of pandas' weekly period
_SERIAL = re.compile(r"([1-6]\d{4})(?:[.,]\d+)?")
_UNIX = re.compile(r"([1-9]\d{8}|1\d{9})(?:\d{3})?(?:\.0)?")


def is_date(cell: str) -> bool:
    return split_date(cell) is not None


def is_month_name(cell: str) -> bool:
    return plain(cell) in _MONTHS


def split_date(cell: str) -> Parts | None:
    """The parts of a date as it is written, without its time of day and its time zone."""
    if not 4 <= len(cell) <= 48:
        return None
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell)
    if ":" in cell:
        cell = _TIME.sub("", cell).strip()
    if match := _YMD.fullmatch(_WEEK.sub("", cell)):
        return Parts("ymd", *map(int, match.groups()))
    if match := _OPEN.fullmatch(cell):
        return Parts("open", *map(int, match.groups()))
    if match := _YEAR_MONTH.fullmatch(cell):
        return Parts("month", int(match[1]), int(match[2]), 1)
    if match := _MONTH_YEAR.fullmatch(cell):
        return Parts("month", int(match[2]), int(match[1]), 1)
    if match := _QUARTER.fullmatch(cell):
        return Parts("quarter", int(match[1] or match[4]), 3 * int(match[2] or match[3]), 1)
    return _named(cell) if re.search(r"[^\W\d_]{3}", cell) else _bare_number(cell)


def _bare_number(cell: str) -> Parts | None:
    if match := _COMPACT.fullmatch(cell):
        year, month, day = match.groups()
        form = "ymd" if day else "month" if month else "year"
        return Parts(form, int(year), int(month or 12), int(day or 1))
    if match := _POINTED_MONTH.fullmatch(cell):
        month = (match[2] or match[3]).ljust(2, "0")  # as a number, 2020.10 becomes 2020.1
        return Parts("month", int(match[1] or match[4]), int(month), 1)
    if match := _SERIAL.fullmatch(cell):
        date = datetime.date(1899, 12, 30) + datetime.timedelta(days=int(match[1]))
        return Parts("serial", date.year, date.month, date.day)
    if match := _UNIX.fullmatch(cell):
        date = datetime.date(1970, 1, 1) + datetime.timedelta(seconds=int(match[1]))
        return Parts("unix", date.year, date.month, date.day)
    return None


def _named(cell: str) -> Parts | None:
    tokens = re.findall(r"\d+|[^\W\d]+", plain(_WEEKDAY.sub("", cell)))
    numbers = [token for token in tokens if token.isdecimal()]
    words = [t for t in tokens if not t.isdecimal() and t not in ("st", "nd", "rd", "th", "de")]
    if len(words) != 1 or (month := _MONTHS.get(words[0])) is None:
        return None
    match [len(number) for number in numbers]:
        case [4]:
            return Parts("month", int(numbers[0]), month, 1)
        case [1 | 2]:
            return Parts("short month", int(numbers[0]), month, 1)
        case [4, 1 | 2]:
            return Parts("named", int(numbers[0]), month, int(numbers[1]))
        case [1 | 2, 2 | 4]:
            return Parts("named", int(numbers[1]), month, int(numbers[0]))
    return None
