"""Self-checks for lesson 01."""

from typing import Any

import numpy as np

import robustedu as ru
from robustedu.exercises._frame import Exercise, function, value

__all__ = ["between_corners", "mandate", "shortfall", "years"]

_MEAN, _COV = np.array([0.02, 0.05, 0.08]), np.diag([0.01, 0.02, 0.06])
_SAFEST, _MIDDLE, _BOLDEST = np.array([[0.6, 0.3, 0.1], [0.0, 0.6, 0.4], [0.0, 0.0, 1.0]])


def _mix(first: np.ndarray, second: np.ndarray, target: float = 0.071) -> np.ndarray:
    """The point on the line through two portfolios that earns the target."""
    share = (target - _MEAN @ first) / (_MEAN @ (second - first))
    return first + share * (second - first)


between_corners = value(
    _mix(_MIDDLE, _BOLDEST),
    mistakes={
        "You followed the first line past its corner, and sold bonds short.": (
            _mix(_SAFEST, _MIDDLE)
        ),
        "That mixes the two ends of the frontier. Only neighbouring corners may be mixed.": (
            _mix(_SAFEST, _BOLDEST)
        ),
        "Write the weights as decimals that add up to 1.": 100 * _mix(_MIDDLE, _BOLDEST),
        "Check the order: bonds, property, stocks.": _mix(_MIDDLE, _BOLDEST)[::-1],
    },
    hint="Find the two corners whose returns lie on either side of 7.1%, and mix them.",
    praise="Three corners are enough to give the whole frontier.",
)


def _portfolios() -> list[tuple[Any, ...]]:
    correlated = np.array([[0.01, 0.004, -0.002], [0.004, 0.02, 0.015], [-0.002, 0.015, 0.06]])
    return [
        (np.array([0.5, 0.5, 0.0]), _MEAN, _COV, 2.5),
        (np.array([0.2, 0.3, 0.5]), _MEAN, correlated, 1.0),
        (np.array([0.0, 0.1, 0.9]), _MEAN, correlated, 4.0),
    ]


def _lead(gains: np.ndarray, x: np.ndarray) -> float:
    return gains.max() - gains @ x


shortfall = function(
    lambda x, mu, Q, lam: _lead(mu - 2 * lam * Q @ x, x),
    cases=_portfolios,
    mistakes={
        "The gradient of xᵀQx is 2Qx. You have lost the 2.": (
            lambda x, mu, Q, lam: _lead(mu - lam * Q @ x, x)
        ),
        "Risk lowers the utility, so its term in g has a minus sign.": (
            lambda x, mu, Q, lam: _lead(mu + 2 * lam * Q @ x, x)
        ),
        "That is the most that gᵀy can be. Now take off gᵀx.": (
            lambda x, mu, Q, lam: (mu - 2 * lam * Q @ x).max()
        ),
        "That bound holds, but it is loose. Compare the largest gain with gᵀx, not the smallest.": (
            lambda x, mu, Q, lam: np.ptp(mu - 2 * lam * Q @ x)
        ),
        "You used only the variances. The covariances count too: use Q @ x.": (
            lambda x, mu, Q, lam: _lead(mu - 2 * lam * np.diag(Q) * x, x)
        ),
    },
    hint="Work out g = μ − 2λQx. Which allowed portfolio y makes gᵀ(y − x) largest?",
    praise="You can now grade a portfolio without knowing the best one.",
)


def _rules(
    lower: float = 0.0, upper: float | None = 0.4, small: tuple[Any, Any] = (None, 0.3)
) -> ru.Constraints:
    return ru.Constraints(lower, upper, {"small": (["small_growth", "small_value"], *small)})


def _judge_mandate(answer: Any) -> str | None:
    """Compares how far the two sets reach in many directions, so any way of writing it passes."""
    if not isinstance(answer, ru.Constraints):
        return "The answer should be a ru.Constraints(...)."
    assets = ru.datasets.five_classes().columns
    each = np.eye(len(assets))
    cov = ru.datasets.five_classes().cov()

    def reach(direction: np.ndarray, rules: ru.Constraints = answer) -> float:
        return ru.max_return(ru.Moments(direction, cov), constraints=rules).expected_return

    if max(map(reach, -each)) > 1e-6:
        return "Your rules allow short sales. Keep lower=0."
    if max(map(reach, each)) > 0.4 + 1e-6:
        return "Your rules allow more than 40% in one asset. Set upper, as a decimal."
    if reach(assets.str.startswith("small").astype(float)) > 0.3 + 1e-6:
        return "The two small classes can pass 30% together. A group is (assets, least, most)."
    directions = [*each, *-each, *np.random.default_rng(0).normal(size=(20, len(assets)))]
    if any(reach(direction) < reach(direction, _rules()) - 1e-6 for direction in directions):
        return "Your rules are too strict: they shut out some portfolios that the client allows."
    return None


mandate = Exercise(
    _judge_mandate,
    wrong=[
        _rules(lower=-0.1),
        _rules(upper=None),
        _rules(small=(0.3, None)),
        ru.Constraints(upper=[0.4, 0.4, 0.15, 0.15, 0.4]),
    ],
    praise="Pass it to any optimiser as constraints=mandate.",
)

years = value(
    (0.16 / 0.01) ** 2,
    mistakes={
        "The error falls with the square root of the time, so square that.": 0.16 / 0.01,
        "That is the number of months.": 12 * (0.16 / 0.01) ** 2,
        "Monthly data do not help. Turn the monthly error into a yearly one, and the 12s cancel.": (
            (0.16 / 0.01) ** 2 / 12
        ),
    },
    hint="Write the monthly volatility as 0.16/√12, and the number of months as 12 × years.",
    praise="No market has stood still for that long.",
)
