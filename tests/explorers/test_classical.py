"""What lesson 01 says about its explorer, against cvxpy and the optimality conditions."""

import numpy as np
import pytest
from support.referee import Referee

import robustedu as ru
from robustedu.explorers.classical import Nudge

RETURNS = ru.datasets.five_classes().loc["1979-01":"2002-07"]


def weights(explorer):
    """The bars before the nudge, and after it."""
    return [
        np.array([bar.vertices[1, 0] for bar in bars.get_paths()])
        for bars in explorer._axes[1].collections
    ]


def moved(explorer, **settings):
    explorer.set(**settings)
    before, after = weights(explorer)
    return np.abs(after - before).sum() / 2


@pytest.mark.parametrize(
    ("asset", "nudge", "lam"),
    [("large_value", 1, 2), ("small_value", -2, 0.5), ("small_growth", 2, 10)],
)
def test_the_bars_and_the_sentence_agree_with_cvxpy(asset, nudge, lam):
    explorer, mean, cov = Nudge(), RETURNS.mean(), RETURNS.cov()
    explorer.set(asset=asset, nudge=nudge, risk_aversion=lam)
    change = nudge * RETURNS[asset].sem()
    utilities = []
    for bars, shift in zip(weights(explorer), (0, change), strict=True):
        referee = Referee(ru.Moments(mean + shift * (mean.index == asset), cov))
        referee.max_utility(lam)
        x = referee.x.value
        assert bars == pytest.approx(x, abs=1e-6)
        utilities.append(mean @ x - lam * x @ cov @ x)
    assert f"changes by {change:+.2%}" in explorer.message
    assert "from {:.2%} to {:.2%}".format(*utilities) in explorer.message


def test_the_two_analysts():
    explorer = Nudge()
    before, after = weights(explorer)
    assert (before[1], round(after[1], 2)) == (0, 0.71)
    assert "71% of the money" in explorer.message


def test_the_predictions():
    assert moved(Nudge(), nudge=0.1) < 1e-9
    assert moved(Nudge(), nudge=0.2) < 0.005 < moved(Nudge(), nudge=0.3)
    assert round(moved(Nudge(), asset="intermediate_bonds"), 2) == 0.08
    assert round(moved(Nudge(), risk_aversion=20), 2) == 0.09


def test_other_returns_satisfy_the_optimality_conditions():
    returns = ru.datasets.ten_classes()
    before, _ = weights(Nudge(returns))
    gains = returns.mean().to_numpy() - 4 * returns.cov().to_numpy() @ before
    assert gains[before > 1e-9] == pytest.approx(gains.max())
