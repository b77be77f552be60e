"""Self-checks for lesson 02."""

from typing import Any

import numpy as np
import pandas as pd

from robustedu.exercises._frame import function, value

__all__ = ["repair", "safe_percentile", "window_means"]


def _histories() -> list[tuple[Any, ...]]:
    small = np.array([[1.0, 0.0], [3.0, 2.0], [8.0, 4.0], [2.0, 8.0]])
    return [(small, 2), (np.random.default_rng(0).normal(size=(11, 3)), 4)]


def _means(data: np.ndarray, length: int, starts: range, axis: int | None = 0) -> np.ndarray:
    return np.array([data[start : start + length].mean(axis=axis) for start in starts])


window_means = function(
    lambda data, w: _means(data, w, range(len(data) - w + 1)),
    cases=_histories,
    mistakes={
        "You have lost the last window. T rows hold T − window + 1 of them.": (
            lambda data, w: _means(data, w, range(len(data) - w))
        ),
        "Your last windows run off the end of the data, so they are too short.": (
            lambda data, w: _means(data, w, range(len(data)))
        ),
        "Your windows do not overlap. Move on by one row at a time.": (
            lambda data, w: _means(data, w, range(0, len(data) - w + 1, w))
        ),
        "Your first rows are NaN, because they come before a whole window. Drop them.": (
            lambda data, w: pd.DataFrame(data).rolling(w).mean().to_numpy()
        ),
        "You averaged over the assets too. Use mean(axis=0).": (
            lambda data, w: _means(data, w, range(len(data) - w + 1), None)
        ),
    },
    hint="For each start, average the rows data[start : start + window], column by column.",
    praise="Those are the numbers in ru.moving_windows(returns, window).means.",
)


def _matrices() -> list[tuple[Any, ...]]:
    matrices = (
        [[1, 2], [2, 1]],
        [[2, 1], [1, 3]],
        [[1, 0.9, 0.9], [0.9, 1, -0.5], [0.9, -0.5, 1]],
    )
    return [(np.array(matrix, float),) for matrix in matrices]


def _least(Q: np.ndarray) -> float:
    return np.linalg.eigvalsh(Q)[0]


def _clipped(Q: np.ndarray) -> np.ndarray:
    values, vectors = np.linalg.eigh(Q)
    return vectors * values.clip(0) @ vectors.T


repair = function(
    lambda Q: Q + max(-_least(Q), 0) * np.eye(len(Q)),
    cases=_matrices,
    mistakes={
        "You lower the variances of a matrix that was fine. Leave such a matrix alone.": (
            lambda Q: Q - _least(Q) * np.eye(len(Q))
        ),
        "You raise the variances of a matrix that was fine. Leave such a matrix alone.": (
            lambda Q: Q + abs(_least(Q)) * np.eye(len(Q))
        ),
        "You added the shift to every entry. Add it to the diagonal only, with np.eye.": (
            lambda Q: Q + max(-_least(Q), 0)
        ),
        "The eigenvalue is negative, so adding it makes things worse. Subtract it.": (
            lambda Q: Q + min(_least(Q), 0) * np.eye(len(Q))
        ),
        "Clipping the eigenvalues is another repair, but it changes the covariances too.": _clipped,
    },
    hint="np.linalg.eigvalsh(Q)[0] is the least eigenvalue. Lift it to zero if it is below.",
    praise="That is what samples.median() does when it has to.",
)

safe_percentile = value(
    5 / (2 * 65),
    mistakes={
        "Each interval has two tails, and misses 2p% of the samples.": 5 / 65,
        "Q is symmetric, so count each covariance once.": 5 / (2 * 110),
        "The 10 means have intervals too.": 5 / (2 * 55),
        "The variances and covariances have intervals too.": 5 / (2 * 10),
        "That is for five assets. Count the intervals for ten.": 5 / (2 * 20),
        "Nearly, but rounding up to 0.04 lets too many go. Give three decimals.": 0.04,
        "Give p on the scale from 0 to 100.": 0.05 / (2 * 65),
    },
    hint="Count the intervals, k. Together they miss at most k × 2p%, and that must be 5%.",
    praise="Of 3,000 samples, only about one lies beyond each bound.",
    rtol=0.015,
)
