"""Coordinates for the relative interior of the investor's set, where barriers are finite.

Equalities are met by moving only in their null space. An inequality that holds with equality at
every point, such as a cap of 0.2 on each of five assets, is found and counted among them.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import null_space

from robustedu.solver import linear
from robustedu.solver.game import NO_TARGET, Game
from robustedu.solver.polytope import Array, Polytope

THIN = 1e-9
"""A polytope with no point this far inside all its inequalities is flat."""


@dataclass(frozen=True)
class Chart:
    """The points origin + basis @ w, at which the slacks `slack + rows @ w` are positive.

    `origin` and `slack` have one row for each target. `polytope` has its hidden equalities
    spelled out, and a target, if there is one, is the last inequality.
    """

    polytope: Polytope
    origin: Array
    slack: Array
    normals: Array
    """The inequalities' gradients in z."""
    limits: Array
    """Which limit of the polytope each one is, and `sides` whether a lower (1) or upper (−1)."""
    sides: Array

    @cached_property
    def _equalities(self) -> tuple[Array, Array]:
        equal = self.polytope.lower == self.polytope.upper
        return equal, _normals(self.polytope)[equal]

    @cached_property
    def basis(self) -> Array:
        return null_space(self._equalities[1], rcond=1e-11)

    @cached_property
    def rows(self) -> Array:
        return self.normals @ self.basis

    @cached_property
    def _fit(self) -> Array:
        return np.linalg.pinv(self._equalities[1], 1e-11)

    def multipliers(self, gradient: Array, duals: Array) -> tuple[Array, Array]:
        """The multipliers of the polytope's rows and of the target, from the inequalities'."""
        count = len(self.limits)
        prices = np.zeros((len(duals), len(self.polytope.lower)))
        np.add.at(prices.T, self.limits, (duals[:, :count] * self.sides).T)
        prices[:, self._equalities[0]] = (gradient - duals @ self.normals) @ self._fit
        return prices[:, self.polytope.size :], duals[:, count:].sum(axis=1)


def at_top(game: Game, targets: Array) -> Array:
    """Which targets leave no interior, because only the best portfolios reach them."""
    return targets >= game.best_gain - 1e-13 * game.polytope.radius


def chart(game: Game, targets: Array) -> Chart:
    """A chart for targets of one kind: none at all, all at the top, or all below it."""
    top = game.top
    if at_top(game, targets).all():
        inside = _inside(game.polytope.face(top.binding), top.z)
    else:
        inside = _inside(game.polytope, top.z)
    if at_top(game, targets).all() or (targets == NO_TARGET).all():
        copies = (len(targets), 1)
        return replace(
            inside, origin=np.tile(inside.origin, copies), slack=np.tile(inside.slack, copies)
        )
    # Between the top vertex and an interior point, go half of the way down to the target.
    room = (game.best_gain - targets)[:, None]
    fall = float(game.gain @ (top.z - inside.origin[0]))
    share = room / np.maximum(2 * fall, room)
    top_slack = (inside.slack + inside.normals @ (top.z - inside.origin[0])).clip(0)
    capped = replace(
        inside,
        origin=top.z + share * (inside.origin - top.z),
        slack=np.hstack([top_slack + share * (inside.slack - top_slack), room - share * fall]),
        normals=np.vstack([inside.normals, game.gain]),
    )
    for k in np.flatnonzero(share < 0.01):
        _spread_out(capped.origin[k], capped.slack[k], capped)
    return capped


def _spread_out(origin: Array, slack: Array, inside: Chart) -> None:
    """Move, in place, towards the analytic centre.

    A target near the top leaves a sliver, which is long if some means tie. A start in one corner
    of it would jam the primal-dual method.
    """
    for _ in range(60):
        Q, R = np.linalg.qr(inside.rows / slack[:, None])
        growth = Q @ Q.sum(axis=0)  # of each slack, relative to itself, under Newton's step
        if growth.max() < 0.5:
            return
        length = 0.8 / max(-growth.min(), 0.2)
        origin += length * inside.basis @ np.linalg.solve(R, Q.sum(axis=0))
        slack *= 1 + length * growth


def _normals(polytope: Polytope) -> Array:
    return np.vstack([np.eye(polytope.size), polytope.rows])


def _inside(polytope: Polytope, z: Array) -> Chart:
    """Walk from any point z to the deepest one. If there is no depth, flatten and try again."""
    while True:
        lower, upper = polytope.lower, polytope.upper
        open_ = lower < upper
        below, above = (np.flatnonzero(open_ & np.isfinite(side)) for side in (lower, upper))
        limits, sides = np.append(below, above), np.repeat([1, -1], [len(below), len(above)])
        levels = np.append(lower[below], upper[above])
        slack = sides * (polytope.values(z)[limits] - levels)
        normals = sides[:, None] * _normals(polytope)[limits]
        here = Chart(polytope, z[None], slack[None], normals, limits, sides)
        if here.basis.shape[1] == 0:
            flat = np.zeros(len(limits), bool)
            return Chart(
                polytope, z[None], slack[None, flat], normals[flat], limits[flat], sides[flat]
            )
        move, depth, duals = _deepest(normals, slack, _normals(polytope)[~open_])
        move = here.basis @ (here.basis.T @ move)
        z = z + move
        if depth > THIN:
            return replace(here, origin=z[None], slack=(slack + normals @ move)[None])
        # The duals add the blocking inequalities up to 0 ≥ 0, so none of them can be slack.
        blocking = duals > 1e-6 * duals.max()
        lower, upper = lower.copy(), upper.copy()
        lower[limits[blocking]] = upper[limits[blocking]] = levels[blocking]
        polytope = replace(polytope, lower=lower, upper=upper)


def _deepest(normals: Array, slack: Array, equalities: Array) -> tuple[Array, float, Array]:
    """The move that makes the smallest slack largest, that slack, and the multipliers."""
    count, size = normals.shape
    fixed = np.zeros(len(equalities))
    program = Polytope(
        rows=np.block([[normals, -np.ones((count, 1))], [equalities, fixed[:, None]]]),
        lower=np.concatenate([np.full(size + 1, -np.inf), -slack, fixed]),
        upper=np.concatenate([np.full(size, np.inf), [1.0], np.full(count, np.inf), fixed]),
        radius=np.inf,
    )
    deepest = linear.minimise(program, np.append(np.zeros(size), -1.0))
    return deepest.z[:-1], float(deepest.z[-1]), deepest.multipliers[:count]
