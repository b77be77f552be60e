"""Self-checks for lesson 10."""

from typing import Any

import numpy as np

from robustedu.exercises._frame import function, value

__all__ = ["drawdown", "fee", "paired_error"]


def _traded(weights: list[float], simple: list[float]) -> float:
    """Sales and purchases together, to get back to `weights` after one period."""
    grown = np.multiply(weights, np.add(1, simple))
    return float(np.abs(weights - grown / grown.sum()).sum())


_TRADED = _traded([0.6, 0.4], [0.5, -0.25])

fee = value(
    0.01 * _TRADED * 1200,
    mistakes={
        "You paid for one side only. The sale costs 1%, and so does the purchase.": (
            0.01 * _TRADED * 600
        ),
        "That is the fee as a share of wealth. Multiply it by the wealth.": 0.01 * _TRADED,
        "The fund is no longer worth 1,000. What is it worth when it trades?": 10 * _TRADED,
        "The target is unchanged, but the weights have drifted away from it.": 0.0,
    },
    hint="Value each holding after the year, then see how far it is from its share of the total.",
    praise="An unchanged target does not mean that there is nothing to trade.",
)


def _histories() -> list[tuple[Any, ...]]:
    wealths = ([1, 1.25, 1, 2], [1, 0.5, 4, 3], [1, 2, 1.8, 1.2, 1.5], [1, 1.1, 1.2])
    return [(np.array(wealth, dtype=float),) for wealth in wealths]


drawdown = function(
    lambda wealth: (1 - wealth / np.maximum.accumulate(wealth)).max(),
    cases=_histories,
    mistakes={
        "The peak must come before the trough. Use the highest value so far.": (
            lambda wealth: 1 - wealth.min() / wealth.max()
        ),
        "That is the fall in money. Divide it by the peak.": (
            lambda wealth: (np.maximum.accumulate(wealth) - wealth).max()
        ),
        "Give the fall as a positive number.": (
            lambda wealth: (wealth / np.maximum.accumulate(wealth) - 1).min()
        ),
        "That is the fall from the start. Measure it from each peak.": (
            lambda wealth: 1 - wealth.min() / wealth[0]
        ),
    },
    hint="np.maximum.accumulate(wealth) gives the highest value so far at each date.",
    praise="That is the drawdown in a backtest's summary.",
)


def _pairs() -> list[tuple[Any, ...]]:
    small = np.array([0.03, -0.01, 0.02, 0.0]), np.array([0.02, -0.02, 0.03, -0.01])
    market, one, other = np.random.default_rng(0).normal(size=(3, 60))
    return [small, (0.04 * market + 0.01 * one, 0.04 * market + 0.01 * other)]


paired_error = function(
    lambda a, b: 12 * np.std(a - b, ddof=1) / np.sqrt(len(a)),
    cases=_pairs,
    mistakes={
        "The two strategies lived through the same months. Subtract first, month by month.": (
            lambda a, b: 12 * np.sqrt((np.var(a, ddof=1) + np.var(b, ddof=1)) / len(a))
        ),
        "That is the error of the monthly mean. A year has twelve months.": (
            lambda a, b: np.std(a - b, ddof=1) / np.sqrt(len(a))
        ),
        "A mean grows with time, not with its square root: multiply by 12.": (
            lambda a, b: np.sqrt(12) * np.std(a - b, ddof=1) / np.sqrt(len(a))
        ),
        "Nearly. Use the sample standard deviation, with ddof=1.": (
            lambda a, b: 12 * np.std(a - b) / np.sqrt(len(a))
        ),
    },
    hint="Take the standard deviation of a − b, divide by √T, and multiply by 12.",
    praise="Whatever the two strategies have in common cancels out.",
)
