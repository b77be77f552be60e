"""Check a table of returns before anything is estimated from it."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from robustedu import limits
from robustedu.errors import InputError
from robustedu.model import checks
from robustedu.model.periods import periods_per_year
from robustedu.solver.polytope import Array


class Returns(NamedTuple):
    values: Array
    dates: pd.Index
    assets: pd.Index
    periods_per_year: float | None


def checked_returns(returns: Any) -> Returns:
    """A row for each period and a column for each asset, complete and finite."""
    if isinstance(returns, pd.Series | dict):
        returns = pd.DataFrame(returns)
    if not isinstance(returns, pd.DataFrame):
        array = checks.numbers("returns", returns)
        if array.ndim not in (1, 2):
            raise InputError(
                "returns must be a table: a row for each period, a column for each asset."
            )
        returns = pd.DataFrame(array)
    limits.check_assets(returns.shape[1])
    dates, assets = returns.index, checks.unique("returns", returns.columns)
    if len(dates) < 2 or not len(assets):
        raise InputError(
            f"returns has {len(dates)} rows and {len(assets)} columns, and an estimate needs at "
            "least two periods and one asset. Check the dates and columns that you selected."
        )
    try:
        values = checks.numbers("returns", returns)
    except InputError:
        text = checks.listing(assets[[kind.kind not in "fiu" for kind in returns.dtypes]])
        raise InputError(
            f"returns must hold only numbers, and {text} does not. Make dates the index, or "
            "read the file with read_returns."
        ) from None
    if isinstance(dates, pd.DatetimeIndex | pd.PeriodIndex) and dates.has_duplicates:
        twice = day(dates[dates.duplicated()][0])
        raise InputError(
            f"returns has the date {twice} more than once. Keep one row for each date."
        )
    _refuse_gaps(values, dates, assets)
    _refuse_prices(values, assets)
    return Returns(values, dates, assets, periods_per_year(dates))


def day(label: Any) -> str:
    return str(label.date() if isinstance(label, pd.Timestamp) else label)


def _refuse_gaps(values: Array, dates: pd.Index, assets: pd.Index) -> None:
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise InputError(
            f"returns is infinite for {checks.listing(assets[[column]])} at {day(dates[row])}. "
            "A price of zero has no log-return: correct it, or leave out the asset or the date."
        )
    missing = np.isnan(values)
    if not missing.any():
        return
    common = dates[~missing.any(axis=1)]
    if len(common):
        remedy = (
            f"All assets have data on {len(common):,} of the {len(dates):,} dates, from "
            f"{day(common.min())} to {day(common.max())}: keep those with returns.dropna(), or "
            "leave out these assets."
        )
    else:
        remedy = "The assets have no date in common: leave out some of them."
    names = checks.listing(assets[missing.any(axis=0)], most=20)
    raise InputError(f"returns has missing values (NaN) for {names}. {remedy}")


def _refuse_prices(values: Array, assets: pd.Index) -> None:
    """Prices are positive and move little for their size. So do bill returns, which are small."""
    level = np.median(values, axis=0)
    move = np.median(np.abs(np.diff(values, axis=0)), axis=0)
    steady = (values > 0).all(axis=0) & (move < 0.25 * level) & (np.ptp(values, axis=0) > 0)
    suspect = steady & (level > (0.5 if steady.all() else 10))
    if suspect.any():
        raise InputError(
            f"returns looks like prices for {checks.listing(assets[suspect])}: every value is "
            f"positive, and they are around {level[suspect][0]:.4g}. Pass log-returns in "
            "decimals, such as np.log(prices).diff().iloc[1:], or read the file with read_returns."
        )


def sample_moments(samples: Array) -> tuple[Array, Array]:
    """The mean and the unbiased covariance of each table in a stack."""
    origin = samples[:, :1]
    centred = samples - origin  # first, so that a constant column has no variance at all
    mean = centred.mean(axis=1, keepdims=True)
    centred -= mean
    cov = centred.transpose(0, 2, 1) @ centred / (samples.shape[1] - 1)
    return (origin + mean)[:, 0], cov
