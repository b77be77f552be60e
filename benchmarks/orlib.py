"""OR-Library's classical frontiers: accuracy against the published points, speed against cvxcla."""

from functools import partial
from pathlib import Path

import numpy as np
from cvxcla import CLA

import robustedu as ru
from benchmarks.rival import Array
from benchmarks.timing import head, row, shown, timed


def read(path: Path) -> tuple[Array, Array]:
    """The count, each asset's mean and standard deviation, then `i j correlation`."""
    numbers = np.array(path.read_text(encoding="ascii").split(), float)
    n = int(numbers[0])
    mean, deviation = numbers[1 : 1 + 2 * n].reshape(n, 2).T
    i, j, value = numbers[1 + 2 * n :].reshape(-1, 3).T
    i, j, correlation = i.astype(int) - 1, j.astype(int) - 1, np.zeros((n, n))
    correlation[i, j] = correlation[j, i] = value
    return mean, correlation * np.outer(deviation, deviation)


def _ours(mean: Array, cov: Array) -> ru.Frontier:
    return ru.frontier(ru.Moments(mean, cov))


def _cvxcla(mean: Array, cov: Array) -> list[Array]:
    n = len(mean)
    lines = CLA(mean, cov, np.zeros(n), np.ones(n), np.ones((1, n)), np.ones(1))
    return [point.weights for point in lines.turning_points]


def main(folder: Path) -> None:
    head("assets", "corners", "off the published by", "ours", "cvxcla", "ratio", "differ by")
    for k in range(1, 6):
        mean, cov = read(folder / f"port{k}.txt")
        published = np.loadtxt(folder / f"portef{k}.txt")
        seconds, frontier = timed(partial(_ours, mean, cov))
        theirs, turning_points = timed(partial(_cvxcla, mean, cov))

        corners = frontier.corners.weights.to_numpy()

        def at(returns: Array, corners: Array = corners, mean: Array = mean) -> Array:
            return np.array([np.interp(returns, corners @ mean, w) for w in corners.T]).T

        x = at(published[:, 0])
        error = np.abs(((x @ cov) * x).sum(axis=1) / published[:, 1] - 1).max()
        differ = np.abs(at(np.array(turning_points) @ mean) - turning_points).max()
        ratio = f"{theirs / seconds:.2f}×"
        row(
            len(mean),
            len(corners),
            f"{error:.1e}",
            shown(seconds),
            shown(theirs),
            ratio,
            f"{differ:.0e}",
        )
