"""Daily rows to calendar months. A month that the file only starts or ends in is left out."""

import numpy as np
import pandas as pd

from robustedu.errors import InputError
from robustedu.reading.record import Record
from robustedu.reading.timeline import DAY, FREQUENCIES, days_of

_STALE_WEEKDAYS = 3  # how far from a month's end its last price may be, for holidays


def to_months(logs: pd.DataFrame, periods: int, prices: bool, record: Record) -> pd.DataFrame:
    """Each month's last log-price, or the sum of its log-returns."""
    if periods < 252:
        raise InputError(
            f"monthly=True needs daily rows, and these are {FREQUENCIES[periods]}: they do not "
            "add up to calendar months. Leave monthly out, or download daily data."
        )
    week = "1111111" if periods == 365 else "1111100"
    days, ends = days_of(logs.index), logs.index + pd.offsets.MonthEnd(0)
    to_go = np.busday_count(days + DAY, days_of(ends) + DAY, weekmask=week)
    if prices:
        recent = to_go <= _STALE_WEEKDAYS
        months = logs[recent].groupby(ends[recent]).last()
        last_row = logs[recent].isna().groupby(ends[recent]).last()
        if stale := int((last_row & months.notna()).to_numpy().sum()):
            record.note("gaps", f"month-end prices taken from up to 3 days earlier ({stale})")
    else:
        months = logs.groupby(ends).sum().mask(logs.isna().groupby(ends).any())
    months = months.reindex(pd.date_range(ends[0], ends[-1], freq="ME"))

    holiday = int(periods == 252)  # New Year's Eve and Day, and the like
    missed = np.busday_count(days[0].astype("datetime64[M]"), days[0], weekmask=week)
    part = set()
    if missed > holiday and not prices:
        part.add(ends[0])
    if to_go[-1] > holiday * (ends[-1].month == 12):
        part.add(ends[-1])
    for end in sorted(part):
        record.leave_out(f"{end:%Y-%m}, which the file covers only in part")
    record.note("frequency", "compounded to months")
    return months.drop(index=sorted(part))
