"""Writing into a folder that may hold someone's work."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from robustedu.errors import InputError


@contextlib.contextmanager
def writing_in(folder: Path) -> Iterator[None]:
    """Make the folder, and turn a failure to write there into a sentence."""
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file. Name a folder for the lessons instead.")
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise InputError(
            f"Cannot write {error.filename or folder}: {error.strerror}. "
            "Name a folder that you can write to."
        ) from error


def create(path: Path, content: bytes) -> bool:
    """Write a new file. If the name is taken, even by a broken link, do nothing and say False."""
    if path.is_symlink() or path.exists():
        return False
    try:
        file = path.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()  # half a lesson would pass for a student's work from now on
        raise
    return True
