"""The standard form that every problem takes, and what a method hands back."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from robustedu.solver import linear
from robustedu.solver.box import Box
from robustedu.solver.polytope import Array, Polytope

NO_TARGET = -np.inf


@dataclass(frozen=True)
class Game:
    """The saddle problems (22) and (24) in one:

        min over z in the polytope,  max over Q in the box,  of  xᵀQx − reward · gainᵀz,

    subject to gainᵀz ≥ target. Entry k of z adds `load[k] * z[k]` to entry `asset[k]` of x.
    The target is passed beside the game, so that a frontier is one game with many targets.
    """

    polytope: Polytope
    box: Box
    asset: Array
    load: Array
    gain: Array
    reward: float = 0.0

    @cached_property
    def exposure(self) -> Array:
        """The matrix T with x = Tz."""
        exposure = np.zeros((self.box.size, len(self.asset)))
        exposure[self.asset, np.arange(len(self.asset))] = self.load
        return exposure

    @cached_property
    def top(self) -> linear.Vertex:
        """A point with the largest gain: the linear program (26)."""
        return linear.minimise(self.polytope, -self.gain)

    @property
    def best_gain(self) -> float:
        return float(self.gain @ self.top.z)

    def gradient(self, z: Array, cov: Array) -> Array:
        """The objective's gradient in z. Both arguments may be stacks."""
        x = z @ self.exposure.T
        pull = x @ cov if cov.ndim == 2 else (x[:, None] @ cov)[:, 0]
        return 2 * pull @ self.exposure - self.reward * self.gain

    def holding(self, z: Array) -> "Game":
        """The game in which the investor must hold z, and only nature has a choice."""
        fixed = Polytope(np.zeros((0, len(z))), z, z, float(np.abs(z).max()))
        return replace(self, polytope=fixed, reward=0.0)


@dataclass(frozen=True)
class Answer:
    """A method's claim, for `certificate` to check. Each field has one row per target."""

    z: Array
    cov: Array
    """Nature's reply. One matrix, in place of a stack, serves every row."""
    multipliers: Array
    """For the polytope's rows."""
    price: Array
    """The target's multiplier."""
    cone: Array | None = None
    """The multiplier S of Q ⪰ 0, or `None` for zero."""

    def row(self, k: int) -> "Answer":
        one = slice(k, k + 1)
        cov = self.cov if self.cov.ndim == 2 else self.cov[k]
        cone = None if self.cone is None else self.cone[one]
        return Answer(self.z[one], cov, self.multipliers[one], self.price[one], cone)


@dataclass
class Trace:
    """The iterates of an interior-point method. `theta` is its barriers' total parameter."""

    theta: int
    z: list[Array] = field(default_factory=list)
    cov: list[Array] = field(default_factory=list)
    figures: list[dict[str, float]] = field(default_factory=list)

    def record(self, z: Array, cov: Array, **figures: float) -> None:
        self.z.append(z)
        self.cov.append(cov)
        self.figures.append(figures)
