"""Self-checks for lesson 11."""

from typing import Any

import numpy as np
import pandas as pd

import robustedu as ru
from robustedu.exercises._frame import Exercise, function

__all__ = ["mandate", "statement", "to_logs"]


def _percentages() -> list[tuple[Any, ...]]:
    return [(np.array([10.0, -10.0]),), (np.array([0.5, -0.2, 0.0, 35.0]),)]


to_logs = function(
    lambda percent: np.log1p(percent / 100),
    cases=_percentages,
    mistakes={
        "Those are simple returns. Now take the logarithm of 1 plus each.": lambda p: p / 100,
        "That is in percent again. The library wants decimals.": lambda p: 100 * np.log1p(p / 100),
        "Use the natural logarithm, np.log.": lambda p: np.log10(1 + p / 100),
        "That goes the other way, from log-returns to simple ones.": lambda p: np.expm1(p / 100),
    },
    hint="A return of 10 percent multiplies your money by 1.1. Take the logarithm of that factor.",
    praise="A gain of 10% and a loss of 10% do not cancel, and their log-returns show it.",
)

_SIMPLE = np.array([0.005, -0.002, 0.004])


def _judge_statement(answer: Any) -> str | None:
    if not isinstance(answer, pd.DataFrame | pd.Series) or answer.size != 3:
        return "Give the table of three returns that ru.read_returns hands back."
    if not isinstance(answer.index, pd.DatetimeIndex) or list(answer.index.month) != [2, 3, 4]:
        return "The rows should be February, March and April. Which comes first, day or month?"
    values = answer.to_numpy().ravel()
    if np.allclose(values, np.log1p(100 * _SIMPLE)):
        return "That has the fund gaining half of its value in February. It gained half a percent."
    if not np.allclose(values, np.log1p(_SIMPLE), rtol=1e-6):
        return "The file holds simple returns in percent. Section 1 lists the kinds."
    return None


def _table(values: Any, dates: str, step: str) -> pd.DataFrame:
    return pd.DataFrame({"Fund": values}, pd.date_range(dates, periods=3, freq=step))


statement = Exercise(
    _judge_statement,
    wrong=[
        _table(np.log1p(_SIMPLE), "2024-01-02", "D"),
        _table(np.log1p(100 * _SIMPLE), "2024-02-29", "ME"),
        _table(100 * _SIMPLE, "2024-02-29", "ME"),
    ],
    praise="Neither answer was in the file, which is why the reader asked.",
)

_STOCKS = ["large_growth", "large_value", "small_growth", "small_value"]
_SMALL = _STOCKS[2:]


def _judge_mandate(answer: Any) -> str | None:
    """Any way of writing the rules will do, so measure how far each sum can be pushed."""
    if not isinstance(answer, ru.Constraints):
        return "Give a ru.Constraints(...)."
    assets = [*_STOCKS, "intermediate_bonds"]

    def reach(members: list[str], sign: int) -> float:
        prize = ru.Moments({name: sign * (name in members) for name in assets}, np.eye(5))
        return sign * ru.max_return(prize, constraints=answer).expected_return

    if not np.isclose(least := reach(_STOCKS, -1), 0.6):
        return f"Your rules let the stocks together go down to {least:z.0%}. Make that 60%."
    if not np.isclose(most := reach(_SMALL, 1), 0.2):
        return f"Your rules let the small stocks together go up to {most:z.0%}. Make that 20%."
    if not np.isclose(most := reach(_STOCKS, 1), 1):
        return f"Your rules let the stocks together go up to {most:z.0%}. Make that 100%."
    for name, top in zip(assets, (0.5, 0.5, 0.2, 0.2, 0.4), strict=True):
        least, most = reach([name], -1), reach([name], 1)
        if not np.allclose([least, most], [0, top]):
            return (
                f"Your rules let {name} run from {least:z.0%} to {most:z.0%}. The mandate lets it "
                f"run from 0% to {top:.0%}."
            )
    return None


_GROUPS = {"stocks": (_STOCKS, 0.6, None), "small": (_SMALL, None, 0.2)}

mandate = Exercise(
    _judge_mandate,
    wrong=[
        ru.Constraints(upper=0.5, groups=_GROUPS | {"stocks": (_STOCKS, None, 0.6)}),
        ru.Constraints(upper=[0.5, 0.5, 0.2, 0.2, 0.5], groups={"stocks": _GROUPS["stocks"]}),
        ru.Constraints(groups=_GROUPS),
    ],
    praise="Pass it to any optimiser as constraints=.",
)
