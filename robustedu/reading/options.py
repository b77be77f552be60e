"""What the caller has said about a file, checked once."""

from dataclasses import dataclass
from numbers import Integral

from robustedu.errors import InputError

_CHOICES = {
    "kind": (None, "prices", "simple", "percent", "log"),
    "date_order": (None, "dmy", "mdy", "ymd"),
    "decimal": (None, ".", ","),
    "monthly": (False, True),
}


@dataclass(frozen=True)
class Options:
    kind: str | None
    table: str | int | None
    columns: tuple[str, ...] | None
    date_order: str | None
    decimal: str | None
    encoding: str | None
    monthly: bool

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                allowed = ", ".join(map(repr, choices))
                raise InputError(f"{name} must be one of {allowed}, not {value!r}.")
        if not isinstance(self.table, str | Integral | None):
            raise InputError(f"table must be one table's name or number, not {self.table!r}.")
        if self.columns == ():
            raise InputError("columns is empty. Name at least one column, or leave it out.")
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError, UnicodeError):
                raise InputError(
                    f"encoding={self.encoding!r} is not a text encoding. "
                    'Usual ones are "utf-8", "utf-16" and "cp1252".'
                ) from None
