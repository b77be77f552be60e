"""Past a limit, the refusal comes before the memory is taken."""

import io
import zipfile

import pandas as pd
import pytest
from reading.files import PRICES, logs, read, refused, same, workbook
from support.memory import memory_under

from robustedu.reading import limits


def padded(archive, name, megabytes):
    """The archive with one more member, which is large only once it is unpacked."""
    stream = io.BytesIO(archive)
    with (
        zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as packed,
        packed.open(name, "w") as member,
    ):
        for _ in range(megabytes):
            member.write(b" " * 1_000_000)
    return stream.getvalue()


def test_a_large_file_is_not_opened(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as stream:
        stream.truncate(50_000_001)
    with memory_under(megabytes=1):
        refused(path, "large.csv is over the limit of 50 MB", "Keep only")


def test_a_large_upload_is_not_copied():
    upload = {"name": "large.csv", "content": memoryview(bytes(50_000_001))}
    with memory_under(megabytes=1):
        refused(upload, "large.csv is over the limit of 50 MB")


def test_a_large_stream_is_not_read(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as stream:
        stream.truncate(60_000_000)
    with path.open("rb") as stream, memory_under(megabytes=1):
        refused(stream, "large.csv is over the limit of 50 MB")


def test_a_small_file_takes_little_memory(tmp_path):
    PRICES.to_csv(tmp_path / "small.csv")
    read(tmp_path / "small.csv")  # whatever is imported on first use
    with memory_under(megabytes=2):
        read(tmp_path / "small.csv")


def test_files_count_together():
    refused([bytes(30_000_000)] * 2, "files together is over the limit of 50 MB")


def test_a_workbook_is_not_unpacked():
    book = padded(workbook({"a": PRICES}), "xl/worksheets/sheet2.xml", 101)
    with memory_under(megabytes=2):
        refused(book, "Once unpacked", "limit of 100 MB")


def test_a_zipped_text_file_is_not_unpacked():
    archive = padded(b"", "large.csv", 51)
    with memory_under(megabytes=2):
        refused(archive, "large.csv is over the limit of 50 MB")


@pytest.mark.parametrize(
    ("piece", "count", "phrase"),
    [(b"1\n", 2_000_001, "2,000,000 lines"), (b"1," * 999 + b"1\n", 10_001, "10,000,000 cells")],
    ids=["lines", "cells"],
)
def test_too_many_cells_are_not_split(piece, count, phrase):
    data = piece * count
    with memory_under(megabytes=4 * len(data) / 1e6):
        refused(data, phrase)


def test_cells_are_counted_in_workbooks_and_once_a_long_table_is_spread(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 38 * 4)
    same(read(workbook({"a": PRICES})), logs(PRICES))
    refused(workbook({"a": PRICES.assign(DDD=1)}), "152 cells")
    tickers = pd.DataFrame({"ticker": [f"T{at // 2}" for at in range(37)], "price": PRICES.AAA})
    refused(tickers.to_csv(), "152 cells")
