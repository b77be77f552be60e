"""The numbers in lesson 09's explorers, and what the lesson says that they do."""

import numpy as np
import pytest
from scipy.optimize import brentq

import robustedu as ru
from robustedu.explorers.experiments import Percentiles, Scenarios

TEN = ru.datasets.ten_classes().loc["1983-07":"2002-07"]


def lead(explorer, **setting):
    explorer.set(**setting)
    return explorer._axes[1].lines[-1].get_ydata()[0]


def dots(explorer):
    """The volatility and return of the classical portfolio, and of the robust one."""
    return np.array([line.get_xydata()[0] for line in explorer._axes[0].lines[1::2]])


@pytest.fixture(scope="module")
def scenarios():
    return Scenarios()


@pytest.fixture(scope="module")
def percentiles():
    return Percentiles()


def test_the_robust_dot_of_table_3_is_the_two_asset_mix(scenarios):
    """Large growth and bonds, with the numbers as printed and footnote 1's shift."""
    shift = ru.datasets.paper_medians(3).shift

    def volatility(s, stock, both, bond):
        return np.sqrt(12e-3 * (stock * s**2 + 2 * both * s * (1 - s) + bond * (1 - s) ** 2))

    medians = 2.2616 + 1e3 * shift, 0.1180, 0.0924 + 1e3 * shift
    s = brentq(lambda s: volatility(s, *medians) - 0.1, 0, 1)
    scenarios.set(table=3, scenario=1)
    mean = (1 + 0.005711 * s + 0.004534 * (1 - s)) ** 12 - 1
    assert dots(scenarios)[1] == pytest.approx([volatility(s, 4.2952, 0.2240, 0.1618), mean], 1e-3)


@pytest.mark.parametrize("table", [1, 2, 3, 4])
def test_the_pair_is_matched_at_the_medians_and_each_wins_at_home(scenarios, table):
    assert lead(scenarios, table=table, scenario=0) < 0
    assert dots(scenarios)[:, 0] == pytest.approx(0.1, rel=1e-3)
    assert lead(scenarios, scenario=1) > 0


@pytest.mark.parametrize(("table", "behind", "ahead"), [(3, 0.2, 0.25), (4, 0.5, 0.55)])
def test_where_robustness_breaks_even(scenarios, table, behind, ahead):
    assert lead(scenarios, table=table, scenario=behind) < 0 < lead(scenarios, scenario=ahead)


@pytest.mark.parametrize(("p", "cost", "gain"), [(50, 0, 0), (25, 0.98, 1.28), (7.5, 1.66, 3.85)])
def test_the_costs_and_gains_that_the_lesson_quotes(percentiles, p, cost, gain):
    assert lead(percentiles, percentile=p, scenario=0) == pytest.approx(-cost, abs=0.005)
    assert lead(percentiles, scenario=1) == pytest.approx(gain, abs=0.005)


def test_a_robust_dot_that_trails_in_its_worst_case_is_the_less_volatile(percentiles):
    assert lead(percentiles, percentile=42.5, scenario=1) < 0
    assert dots(percentiles)[1, 0] < dots(percentiles)[0, 0]


def test_a_collapsed_frontier_is_matched_at_the_volatility_of_bonds(percentiles):
    percentiles.set(percentile=5, scenario=0)
    bonds = ru.moving_windows(TEN, 24).median().cov.loc["intermediate_bonds", "intermediate_bonds"]
    assert dots(percentiles)[:, 0] == pytest.approx(np.sqrt(12 * bonds), rel=5e-3)
    assert np.ptp(percentiles._axes[0].lines[2].get_xdata()) < 1e-3


def test_the_other_samples_that_the_lesson_mentions():
    longer = Percentiles(ru.moving_windows(TEN, 48))
    assert lead(longer, percentile=5, scenario=1) == pytest.approx(0.8, abs=0.05)
    assert lead(longer, scenario=0) == pytest.approx(-0.2, abs=0.05)
    five = Percentiles(ru.bootstrap(ru.datasets.five_classes().loc["1979-01":"2002-07"]))
    for contest in five._contests.values():
        assert contest.pair[0] == pytest.approx(contest.pair[1], abs=1e-3)


def test_an_empty_set_is_explained():
    explorer = Percentiles(ru.moving_windows(TEN.iloc[:4, :5], 2))
    explorer.set(percentile=47.5)
    assert "The set is empty" in explorer.message


def test_bad_settings_are_explained(percentiles):
    percentiles.set(percentile=6)
    assert "steps of 2.5" in percentiles.message
    with pytest.raises(ru.InputError, match="monthly returns"):
        Percentiles(ru.moving_windows(TEN.to_numpy(), 24))
