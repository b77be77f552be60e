"""The paper's claims about Tables 1–4 and Figures 1–9, as docs/paper.md records them."""

from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq
from support.referee import Referee

import robustedu as ru

BOX = {table: ru.datasets.paper_intervals(table) for table in (1, 2, 3, 4)}
MEDIANS = {table: ru.datasets.paper_medians(1 if table < 3 else 3) for table in BOX}
BONDS = "Intermediate Gov/Credit"
COMPOUNDED = 1.075 ** (1 / 12) - 1


@cache
def corners(table, robust):
    return ru.frontier(BOX[table] if robust else MEDIANS[table], points=2).corners.weights


def along(table, robust, place):
    """The efficient portfolio at `place`: from 0 at the first corner to 1 at the last."""
    weights = corners(table, robust)
    return weights.apply(lambda w: np.interp(place, np.linspace(0, 1, len(w)), w))


def yearly(model, x):
    """Volatility and return, without the library. For a set this is the corner (μᴸ, Qᵁ)."""
    is_set = isinstance(model, ru.IntervalSet)
    mean, cov = (model.mean_lower, model.cov_upper) if is_set else (model.mean, model.cov)
    return np.sqrt(12 * x @ cov @ x), (1 + x @ mean) ** 12 - 1


def with_volatility(volatility, model, table, robust):
    place = brentq(lambda t: yearly(model, along(table, robust, t))[0] - volatility, 0, 1)
    return along(table, robust, place)


def first_classical_to_earn(target):
    """In Table 1's worst case, whose classical profile peaks at the last corner but one."""
    place = brentq(lambda t: along(1, False, t) @ BOX[1].mean_lower - target, 0, 0.75, xtol=1e-14)
    return along(1, False, place)


def used(table, robust, least=1e-3):
    weights = corners(table, robust)
    return set(weights.columns[weights.max() > least])


@pytest.mark.parametrize("method", ["auto", "primal-dual", ru.ShortStep()], ids=str)
def test_robust_risk_is_8_percent_at_a_worst_case_return_of_7_5(method):
    best = ru.min_risk(BOX[1], COMPOUNDED, method=method)
    assert round(100 * np.sqrt(12 * best.variance)) == 8
    # Large value and bonds, from the numbers as printed.
    s = (COMPOUNDED - 0.005868) / (0.006330 - 0.005868)
    by_hand = 2.3011e-3 * s**2 + 2 * 0.2224e-3 * s * (1 - s) + 0.25e-3 * (1 - s) ** 2
    assert best.variance == pytest.approx(by_hand, rel=1e-6)
    assert best.variance == pytest.approx(Referee(BOX[1]).min_risk(COMPOUNDED), rel=1e-6)


def test_classical_risk_is_12_percent_at_a_worst_case_return_of_7_5():
    x = first_classical_to_earn(COMPOUNDED)
    worst, usual = ru.evaluate(BOX[1], x), ru.evaluate(MEDIANS[1], x)
    assert worst.expected_return == pytest.approx(COMPOUNDED)
    assert round(100 * np.sqrt(12 * worst.variance)) == 12
    assert worst.variance == pytest.approx(Referee(BOX[1]).evaluate(x), rel=1e-6)
    least = Referee(MEDIANS[1]).min_risk(usual.expected_return)
    assert usual.variance == pytest.approx(least, rel=1e-6), "it must be a classical portfolio"


@pytest.mark.parametrize(
    ("target", "robust", "classical"),
    [
        (COMPOUNDED, 0.0803, 0.1209),
        (np.log(1.075) / 12, 0.0759, 0.1117),
        (0.075 / 12, 0.1405, None),
    ],
)
def test_8_against_12_depends_on_how_means_are_annualised(target, robust, classical):
    assert np.sqrt(12 * Referee(BOX[1]).min_risk(target)) == pytest.approx(robust, abs=5e-5)
    if classical is None:
        highest = (corners(1, False) @ BOX[1].mean_lower).max()
        assert 12 * highest == pytest.approx(0.0738, abs=5e-5)
    else:
        risk, _ = yearly(BOX[1], first_classical_to_earn(target))
        assert risk == pytest.approx(classical, abs=5e-5)


def test_read_upwards_the_same_gap_is_a_tenth_of_a_point():
    x = with_volatility(0.0803, BOX[1], 1, False)
    assert yearly(BOX[1], x)[1] == pytest.approx(0.0739, abs=5e-5)


def test_the_classical_worst_case_falls_at_the_bold_end():
    returns = [yearly(BOX[1], x)[1] for _, x in corners(1, False).tail(2).iterrows()]
    assert returns == pytest.approx([0.0763, 0.0727], abs=5e-5)


@pytest.mark.parametrize("table", BOX)
def test_only_table_4_has_an_indefinite_upper_bound(table):
    definite = np.linalg.eigvalsh(BOX[table].cov_upper)[0] > 0
    assert definite == (table != 4)
    assert ("Proposition 3" in ru.min_risk(BOX[table]).method) == definite


def test_footnote_1_shifts_the_median_of_table_3_only():
    assert MEDIANS[1].shift == 0
    assert MEDIANS[3].shift == pytest.approx(3.4e-5, abs=5e-7)


@pytest.mark.parametrize("table", BOX)
def test_the_robust_frontiers_agree_with_cvxpy_and_lie_below_the_classical(table):
    referee, classical = Referee(BOX[table]), Referee(MEDIANS[table])
    for portfolio in ru.frontier(BOX[table], points=5)[:-1]:
        target = portfolio.expected_return
        assert portfolio.variance == pytest.approx(referee.min_risk(target), rel=1e-6)
        assert classical.min_risk(target) < portfolio.variance


@pytest.mark.parametrize(
    ("table", "robust", "top"),
    [
        (1, False, "Russell 2000 Value"),
        (1, True, "Russell 1000 Value"),
        (2, True, "Russell 1000 Value"),
        (3, False, "Large Growth"),  # the paper's conclusion says small value
        (3, True, "Large Growth"),
        (4, True, "Large Value"),
    ],
)
def test_each_frontier_runs_from_bonds_to_one_stock(table, robust, top):
    weights = corners(table, robust)
    assert weights[BONDS].iloc[0] > 0.8
    assert weights[top].iloc[-1] == pytest.approx(1)


def test_small_value_has_the_best_median_in_table_1_but_not_in_table_3():
    assert MEDIANS[1].mean.idxmax() == "Russell 2000 Value"
    assert list(MEDIANS[3].mean.nlargest(3).index) == ["Large Growth", "Mid Value", "Small Value"]


def test_small_stocks_are_slivers_at_the_safe_end_of_figure_2():
    weights = corners(1, True)
    small = weights[["Russell 2000 Growth", "Russell 2000 Value"]]
    assert small.max().between(0.001, 0.01).all()
    assert small[weights[BONDS] < 0.985].abs().max().max() < 1e-9


def test_table_2_gives_the_same_portfolios_less_the_safest():
    assert used(2, True) == used(1, True, 0.01) == {"Russell 1000 Value", BONDS}
    assert corners(2, True)[BONDS].iloc[0] == pytest.approx(0.93, abs=0.005)
    assert corners(1, True)[BONDS].iloc[0] == pytest.approx(0.99, abs=0.005)


def test_the_holdings_of_figure_6():
    assert corners(3, False)["High Yield"].max() == pytest.approx(0.667, abs=5e-4)
    stocks = {"Large Growth", "Mid Value", "Small Value"}
    assert used(3, False, 0.01) == stocks | {BONDS, "High Yield"}
    assert used(3, True) == {"Large Growth", BONDS, "Real Estate"}
    assert corners(3, True)["Real Estate"].iloc[0] == pytest.approx(0.028, abs=5e-4)


@pytest.mark.parametrize(
    ("table", "least", "classical", "robust"),
    [(1, 0.001, 4, 4), (1, 0.01, 3, 2), (3, 0.001, 6, 3), (3, 0.01, 5, 3)],
)
def test_how_many_classes_each_frontier_uses(table, least, classical, robust):
    assert (len(used(table, False, least)), len(used(table, True, least))) == (classical, robust)


@pytest.mark.parametrize(("wide", "narrow", "means", "covs"), [(2, 1, 5, 15), (3, 4, 10, 53)])
def test_which_intervals_are_wider(wide, narrow, means, covs):
    a, b = BOX[wide], BOX[narrow]
    assert (a.mean_upper - a.mean_lower > b.mean_upper - b.mean_lower).sum() == means
    assert np.triu(a.cov_upper - a.cov_lower > b.cov_upper - b.cov_lower).sum() == covs


@pytest.mark.parametrize(
    ("table", "cost", "gain"), [(1, 0.13, 0.16), (2, 0.13, 0.93), (3, 1.05, 3.34), (4, 1.53, 1.25)]
)
def test_the_cost_and_gain_of_robustness_at_10_percent_volatility(table, cost, gain):
    pair = [with_volatility(0.1, MEDIANS[table], table, robust) for robust in (False, True)]
    usual, worst = ([100 * yearly(m[table], x)[1] for x in pair] for m in (MEDIANS, BOX))
    assert usual[0] - usual[1] == pytest.approx(cost, abs=0.005)
    assert worst[1] - worst[0] == pytest.approx(gain, abs=0.005)


def test_table_3_portfolios_travel_better_than_those_of_table_4():
    families = [(3, False), (3, True), (4, True)]
    trio = [with_volatility(0.1, MEDIANS[3], *family) for family in families]
    returns = [[100 * yearly(world, x)[1] for x in trio] for world in (MEDIANS[3], BOX[3], BOX[4])]
    assert np.argsort(np.argsort(returns))[:, 1].tolist() == [1, 2, 1]  # second, first, second
    risk, boldest = yearly(BOX[3], along(4, True, 1))
    assert boldest < yearly(BOX[3], with_volatility(risk, BOX[3], 3, False))[1]
