"""Values that cannot be changed once made."""

from dataclasses import FrozenInstanceError
from typing import Any


class Frozen:
    """Subclasses keep private arrays and hand out copies, so no caller can reach inside."""

    def _set(self, **attributes: Any) -> None:
        self.__dict__.update(attributes)

    def __setattr__(self, name: str, value: Any) -> None:
        raise FrozenInstanceError(f"{type(self).__name__} is frozen: make a new one instead.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)
