"""Proven bounds on a game's value, worked out from an answer without trusting its method.

From above: for S ⪰ 0 and any Q in the set, xᵀQx ≤ ⟨xxᵀ + S, Q⟩, and the right side is largest at
a corner of the box. From below: against one Q in the set the objective is convex, so it lies
above its tangent, whose least value on the polytope is bounded by weak duality.
"""

from dataclasses import dataclass

import numpy as np

from robustedu.solver.box import Box, is_semidefinite, support
from robustedu.solver.game import NO_TARGET, Answer, Game
from robustedu.solver.polytope import Array

ACCEPT = 5e-7
"""The largest gap that is handed out, relative to the value."""

NEGLIGIBLE = 1e-5
"""A value below this share of the largest variance counts as that large, or zero could not pass."""


@dataclass(frozen=True)
class Bounds:
    """What is proved about each row of an answer."""

    lower: Array
    """No feasible point does better than this in its worst case."""
    upper: Array
    """The answer's own worst case is no worse than this."""
    variance: Array
    """xᵀQx for nature's reply. The worst case exceeds it by at most `doubt`."""
    doubt: Array
    noise: Array
    """The size below which a value is negligible."""
    reduced_costs: Array

    @property
    def gap(self) -> Array:
        return np.maximum(self.upper - self.lower, self.doubt)

    @property
    def error(self) -> Array:
        """The gap, relative to the value."""
        return self.gap / np.maximum(np.abs(self.upper), self.noise)

    @property
    def variance_error(self) -> Array:
        return self.doubt / np.maximum(self.variance, self.noise)


def noise(x: Array) -> Array:
    return NEGLIGIBLE * np.maximum(1.0, (x * x).sum(axis=-1))


def bounds(game: Game, targets: Array, answer: Answer) -> Bounds:
    """The bounds, which hold for every row that `admissible` lets through."""
    z = answer.z
    x = z @ game.exposure.T
    bonus = game.reward * (z @ game.gain)
    gradient = game.gradient(z, answer.cov)
    variance = (((gradient * z).sum(axis=1) + bonus) / 2).clip(0)
    doubt = (variance_ceiling(game.box, x, answer.cone) - variance).clip(0)

    targeted = targets > NO_TARGET
    price = np.where(targeted, answer.price.clip(0), 0.0)
    prices = game.polytope.prices(gradient - price[:, None] * game.gain, answer.multipliers)
    tangent_floor = game.polytope.floor(prices) + price * np.where(targeted, targets, 0.0)
    return Bounds(
        lower=tangent_floor - variance,
        upper=variance + doubt - bonus,
        variance=variance,
        doubt=doubt,
        noise=noise(x),
        reduced_costs=prices[:, : game.polytope.size],
    )


def variance_ceiling(box: Box, x: Array, cone: Array | None) -> Array:
    """The largest ⟨xxᵀ + S, Q⟩ over the box, for each row of x. With no S, the worst corner's."""
    if cone is not None:
        # Rounding may leave S a little indefinite. Adding to its diagonal keeps the proof whole.
        deficit = (-np.linalg.eigvalsh(cone)[:, :1, None]).clip(0)
        cone = cone + deficit * np.eye(box.size)
        return support(box.lower, box.upper, x[:, :, None] * x[:, None, :] + cone)
    at_upper = ((x @ box.upper) * x).sum(axis=1)
    if box.is_point:
        return at_upper
    return at_upper + 2 * ((x.clip(0) @ box.width) * (-x).clip(0)).sum(axis=1)


def admissible(game: Game, targets: Array, answer: Answer) -> Array:
    """Whether each row's portfolio is in the polytope and its matrix is in the set."""
    z, box = answer.z, game.box
    violation = np.maximum(game.polytope.violation(z), targets - z @ game.gain)
    feasible = violation <= 1e-9 * np.maximum(1.0, np.abs(z).max(axis=1))
    if answer.cov is box.upper:
        return feasible & box.upper_is_member
    covs = answer.cov.reshape(-1, box.size, box.size)
    inside = ((box.lower <= covs) & (covs <= box.upper)).all(axis=(1, 2))
    return feasible & inside & np.array([is_semidefinite(cov) for cov in covs])
