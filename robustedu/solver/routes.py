"""Choose a method, run it, and let no answer out that the certificate has not passed."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from robustedu import limits
from robustedu.errors import SolverError
from robustedu.solver import certificate, linear, primal_dual, short_step
from robustedu.solver.box import Box
from robustedu.solver.chart import at_top
from robustedu.solver.corner import Corner
from robustedu.solver.critical_line import Line
from robustedu.solver.game import NO_TARGET, Answer, Game, Trace
from robustedu.solver.membership import no_interior
from robustedu.solver.polytope import Array


class ShortStepSettings(NamedTuple):
    alpha: float | None
    beta: float


Method: TypeAlias = Literal["auto", "primal-dual"] | ShortStepSettings


@dataclass(frozen=True)
class Solution:
    """A certified saddle point. The game's value, and z's worst case, are within `gap` of it."""

    z: Array
    cov: Array
    variance: float
    gap: float
    reduced_costs: Array
    method: str
    trace: Trace | None = None
    exact: bool = False


def solve(game: Game, target: float, method: Method) -> Solution:
    if method == "auto" and (solution := by_corner(Corner(game), target)):
        return solution
    return by_interior_point(game, np.array([target]), method)[0]


def evaluate(game: Game, z: Array) -> Solution:
    """Nature's best reply to z."""
    game, none = game.holding(z), np.array([NO_TARGET])
    corner, line = Corner(game), Line(np.inf, 0.0, np.outer(z, [1, 0]), np.zeros((len(z), 2)))
    if (proof := corner.proof(line, 0.0)) is not None:
        name = "direct" if corner.is_member else "proved corner"
        if solution := certified(game, none, corner.answer([(line, 0.0)], [proof]), name)[0]:
            return solution
    return by_interior_point(game, none, "primal-dual")[0]


def certified(game: Game, targets: Array, answer: Answer, method: str) -> list[Solution | None]:
    """A solution for each row that passes."""
    bounds = certificate.bounds(game, targets, answer)
    passed = certificate.admissible(game, targets, answer) & (bounds.error <= certificate.ACCEPT)
    covs = answer.cov if answer.cov.ndim == 3 else [answer.cov] * len(targets)
    rows = zip(answer.z, covs, bounds.variance, bounds.gap, bounds.reduced_costs, strict=True)
    return [
        Solution(z, cov, float(variance), float(gap), costs, method) if ok else None
        for ok, (z, cov, variance, gap, costs) in zip(passed, rows, strict=True)
    ]


def by_corner(corner: Corner, target: float) -> Solution | None:
    spot = corner.locate(target)
    if spot is None or (proof := corner.proof(*spot)) is None:
        return None
    answer = corner.answer([spot], [proof])
    solution = certified(corner.game, np.array([target]), answer, corner.name)[0]
    return solution and replace(solution, exact=True)


def by_interior_point(game: Game, targets: Array, method: Method) -> list[Solution]:
    box = game.box
    if isinstance(method, ShortStepSettings):
        if len(box.free_entries(diagonal=True)[0]):
            limits.check_short_step(box.size)
            if not box.margin:
                raise no_interior()
        return [
            _finish(game, t, *short_step.solve(game, t, *method), "short-step") for t in targets
        ]

    entries = len(box.free_pairs[0])
    if entries:
        limits.check_general(box.size)
    batch = max(1, 4_000_000 // (entries + game.polytope.size + len(game.polytope.rows)) ** 2)
    kinds = np.where(at_top(game, targets), 2, targets > NO_TARGET)
    solutions: dict[int, Solution] = {}
    for kind in np.unique(kinds):
        alike = np.flatnonzero(kinds == kind)
        for together in np.split(alike, range(batch, len(alike), batch)):
            for k, run in zip(together, primal_dual.solve(game, targets[together]), strict=True):
                try:
                    solutions[k] = _finish(game, targets[k], *run, "primal-dual")
                except SolverError:
                    if len(together) == 1:
                        raise
                    # A breakdown in one row stops the whole batch.
                    solutions[k] = by_interior_point(game, targets[[k]], method)[0]
    return [solutions[k] for k in range(len(targets))]


def _finish(game: Game, target: float, answer: Answer, trace: Trace, method: str) -> Solution:
    """Certify an interior point, by its own multipliers or else by the best there are."""
    targets, size = np.array([target]), game.polytope.size
    answer = replace(
        answer, z=answer.z.clip(game.polytope.lower[:size], game.polytope.upper[:size])
    )
    solution = certified(game, targets, answer, method)[0]
    if solution is None or at_top(game, targets)[0] or method == "short-step":
        region = game.polytope.with_row(game.gain, target)
        best = linear.minimise(region, game.gradient(answer.z[0], answer.cov)).multipliers
        answer = replace(answer, multipliers=best[None, :-1], price=best[-1:])
        solution = certified(game, targets, answer, method)[0] or solution
    solution = solution or _by_best_reply(game, target, answer, method)
    if solution is None:
        if not game.box.margin and not game.box.is_point:
            raise no_interior()
        raise SolverError(
            f"The {method} method stopped at a point that it cannot prove optimal, so there is "
            "no answer. The problem is very badly conditioned: look for assets or constraints "
            "that almost repeat each other, or try another method.",
            trace,
        )
    if game.reward and certificate.bounds(game, targets, answer).variance_error[0] > 1e-7:
        # When risk hardly counts, a tight gap says little about the variance. Ask for it alone.
        solution = replace(solution, variance=evaluate(game, solution.z).variance)
    return replace(solution, trace=trace)


def _by_best_reply(game: Game, target: float, answer: Answer, method: str) -> Solution | None:
    """Take the lower bound at the investor's exact best reply to Q, where the tangent is tight."""
    targets, Q = np.array([target]), answer.cov
    if not certificate.admissible(game, targets, answer)[0]:
        return None
    reply = by_corner(Corner(replace(game, box=Box(Q, Q, Q))), target)
    if reply is None:
        return None
    floor = reply.variance - game.reward * game.gain @ reply.z - reply.gap
    bounds = replace(certificate.bounds(game, targets, answer), lower=np.array([floor]))
    if not bounds.error[0] <= certificate.ACCEPT:
        return None
    variance, gap = float(bounds.variance[0]), float(bounds.gap[0])
    return Solution(answer.z[0], Q, variance, gap, reply.reduced_costs, method)
