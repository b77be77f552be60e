"""What lesson 05 says that its explorer does."""

import re

import pytest
from support.referee import Referee

import robustedu as ru
from robustedu.explorers.proposition_3 import ConeEdge


@pytest.fixture(scope="module")
def explorer():
    return ConeEdge()


def truth_and_claim(explorer, lower=0.5, upper=3.0, share=0.5):
    explorer.set(lower=lower, upper=upper, share=share)
    return [float(number) for number in re.findall(r"-?\d+\.\d{3}", explorer.message)]


@pytest.mark.parametrize("share", [-0.5, 0, 0.3, 1])
@pytest.mark.parametrize(("lower", "upper"), [(0.5, 1.5), (0.5, 3), (-3, 1), (1.8, 3.5)])
def test_the_worst_case_is_the_referees_and_the_librarys(explorer, lower, upper, share):
    box = ru.IntervalSet([0, 0], [0, 0], [[0.5, lower], [lower, 2]], [[1, upper], [upper, 4]])
    x = [1 - share, share]
    truth, _ = truth_and_claim(explorer, lower, upper, share)
    assert truth == pytest.approx(Referee(box).evaluate(x), abs=5.1e-4)
    assert truth == pytest.approx(ru.evaluate(box, x).variance, abs=5.1e-4)


def test_the_truth_stops_at_the_edge_and_the_claim_goes_on(explorer):
    assert truth_and_claim(explorer, upper=1.5) == [2, 2]
    assert "inside the cone" in explorer.message
    assert truth_and_claim(explorer, upper=2) == [2.25, 2.25]
    assert "on the edge" in explorer.message
    assert truth_and_claim(explorer, upper=3) == [2.25, 2.75]
    assert truth_and_claim(explorer, upper=3.5) == [2.25, 3]
    assert "outside the cone" in explorer.message


def test_a_short_sale_meets_the_lower_bound_and_then_the_other_edge(explorer):
    assert truth_and_claim(explorer, share=-0.5) == [2.5, -1.25]
    assert truth_and_claim(explorer, share=-0.5, lower=-3)[0] == (1.5 * 1 + 0.5 * 2) ** 2
    assert "edge of the cone, -2" in explorer.message


def test_impossible_bounds_get_a_sentence(explorer):
    explorer.set(lower=2.1, upper=3)
    assert "The set is empty" in explorer.message
    explorer.set(lower=1.5, upper=1)
    assert "The bounds cross" in explorer.message
