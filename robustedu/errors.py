"""The three errors that the library raises."""

from typing import Any


class InputError(ValueError):
    """An argument or a file is not what it has to be. The message gives the remedy."""


class InfeasibleError(ValueError):
    """The inputs are well formed, but no portfolio does what was asked."""


class SolverError(RuntimeError):
    """A method stopped without an answer that it could certify.

    `path` holds an interior-point method's iterates up to the failure, or `None`.
    """

    def __init__(self, message: str, path: Any = None) -> None:
        super().__init__(message)
        self.path = path
