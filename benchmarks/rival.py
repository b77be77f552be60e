"""The rivals: what someone would write without this library."""

import cvxpy as cp
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Bounds = tuple[Array, Array, Array, Array]

SOLVERS = {"Clarabel": {"solver": cp.CLARABEL}, "SCS": {"solver": cp.SCS, "eps": 1e-7}}


class Program:
    """Long-only (7) as a semidefinite program, built once with the target as a parameter.

    The data are scaled, without which neither solver is accurate.
    """

    def __init__(self, bounds: Bounds, cap: float | None, solver: str) -> None:
        mean, _, lower, upper = bounds
        n = len(mean)
        self.options, self.cap = SOLVERS[solver], cap or 1.0
        self.unit, self.mean = upper.diagonal().mean(), mean / np.abs(mean).max()
        self.x, self.target = cp.Variable(n, nonneg=True), cp.Parameter()
        A, B = cp.Variable((n, n), symmetric=True), cp.Variable((n, n), symmetric=True)
        x = cp.reshape(self.x, (n, 1), order="C")
        rules = [A >= 0, B >= 0, cp.bmat([[A - B, x], [x.T, np.ones((1, 1))]]) >> 0]
        rules += [cp.sum(self.x) == 1, self.mean @ self.x >= self.target]
        rules += [self.x <= cap] if cap else []
        variance = cp.sum(cp.multiply(A, upper / self.unit) - cp.multiply(B, lower / self.unit))
        self.problem = cp.Problem(cp.Minimize(variance), rules)

    def solve(self, target: float) -> tuple[float, float, Array]:
        """The scaled return, the variance and the weights."""
        self.target.value = target
        self.problem.solve(**self.options)
        return self.mean @ self.x.value, self.problem.value * self.unit, self.x.value


def frontier(bounds: Bounds, points: int, cap: float | None, solver: str) -> tuple[Array, ...]:
    """Section 3.3's algorithm: the returns, the variances and the weights of its points."""
    program = Program(bounds, cap, solver)
    best_first = np.sort(program.mean)[::-1]
    top = best_first @ (1 - program.cap * np.arange(len(best_first))).clip(0, program.cap)
    rows = [program.solve(program.mean.min())]
    rows += [program.solve(target) for target in np.linspace(rows[0][0], top, points)[1:]]
    returns, variances, weights = map(np.array, zip(*rows, strict=True))
    return returns * np.abs(bounds[0]).max(), variances, weights
