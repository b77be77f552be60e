"""How much the reader takes on. Each limit is checked before the memory is taken."""

from robustedu.errors import InputError

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 10_000_000
MAX_LINES = 2_000_000

_REMEDY = "Keep only the assets and dates that you need, or use monthly data."


def check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(f"{what} is over the limit of {limit / 1e6:g} MB. {_REMEDY}")


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"The table is over the limit of {MAX_CELLS:,} cells. {_REMEDY}")


def check_lines(count: int) -> None:
    if count > MAX_LINES:
        raise InputError(f"The file is over the limit of {MAX_LINES:,} lines. {_REMEDY}")
