"""Join the files' returns into one table, and say where it has gaps."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from robustedu.errors import InputError
from robustedu.reading import limits
from robustedu.reading.record import listing, quote
from robustedu.reading.timeline import FREQUENCIES


@dataclass(frozen=True)
class Part:
    """What one file holds, on an even calendar."""

    name: str
    logs: pd.DataFrame  # log-prices or log-returns
    prices: bool
    periods: int


def combine(parts: list[Part]) -> pd.DataFrame:
    """Log-returns on all the files' dates.

    Prices are differenced after the join. So if one market was shut on a day when another was
    open, its next return is a gap too, and not two days' return beside the other's one.
    """
    _check_fit(parts)
    dates = pd.DatetimeIndex(np.unique(np.concatenate([part.logs.index for part in parts])))
    limits.check_cells(len(dates) * sum(part.logs.shape[1] for part in parts))
    joined = [p.logs.reindex(dates).diff() if p.prices else p.logs.reindex(dates) for p in parts]
    returns = pd.concat(joined, axis=1)
    if returns.isna().all(axis=None):
        raise InputError(
            "There is not one whole period to give a return. Use more dates, or the same dates "
            "in every file."
        )
    starts = [part.logs.index[part.prices :][:1] for part in parts]  # a first price has no return
    returns = returns.loc[np.concatenate(starts).min() :]
    return returns.set_axis(pd.DatetimeIndex(returns.index.to_numpy(), name="date").as_unit("ns"))


def describe_gaps(returns: pd.DataFrame) -> str:
    """Empty if there are none."""
    missing = returns.isna()
    gaps = [
        f"{quote(name)} ({gap.sum()}, from {gap.idxmax():%Y-%m-%d})"
        for name, gap in missing.items()
        if gap.any()
    ]
    if not gaps:
        return ""
    complete = int((~missing.any(axis=1)).sum())
    return (
        f"Missing returns are left as NaN in {', '.join(gaps)}. All assets have a return on "
        f"{complete} of the {len(returns)} dates; .dropna() keeps those."
    )


def _check_fit(parts: list[Part]) -> None:
    owners: dict[str, str] = {}
    for part in parts:
        if min(part.periods, 252) != min(parts[0].periods, 252):
            raise InputError(
                f"{parts[0].name} is {FREQUENCIES[parts[0].periods]}, but {part.name} is "
                f"{FREQUENCIES[part.periods]}. Use one frequency; monthly=True compounds daily "
                "files to months."
            )
        if shared := [name for name in part.logs.columns if name in owners]:
            raise InputError(
                f"Duplicate name {listing(shared)}, in {owners[shared[0]]} and in {part.name}. "
                'Rename the columns, or name one-asset files with a dict: {"name": file, ...}.'
            )
        owners |= dict.fromkeys(part.logs.columns, part.name)
