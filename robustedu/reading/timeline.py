"""Put rows on an even calendar, so that a skipped period shows as a gap."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from robustedu.errors import InputError
from robustedu.model.periods import periods_per_year
from robustedu.reading.record import Record

Cite = Callable[[pd.Timestamp], str]

DAY = np.timedelta64(1, "D")
FREQUENCIES = {
    365: "daily, with weekends",
    252: "daily",
    52: "weekly",
    26: "fortnightly",
    12: "monthly",
    4: "quarterly",
    2: "half-yearly",
    1: "yearly",
}
# Skipped weekdays that are taken for a closed market. A price after a longer break would give a
# return over many days; a return is one day's anyway, and exchanges have shut for a fortnight.
_HOLIDAYS_IN_PRICES, _HOLIDAYS_IN_RETURNS = 4, 10


def days_of(dates: pd.Index) -> np.ndarray:
    return dates.to_numpy().astype("datetime64[D]")


def trim(values: pd.DataFrame, record: Record) -> pd.DataFrame:
    """Without the empty rows at either end, or weekends that are always empty."""
    filled = values.notna().any(axis=1).to_numpy()
    if not filled.any():
        raise InputError("Every value is missing. Download or save the file again.")
    keep = np.maximum.accumulate(filled) & np.maximum.accumulate(filled[::-1])[::-1]
    weekend = values.index.day_of_week >= 5
    if periods_per_year(values.index) == 365 and not filled[weekend].any():
        keep &= ~weekend
    if not keep.all():
        first = values.index[~keep][0]
        record.leave_out(f"dates with no values ({(~keep).sum()}, from {first:%Y-%m-%d})")
    return values[keep]


def frequency(dates: pd.DatetimeIndex, cite: Cite) -> int:
    """Periods in a year."""
    if len(dates) < 2:
        raise InputError(f"There is only one date, {cite(dates[0])}. At least two are needed.")
    if periods := periods_per_year(dates):
        return int(periods)
    steps = np.diff(days_of(dates)).astype(int)
    if len(dates) == 2 and steps[0] <= 4:  # across a weekend
        return 252
    if 20 <= steps.min() <= 33 and np.median(steps) < 70:  # months, with several skipped
        return 12
    at = int(np.abs(np.log(steps / np.median(steps))).argmax())
    raise InputError(
        f"The dates are not daily, weekly, monthly, quarterly or yearly: {cite(dates[at])} is "
        f"followed by {cite(dates[at + 1])}, and the usual step is {np.median(steps):g} days. "
        "Use evenly spaced rows, or pass date_order= if day and month were mixed up."
    )


def regularise(
    values: pd.DataFrame, periods: int, prices: bool, cite: Cite, record: Record
) -> pd.DataFrame:
    """With a row of NaN for each skipped period, and months or longer stamped at month end."""
    if periods >= 252:
        skipped = _skipped_days(values.index, periods, prices, record)
        return values.reindex(values.index.union(skipped))
    if periods <= 12:
        return _even_months(values, periods, prices, cite, record)
    return _even_weeks(values, periods, prices, cite, record)


def _skipped_days(
    dates: pd.DatetimeIndex, periods: int, prices: bool, record: Record
) -> pd.DatetimeIndex:
    if periods == 365:
        return pd.date_range(dates[0], dates[-1])
    days = days_of(dates)
    skipped = np.busday_count(days[:-1] + DAY, days[1:])
    gap = skipped > (_HOLIDAYS_IN_PRICES if prices else _HOLIDAYS_IN_RETURNS)
    if (closed := np.where(gap, 0, skipped)).any():
        at = closed.argmax()
        record.note(
            "gaps",
            f"weekdays with no row are taken as market holidays ({closed.sum()} in all; the "
            f"longest break is from {days[at]} to {days[at + 1]})",
        )
    weekdays = np.arange(days[0], days[-1], DAY)
    weekdays = weekdays[np.is_busday(weekdays)]
    in_gap = gap[np.searchsorted(days, weekdays, side="right") - 1]
    return pd.DatetimeIndex(weekdays[in_gap].astype("datetime64[ns]"))


def _even_months(
    values: pd.DataFrame, periods: int, prices: bool, cite: Cite, record: Record
) -> pd.DataFrame:
    step = 12 // periods
    months = np.asarray(values.index.year * 12 + values.index.month)
    uneven = (np.diff(months) == 0) | (np.diff(months) % step != 0)
    days = values.index.day
    uneven[-1] |= prices and len(days) > 3 and days[:-1].min() >= 25 and days[-1] < 22
    values = _without_stub(values, uneven, periods, prices, cite, record)
    ends = values.index + pd.offsets.MonthEnd(0)
    record.note("frequency", "stamped at the month's end")
    return values.set_axis(ends).reindex(pd.date_range(ends[0], ends[-1], freq=f"{step}ME"))


def _even_weeks(
    values: pd.DataFrame, periods: int, prices: bool, cite: Cite, record: Record
) -> pd.DataFrame:
    step = 364 // periods
    days = np.diff(days_of(values.index)).astype(int)
    # A holiday moves a row by a day or two, and a long one by up to four.
    values = _without_stub(values, days < step - 4, periods, prices, cite, record)
    skipped = [
        date + pd.Timedelta(days=step * count)
        for date, length in zip(values.index, days, strict=False)
        for count in range(1, (length + 2) // step)
    ]
    return values.reindex(values.index.union(pd.DatetimeIndex(skipped)))


def _without_stub(
    values: pd.DataFrame, uneven: np.ndarray, periods: int, prices: bool, cite: Cite, record: Record
) -> pd.DataFrame:
    """Price downloads often end with the latest quote, part of the way through a period."""
    dates = values.index
    if prices and uneven[-1] and not uneven[:-1].any() and len(dates) > 2:
        record.leave_out(f"{cite(dates[-1])}, which is not a whole period after the row before")
        return values.iloc[:-1]
    if uneven.any():
        at = int(uneven.argmax())
        raise InputError(
            f"The rows are {FREQUENCIES[periods]}, but {cite(dates[at])} and {cite(dates[at + 1])} "
            "are not a whole period apart. Keep one row for each period."
        )
    return values
