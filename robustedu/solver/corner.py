"""The short cut: guess that nature plays the worst corner of the box, then prove the guess.

Against the corner the game is a quadratic program, which the critical lines solve. The corner
may be indefinite, and so no move of nature's at all. But the guess stands if some Q in the set
equals the corner on the assets held, and leaves the others no more attractive than their prices
allow. Those demands describe a smaller box, and any semidefinite matrix in it is the proof.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from robustedu.solver.box import ROUNDING
from robustedu.solver.completion import complete
from robustedu.solver.critical_line import Line, critical_lines
from robustedu.solver.game import Answer, Game
from robustedu.solver.polytope import Array

HELD = 1e-11


class Corner:
    """A game's critical lines against the worst corner, traced only as far as they are needed."""

    def __init__(self, game: Game) -> None:
        self.game = game
        box = game.box
        self.is_member = box.is_point or (game.load.min() >= 0 and box.upper_is_member)
        self._last_proof = box.upper
        self._lines: list[Line] = []
        self._more = critical_lines(self._hessian(), game.gain, game.polytope, game.top)

    @property
    def name(self) -> str:
        if self.game.box.is_point:
            return "critical-line"
        return f"critical-line ({'Proposition 3' if self.is_member else 'proved corner'})"

    def _spread(self, matrix: Array) -> Array:
        """A matrix on the assets, as a matrix on the entries of z."""
        return matrix.take(self.game.asset, axis=0).take(self.game.asset, axis=1)

    def _hessian(self) -> Array:
        """Two positions on the same side meet the upper bound, on opposite sides the lower."""
        box, loads = self.game.box, np.outer(self.game.load, self.game.load)
        if self.is_member:
            return loads * self._spread(box.upper)
        return loads * np.where(loads > 0, self._spread(box.upper), self._spread(box.lower))

    def lines(self) -> Iterator[Line]:
        yield from self._lines
        for line in self._more:
            self._lines.append(line)
            yield line

    def locate(self, target: float) -> tuple[Line, float] | None:
        """The line and the τ that answer the game for a target, if the lines get that far."""
        reward = self.game.reward
        for line in self.lines():
            if reward > 0:
                if line.low <= reward:
                    return line, reward
                continue
            start, slope = self.game.gain @ line.z
            if start + slope * line.low <= target + 1e-13:
                if self.moves(line):
                    return line, min(max((target - start) / slope, line.low), line.high)
                # At a vertex any τ of the line will do, and one inside leaves the proof most room.
                return line, min((line.low + line.high) / 2, 4 * line.low + 1)
            if line.low == 0:
                return line, 0.0
        return None

    @staticmethod
    def moves(line: Line) -> bool:
        return line.high < np.inf and np.abs(line.z[:, 1]).max() * (line.high - line.low) > 1e-10

    def answer(self, spots: list[tuple[Line, float]], proofs: list[Array]) -> Answer:
        """The points of the lines, as a claim for the certificate."""
        polytope = self.game.polytope
        z, prices = (
            np.array(part) for part in zip(*(line.at(tau) for line, tau in spots), strict=True)
        )
        z = np.where(np.abs(z) > 1e-15, z, 0.0)
        z = z.clip(polytope.lower[: polytope.size], polytope.upper[: polytope.size])
        cov = proofs[0] if all(proof is proofs[0] for proof in proofs) else np.array(proofs)
        price = np.array([tau for _, tau in spots]) - self.game.reward
        return Answer(z, cov, prices[:, polytope.size :], price)

    def proof(self, line: Line, *taus: float) -> Array | None:
        """One matrix of the set against which the line is optimal at all these τ, and between."""
        box = self.game.box
        if self.is_member:
            return box.upper  # Proposition 3
        lower, upper = box.lower.copy(), box.upper.copy()
        held = np.zeros(box.size, bool)
        for tau in taus:
            held[self._narrow(lower, upper, *line.at(tau))] = True
        if (lower > upper + 1e-9).any():
            return None
        lower = np.minimum(lower, upper)
        least = np.linalg.eigvalsh(upper[held][:, held]).min(initial=1.0)
        if least < -ROUNDING:
            return None
        found = complete(lower, upper, self._last_proof, depth=min(0.5 * least, 0.05))
        if found is not None:
            self._last_proof = found
        return found

    @cached_property
    def _widths(self) -> Array:
        """How far each entry of the Hessian can fall below the corner's."""
        size = np.abs(self.game.load)
        return np.outer(size, size) * self._spread(self.game.box.width)

    def _narrow(self, lower: Array, upper: Array, z: Array, prices: Array) -> Array:
        """Shrink the box, in place, to matrices that keep z optimal. Returns the assets held.

        Leaving the corner by a share s of each interval in row k lowers that position's price
        by at most 2s(widths @ z)ₖ. A held position has none to spare; any other has its own.
        """
        game, box = self.game, self.game.box
        held = (z > HELD) & (game.load != 0)
        barred = game.polytope.upper[: len(z)] == 0
        spare = np.where(held, 0.0, np.where(barred, np.inf, prices[: len(z)].clip(0)))
        most = 2 * self._widths[:, held] @ z[held]
        share = np.divide(spare, most, out=np.ones(len(z)), where=spare < most)
        share[held] = 0.0

        rows, columns = game.asset[:, None], game.asset[held]
        give = share[:, None] * box.width[rows, columns]
        same_side = game.load[:, None] * game.load[held]
        floor = np.where(same_side > 0, box.upper[rows, columns] - give, -np.inf)
        ceiling = np.where(same_side < 0, box.lower[rows, columns] + give, np.inf)
        for where in ((rows, columns), (columns, rows)):
            np.maximum.at(lower, where, floor)
            np.minimum.at(upper, where, ceiling)
        return columns
