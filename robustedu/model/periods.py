"""How long a period is, and how figures per period become figures per year."""

from typing import Any

import numpy as np
import pandas as pd

# The least and the most days between rows, and the periods in a year.
_CALENDAR = ((6, 8, 52), (13, 16, 26), (27, 33, 12), (88, 94, 4), (180, 186, 2), (360, 370, 1))


def periods_per_year(index: pd.Index) -> float | None:
    """The frequency that the dates show, or `None` if they show none.

    Daily rows count 252 to the year, or 365 where they run through the weekends.
    """
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return None
    dates = index.sort_values()
    days = float(np.median((dates[1:] - dates[:-1]) / pd.Timedelta(days=1)))
    if 0.9 <= days <= 3.1 and (dates[1:] - dates[:-1]).min() < pd.Timedelta(days=1.5):
        return 365 if np.mean(dates.day_of_week >= 5) > 0.25 else 252
    return next((count for least, most, count in _CALENDAR if least <= days <= most), None)


def yearly_return(mean: Any, periods: float) -> Any:
    """(1 + r)^periods − 1, the convention that reproduces the paper's figures."""
    return (1 + mean) ** periods - 1


def yearly_volatility(volatility: Any, periods: float) -> Any:
    """σ √periods."""
    return volatility * periods**0.5
