"""Propositions 1–3, and the saddle inequalities (23), as properties of random sets."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import referee
from support.problems import biting_set, constraint_kinds, corner_variance

import robustedu as ru

seeded = settings(max_examples=40, derandomize=True, deadline=None, database=None)
generators = st.integers(0, 2**32).map(np.random.default_rng)
kinds = st.sampled_from(["long", "bounds", "short", "groups", "rows"])


def draw(random, kind):
    model = biting_set(random, random.integers(4, 8))
    return model, constraint_kinds(model.assets)[kind]


@seeded
@given(generators, kinds, st.floats(0.1, 100))
def test_proposition_1_a_solution_of_8_solves_7(random, kind, aversion):
    model, constraints = draw(random, kind)
    by_utility = ru.max_utility(model, aversion, constraints=constraints)
    by_target = ru.min_risk(model, by_utility.expected_return, constraints=constraints)
    assert by_target.variance == pytest.approx(by_utility.variance, rel=1e-6)


@seeded
@given(generators, kinds)
def test_proposition_2_the_lifting_finds_the_best_ratio_on_the_frontier(random, kind):
    model, constraints = draw(random, kind)
    best = ru.max_sharpe(model, 0.001, constraints=constraints)
    summary = ru.frontier(model, 15, constraints=constraints).summary
    assert ((summary.expected_return - 0.001) / summary.volatility).max() <= best.value * (1 + 1e-7)
    efficient = ru.min_risk(model, best.expected_return, constraints=constraints)
    assert efficient.variance == pytest.approx(best.variance, rel=1e-6)


@seeded
@given(generators, st.sampled_from(["long", "bounds", "groups"]), st.floats(0.1, 100))
def test_proposition_3_the_worst_case_is_the_corner(random, kind, aversion):
    wide, constraints = draw(random, kind)
    upper = wide.cov_upper.to_numpy()
    upper = upper + np.eye(len(upper)) * max(0, -1.1 * np.linalg.eigvalsh(upper)[0])
    model = ru.IntervalSet(wide.mean_lower, wide.mean_upper, wide.cov_lower, upper)
    simple = ru.max_utility(model, aversion, constraints=constraints)
    general = ru.max_utility(model, aversion, constraints=constraints, method="primal-dual")
    classical = referee.Referee(ru.Moments(model.mean_lower, upper), constraints)
    assert "Proposition 3" in simple.method
    assert simple.worst_case.cov.to_numpy() == pytest.approx(upper, rel=1e-12)
    assert simple.worst_case.mean.tolist() == model.mean_lower.tolist()
    assert [simple.value, general.value] == pytest.approx(
        [classical.max_utility(aversion)] * 2, rel=1e-6
    )


def test_proposition_3_is_not_claimed_without_its_assumptions():
    shorts = ru.Constraints(lower=-0.2)
    assert "Proposition 3" in ru.min_risk(ru.datasets.paper_intervals(1)).method
    assert "Proposition 3" not in ru.min_risk(ru.datasets.paper_intervals(4)).method
    assert (
        "Proposition 3"
        not in ru.min_risk(ru.datasets.paper_intervals(1), constraints=shorts).method
    )


def test_proposition_3_is_found_when_general_rows_forbid_short_sales():
    rows = ru.Constraints(lower=None, inequalities=(np.eye(5), np.zeros(5)))
    assert "Proposition 3" in ru.min_risk(ru.datasets.paper_intervals(1), constraints=rows).method


@seeded
@given(generators)
def test_neither_player_gains_by_leaving_the_saddle_point(random):
    model, _ = draw(random, "long")
    best = ru.max_utility(model, 5.0)
    other = random.dirichlet(np.ones(len(model.assets)))

    def utility(x, moments):
        return moments.mean @ x - 5.0 * x @ moments.cov @ x

    slack = best.gap + 1e-15
    assert utility(other, best.worst_case) <= best.value + slack
    assert utility(best.weights, ru.evaluate(model, other).worst_case) >= best.value - slack


@seeded
@given(generators)
def test_evaluate_agrees_with_cvxpy_for_any_signs(random):
    model, _ = draw(random, "long")
    x = random.normal(size=len(model.assets)) * (random.random(len(model.assets)) < 0.8)
    x[0] += 1 - x.sum()
    found = ru.evaluate(model, x)
    assert found.variance == pytest.approx(referee.Referee(model).evaluate(x), rel=1e-6)
    assert found.variance <= corner_variance(model, x) * (1 + 1e-12)
    assert found.expected_return == pytest.approx(
        np.where(x > 0, model.mean_lower, model.mean_upper) @ x
    )
    assert found.weights.tolist() == x.tolist()
    assert model.contains(found.worst_case)
