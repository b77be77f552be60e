"""Figures per period as the figures per year that the axes show."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes

from robustedu.errors import InputError
from robustedu.model.periods import yearly_return, yearly_volatility
from robustedu.plots._figure import percent


@dataclass(frozen=True)
class Units:
    """Annualised if the number of periods in a year is known, and per period if it is not."""

    periods: float | None

    @classmethod
    def shared_by(cls, results: Iterable[Any]) -> "Units":
        periods = {result.periods_per_year for result in results}
        if None in periods and len(periods) > 1:
            raise InputError(
                "Some of these results have no periods_per_year, so they cannot share axes with "
                "the annualised ones. Give periods_per_year= to Moments or IntervalSet."
            )
        return cls(periods.pop())

    @property
    def name(self) -> str:
        return "per period" if self.periods is None else "annualised"

    def mean(self, value: Any) -> Any:
        return value if self.periods is None else yearly_return(value, self.periods)

    def volatility(self, value: Any) -> Any:
        return value if self.periods is None else yearly_volatility(value, self.periods)

    def label(self, ax: Axes, prefix: str = "") -> None:
        """Make `ax` the plane of risk and return; `prefix` is, say, "worst-case "."""
        ax.set_xlabel(f"{prefix}volatility ({self.name})".capitalize())
        ax.set_ylabel(f"{prefix}expected return ({self.name})".capitalize())
        percent(ax.xaxis, ax.yaxis)
