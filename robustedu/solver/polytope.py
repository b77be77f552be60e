"""The investor's side of the game: a bounded polyhedron."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


@dataclass(frozen=True)
class Polytope:
    """The points z whose entries, and whose products `rows @ z`, lie between two limits.

    `lower` and `upper` list the limits on the entries first, then those on the rows. An
    infinite limit is no limit, and equal limits make an equality. No point has an entry larger
    than `radius` in size.
    """

    rows: Array
    lower: Array
    upper: Array
    radius: float

    @property
    def size(self) -> int:
        return self.rows.shape[1]

    @cached_property
    def closed(self) -> tuple[Array, Array]:
        """The limits, with those missing on entries filled in by values that no point reaches."""
        far = np.where(np.arange(len(self.lower)) < self.size, 2 * self.radius, np.inf)
        return np.maximum(self.lower, -far), np.minimum(self.upper, far)

    def values(self, z: Array) -> Array:
        """What the limits apply to: the entries of z, then `rows @ z`."""
        return np.concatenate([z, z @ self.rows.T], axis=-1)

    def violation(self, z: Array) -> Array:
        values = self.values(z)
        return np.maximum(self.lower - values, values - self.upper).max(axis=-1)

    def prices(self, cost: Array, multipliers: Array) -> Array:
        """A price for each limit, such that cost·z = prices·values(z) for every z.

        The rows' prices are the multipliers, less any that leans on a limit that is not there.
        The entries' prices, the reduced costs, take up the rest.
        """
        leans_on = np.where(multipliers > 0, self.lower[self.size :], self.upper[self.size :])
        multipliers = np.where(np.isfinite(leans_on), multipliers, 0.0)
        return np.concatenate([cost - multipliers @ self.rows, multipliers], axis=-1)

    def floor(self, prices: Array) -> Array:
        """A lower bound on prices·values(z) over the polytope: weak duality, for any prices."""
        lower, upper = self.closed
        return (prices * np.where(prices > 0, lower, np.where(prices < 0, upper, 0.0))).sum(-1)

    def with_row(self, row: Array, least: float) -> "Polytope":
        """The part of the polytope where row·z ≥ least."""
        rows = np.vstack([self.rows, row])
        lower, upper = np.append(self.lower, least), np.append(self.upper, np.inf)
        return Polytope(rows, lower, upper, self.radius)

    def face(self, prices: Array) -> "Polytope":
        """The face on which every limit with a price is met exactly."""
        lower, upper = self.closed
        return replace(
            self,
            lower=np.where(prices < 0, upper, self.lower),
            upper=np.where(prices > 0, lower, self.upper),
        )
