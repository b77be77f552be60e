"""Paths, bytes, open files and uploads, all turned into named bytes."""

import io
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

from robustedu.errors import InputError
from robustedu.reading import limits


@dataclass(frozen=True)
class File:
    name: str  # empty for bare bytes
    data: bytes
    label: str | None = None  # the caller's name for the asset: its key in a dict
    decoded: bool = False  # it came as text, and `data` is that text in UTF-8

    @property
    def stem(self) -> str:
        return PureWindowsPath(self.name).stem


def gather(source: Any) -> list[File]:
    """Every file in `source`. The size limit applies to all of them together."""
    files: list[File] = []
    used = 0
    for label, item in _flatten(source, None):
        files.append(_load(item, label, used))
        used += len(files[-1].data)
    if not files:
        raise InputError("There is no file to read. Upload one first, or pass its path.")
    return files


def _flatten(source: Any, label: str | None) -> Iterator[tuple[str | None, Any]]:
    if hasattr(source, "accept") and hasattr(source, "value"):  # an ipywidgets FileUpload
        source = source.value
    if isinstance(source, Mapping) and not _is_upload(source):
        for key, item in source.items():
            yield from _flatten(item, str(key))
    elif isinstance(source, list | tuple | Iterator) and not hasattr(source, "read"):
        for item in source:
            yield from _flatten(item, label)
    else:
        yield label, source


def _is_upload(item: Any) -> bool:
    return (
        isinstance(item, Mapping)
        and isinstance(item.get("name"), str)
        and isinstance(item.get("content"), bytes | bytearray | memoryview)
    )


def _load(item: Any, label: str | None, used: int) -> File:
    name = ""
    if isinstance(item, str | os.PathLike):
        return _load_path(os.fsdecode(item), label, used)
    if hasattr(item, "read"):
        return _load_stream(item, label, used)
    if _is_upload(item):
        name, item = item["name"], item["content"]
    if not isinstance(item, bytes | bytearray | memoryview):
        raise InputError(
            "source must be a path, bytes, an open file, an upload, or a list or dict of "
            f"those, not {type(item).__name__}."
        )
    _check_size(name, len(item), used)
    return File(name, bytes(item), label)


def _load_path(text: str, label: str | None, used: int) -> File:
    if re.match(r"\w{2,}://", text):
        raise InputError(f"{text} is a URL, and nothing is fetched. Download it and pass its path.")
    if "\n" in text:
        raise InputError("A string is taken as a path. To read text, pass io.StringIO(text).")
    path = Path(os.path.expanduser(text))  # noqa: PTH111 - Path's own fails on "~$book.xlsx"
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Pass a file, or a list of files.")
        with path.open("rb") as stream:
            return _load_stream(stream, label, used)
    except FileNotFoundError:
        raise InputError(f"There is no file {path.absolute()}. Check the path.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be opened: {error.strerror}. Close it if another program has it open."
        ) from None


def _load_stream(stream: Any, label: str | None, used: int) -> File:
    name = getattr(stream, "name", "")
    name = PureWindowsPath(name).name if isinstance(name, str) else ""
    if getattr(stream, "closed", False):
        raise InputError(f"{name or 'The file'} is closed. Pass its path instead.")
    start = stream.tell() if isinstance(stream, io.IOBase) and stream.seekable() else None
    size = 0
    if start is not None:
        size = stream.seek(0, io.SEEK_END) - start
        stream.seek(start)
        _check_size(name, size, used)
    try:
        data = stream.read(size or limits.MAX_FILE_BYTES - used + 1)
    except UnicodeError:
        raise InputError(
            f'{name or "The file"} was opened in the wrong encoding. Open it with mode "rb".'
        ) from None
    if start is not None:
        stream.seek(start)  # so that it can be read again, with the option a refusal asks for
    _check_size(name, len(data), used)
    if isinstance(data, str):
        return File(name, data.encode("utf-8", "replace"), label, decoded=True)
    return File(name, data, label)


def _check_size(name: str, size: int, used: int) -> None:
    what = "The size of the files together" if used else name or "The file"
    limits.check_size(used + size, limits.MAX_FILE_BYTES, what)
