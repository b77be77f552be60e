"""The sheets of an .xlsx workbook, as cells of text."""

import datetime
import io
import re
import warnings
from contextlib import closing
from functools import lru_cache
from typing import Any

from robustedu.errors import InputError
from robustedu.reading import limits
from robustedu.reading.cells import Row, Sheet, Stored, StoredPercent


def read_workbook(data: bytes) -> list[Sheet]:
    import openpyxl  # slow to import, and most sessions never open a workbook

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            with closing(book):
                return _sheets(book)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(
            f"The workbook is damaged ({error}). Open it in a spreadsheet program and save it "
            "again as .xlsx or CSV."
        ) from error


def _sheets(book: Any) -> list[Sheet]:
    sheets, count = [], 0
    for worksheet in book.worksheets:
        worksheet.reset_dimensions()  # some programs declare too small a range
        rows = []
        for number, row in enumerate(worksheet.iter_rows(), start=1):
            count += len(row) or 1
            limits.check_cells(count)
            if any(cells := [_text(cell) for cell in row]):
                rows.append(Row(number, cells))
        sheets.append(Sheet(rows, name=worksheet.title))
    return sheets


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        stored = StoredPercent if _shows_percent(cell.number_format) else Stored
        return stored(value)
    return str(value).strip()


@lru_cache(maxsize=256)
def _shows_percent(number_format: str) -> bool:
    """A % in quotes or after a backslash is only a label, and does not scale the number."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format or "")
