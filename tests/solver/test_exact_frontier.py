"""The critical lines, and the proof that they are the robust frontier."""

from itertools import pairwise

import numpy as np
import pytest
from support import referee
from support.problems import biting_set, constraint_kinds, three_assets

import robustedu as ru

KINDS = ["long", "bounds", "short", "groups", "rows"]


def assert_mixes_are_efficient(model, frontier, constraints=None):
    judge, checked = referee.Referee(model, constraints), 0
    for low, high in pairwise(frontier.corners):
        middle = (low.expected_return + high.expected_return) / 2
        assert low.expected_return < high.expected_return
        if any(start <= middle <= end for start, end in frontier.exact):
            mix = (low.weights + high.weights) / 2
            assert judge.evaluate(mix) == pytest.approx(judge.min_risk(middle), rel=1e-6)
            checked += 1
    return checked


def assert_exact_throughout(frontier):
    returns = frontier.summary.expected_return
    assert frontier.summary.exact.all()
    assert frontier.exact == (pytest.approx((returns.iloc[0], returns.iloc[-1])),)


def test_corners_of_three_uncorrelated_assets_by_hand():
    """xᵢ = max(0, (τμᵢ + ν)/2): the first asset leaves at τ = 2/3, and the second at τ = 2."""
    corners = ru.frontier(ru.Moments([1, 2, 3], np.eye(3))).corners.weights
    assert corners.to_numpy() == pytest.approx(np.array([[1, 1, 1], [0, 1, 2], [0, 0, 3]]) / 3)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("months", [6, 283])
def test_classical_frontiers_are_exact_singular_or_not(kind, months):
    model = ru.Moments.from_returns(ru.datasets.ten_classes().iloc[-months:])
    constraints = constraint_kinds(model.assets)[kind]
    frontier = ru.frontier(model, constraints=constraints)
    assert_exact_throughout(frontier)
    assert assert_mixes_are_efficient(model, frontier, constraints) == len(frontier.corners) - 1


@pytest.mark.parametrize("seed", range(60))
def test_ties_and_singular_matrices_stay_exact(seed):
    random = np.random.default_rng(seed)
    root = random.integers(0, 3, (7, 3)) + np.eye(1, 3)
    model = ru.Moments(random.integers(1, 4, 7), root @ root.T)
    constraints = [None, ru.Constraints(upper=0.25), constraint_kinds(model.assets)["groups"]][
        seed % 3
    ]
    frontier = ru.frontier(model, 5, constraints=constraints)
    assert_exact_throughout(frontier)
    assert assert_mixes_are_efficient(model, frontier, constraints) == len(frontier.corners) - 1


@pytest.mark.parametrize("kind", ["long", "bounds", "groups"])
@pytest.mark.parametrize("table", [1, 2, 3])
def test_proposition_3_frontiers_are_exact(table, kind):
    model = ru.datasets.paper_intervals(table)
    constraints = constraint_kinds(model.assets)[kind]
    frontier = ru.frontier(model, constraints=constraints)
    assert_exact_throughout(frontier)
    assert assert_mixes_are_efficient(model, frontier, constraints) > 0


@pytest.mark.parametrize("real", [False, True])
def test_an_indefinite_corner_is_proved_exact(real):
    industries = ru.datasets.industries().loc["1983-07":].iloc[:, -20:]
    model = (
        ru.moving_windows(industries, 24).intervals(25, 75)
        if real
        else ru.datasets.paper_intervals(4)
    )
    assert np.linalg.eigvalsh(model.cov_upper)[0] < 0
    frontier = ru.frontier(model)
    assert_exact_throughout(frontier)
    assert assert_mixes_are_efficient(model, frontier) > 0
    assert all(np.linalg.eigvalsh(p.worst_case.cov)[0] > -1e-13 for p in frontier)


def test_where_the_proof_fails_the_frontier_says_so():
    mixed = 0
    for seed in range(12):
        model = biting_set(np.random.default_rng(seed), 6)
        constraints = ru.Constraints(lower=-0.1 * (seed % 2))
        frontier = ru.frontier(model, constraints=constraints)
        assert_mixes_are_efficient(model, frontier, constraints)
        summary = frontier.summary
        assert (summary.exact == (summary.method != "primal-dual")).all()
        mixed += summary.exact.nunique() == 2
    assert mixed >= 3


def test_no_corner_is_claimed_where_none_is_right():
    frontier = ru.frontier(three_assets((0.3, 0.2, 0.1)), 5, constraints=ru.Constraints(upper=0.4))
    assert (frontier.exact, len(frontier.corners), frontier.corners.weights.shape) == (
        (),
        0,
        (0, 3),
    )
    assert frontier[0].variance == pytest.approx(0.36)
