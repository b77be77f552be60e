"""How the time and memory of `read_returns` grow with the file: python -m benchmarks.reading"""

import io
import time
import tracemalloc
from collections.abc import Callable

import numpy as np
import pandas as pd

import robustedu as ru
from benchmarks.timing import head, row, shown


def _prices(days: int, assets: int) -> pd.DataFrame:
    steps = np.random.default_rng(0).normal(0, 0.005, (days, assets))
    dates = pd.bdate_range(end="2024-12-31", periods=days, name="Date")
    names = pd.Index([f"A{at}" for at in range(assets)], name="Ticker")
    return pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), dates, names).round(4)


def _plain(prices: pd.DataFrame) -> bytes:
    return prices.to_csv().encode()


def _european(prices: pd.DataFrame) -> bytes:
    euros = prices[::-1].map(lambda price: f"{price:.2f} €".replace(".", ","))
    return euros.to_csv(sep=";", date_format="%d.%m.%Y").encode("utf-16")


def _long(prices: pd.DataFrame) -> bytes:
    return prices.stack().rename("Close").to_csv().encode()


def _workbook(prices: pd.DataFrame) -> bytes:
    stream = io.BytesIO()
    prices.to_excel(stream)
    return stream.getvalue()


USUAL = (2500, 10)  # ten years of days, by assets
CASES: list[tuple[str, Callable[[pd.DataFrame], bytes], tuple[int, int]]] = [
    ("CSV, more days", _plain, (25_000, 10)),
    ("CSV, more assets", _plain, (2500, 100)),
    ("UTF-16, decimal commas and €", _european, (25_000, 10)),
    ("long CSV", _long, (25_000, 10)),
    ("workbook", _workbook, (25_000, 10)),
]


def measure(data: bytes) -> tuple[float, float]:
    """The least CPU seconds of three readings, and the peak MB that one allocates."""
    times = []
    for _ in range(3):
        start = time.process_time()
        ru.read_returns(data)
        times.append(time.process_time() - start)
    tracemalloc.start()
    ru.read_returns(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak / 1e6


def main() -> None:
    head("file", "time", "at 10×", "ratio", "memory", "at 10×", "ratio")
    for name, write, larger in CASES:
        (seconds, memory), (longer, more) = (measure(write(_prices(*s))) for s in (USUAL, larger))
        times = shown(seconds), shown(longer), f"{longer / seconds:.1f}"
        row(name, *times, f"{memory:.1f} MB", f"{more:.0f} MB", f"{more / memory:.1f}")


if __name__ == "__main__":
    main()
