"""Are these prices or returns, and which returns? Decide on clear evidence, or ask.

Prices are positive and move little from row to row, but so do yields. Returns change sign, and
their yearly volatility tells decimals from percent: 0.15 against 15. Nothing in the numbers
tells simple returns from log-returns, so they are simple unless the file says otherwise.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from robustedu.errors import InputError
from robustedu.reading import words
from robustedu.reading.panel import Panel
from robustedu.reading.quotes import is_price, look_like_one_quote
from robustedu.reading.record import Record, quote

_HIGHEST_YIELD = 30  # in percent; a positive series that stays below it need not be a price
_HIGH_YIELD = 10  # few stay above it
_DECIMAL_VOLATILITY = 0.9  # a year, at most
_WILD_VOLATILITY = 0.5  # above it decimals are possible, but so is a very quiet asset in percent
_PERCENT_VOLATILITY = 2.0  # a year, at least

_PERCENT_SIGN = re.compile(r"[(\[]%[)\]]|\bin %|^(\S+ )?%( %)*$")  # as a unit, unlike "Top 10%"

_CHOICES = (
    'Pass kind="prices", "simple" (0.01 is 1%), "percent" (1 is 1%) or "log" if it is one of those.'
)
_OR_RETURNS = "; if the numbers are returns, say which with kind="
_DESCRIPTIONS = {
    "prices": "prices",
    "simple": "simple returns",
    "percent": "simple returns in percent",
    "log": "log-returns",
    "log percent": "log-returns in percent",
}


@dataclass(frozen=True)
class _Series:
    """One asset's numbers, without the gaps."""

    panel: Panel
    at: int
    values: np.ndarray

    @property
    def example(self) -> str:
        return self.panel.cite(int(self.panel.values.iloc[:, self.at].notna().argmax()), self.at)

    @property
    def name(self) -> str:
        return words.plain(self.panel.values.columns[self.at])

    @property
    def unit(self) -> str:
        return self.panel.units[self.at]

    @property
    def drifts(self) -> bool:
        """Each value stays near the one before, as a level does and a return does not."""
        return len(self.values) >= 20 and np.diff(self.values).std() < 0.6 * self.values.std()

    def is_level(self, periods: float) -> bool:
        """Positive and steady. A stray zero or minus is let through, to be refused by its line."""
        positive = self.values[self.values > 0]
        strays = len(self.values) - len(positive)
        if not len(positive):
            return False
        moves = np.abs(np.diff(np.log(positive)))
        one_slip = strays == 1 and len(moves) and positive.min() >= 5 and moves.max() < 0.2
        if strays > 0.05 * len(self.values) and np.median(positive) < 30 and not one_slip:
            return False
        return not len(moves) or np.median(moves) < 0.3 * max(1, 12 / periods) ** 0.5


def settle_kind(
    panel: Panel, kind: str | None, periods: float, file_name: str, record: Record
) -> str:
    """A key of `_DESCRIPTIONS`. Whatever it is, a % sign has already divided its number by 100."""
    columns = enumerate(panel.values.to_numpy().T)
    series = [_Series(panel, at, v[~np.isnan(v)]) for at, v in columns if not np.isnan(v).all()]
    titles = [file_name, panel.table.sheet.name, *(row.text for row in panel.table.above[-20:])]
    context = words.plain(" ".join(_PERCENT_SIGN.sub(" percent ", t[:300]) for t in titles))
    rate = _named_rate(series, periods, file_name)
    if kind is None:
        if rate:
            raise InputError(
                f"{rate} Leave it out with columns=, or use a fund's prices. {_CHOICES}"
            )
        kind, evidence = _infer(panel, series, periods, context, record)
    else:
        _check_given(series, kind)
        if rate:
            record.warnings.append(f'{rate} It was read with kind="{kind}", as you asked.')
        evidence = f'kind="{kind}" was given'
    record.note("kind", _DESCRIPTIONS[kind])
    record.note("evidence", evidence)
    return kind


def convert(panel: Panel, kind: str) -> pd.DataFrame:
    """Log-prices from prices, and log-returns from any kind of return."""
    values = panel.values
    if kind == "prices":
        _refuse_any(panel, values <= 0, "is a price at or below zero", _OR_RETURNS)
        return np.log(values)
    if "percent" in kind:
        values = values / np.array([1 if unit == "%" else 100 for unit in panel.units])
    if "log" in kind:
        return values
    advice = ', or pass kind="percent" if 1 means 1%' if kind == "simple" else ""
    _refuse_any(panel, values <= -1, "is a loss of 100% or more, which has no log-return", advice)
    return np.log1p(values)


def _refuse_any(panel: Panel, wrong: pd.DataFrame, problem: str, advice: str = "") -> None:
    if wrong.any(axis=None):
        date, asset = np.argwhere(wrong.to_numpy())[0]
        raise InputError(
            f"{panel.cite(date, asset)} {problem}. Correct it, or empty the cell to mark a "
            f"gap{advice}."
        )


def _check_given(series: list[_Series], kind: str) -> None:
    for one in series:
        if kind == "prices" and one.unit == "%":
            raise InputError(f'{one.example} has a % sign, so kind="prices" cannot be right.')
        least = _HIGHEST_YIELD if kind == "percent" else 0.5
        if kind != "prices" and one.values.min() > least and len(one.values) > 2:
            raise InputError(
                f"{one.example} and every number in its column is above {least}, which is too much "
                f'for kind="{kind}". Pass kind="prices" for prices, subtract 1 from gross returns, '
                "or pass columns= without that column."
            )


def _named_rate(series: list[_Series], periods: float, file_name: str) -> str:
    """A sentence about the first column that is named like a yield and moves like one, if any."""
    for one in series:
        label = f"{one.name} {words.plain(file_name)}" if len(series) == 1 else one.name
        low = np.abs(one.values).max() < _HIGHEST_YIELD
        if low and words.SAYS_RATE.search(label) and (one.drifts or one.is_level(periods)):
            return (
                f"{one.example} looks like a yield or an interest rate, which is neither a price "
                "nor a return."
            )
    return ""


def _infer(
    panel: Panel, series: list[_Series], periods: float, context: str, record: Record
) -> tuple[str, str]:
    if re.search(r"\bcumul", context):
        raise InputError(
            f"The file speaks of cumulative figures, such as {series[0].example}. Turn cumulative "
            f"returns into prices by adding 1 (or 100, in percent). {_CHOICES}"
        )
    for one in series:
        if "volume" in one.name.split():
            raise InputError(
                f"{one.example} looks like a trading volume. Pass columns= with the prices to use."
            )
    signed = [one for one in series if one.values.min() < 0 and not one.is_level(periods)]
    if signed or all(one.unit == "%" for one in series):
        return _infer_returns(series, signed, periods, context, record)
    return "prices", _evidence_of_prices(panel, series, periods, context, record)


def _evidence_of_prices(
    panel: Panel, series: list[_Series], periods: float, context: str, record: Record
) -> str:
    for one in series:
        labelled = is_price(panel.columns[one.at].field) or one.unit == "currency"
        if one.unit == "%" or not (labelled or one.is_level(periods)):
            raise InputError(
                f"{one.example} is in a column that does not move like prices, yet nothing is "
                f"negative, as some returns would be. {_CHOICES} To leave it out, pass columns=."
            )
        base, enough = (100, 36) if one.values.mean() > 10 else (1, 8)  # prices start at 100
        if len(one.values) > enough and _hovers_at_one(one.values / base) and not labelled:
            raise InputError(
                f"{one.example} and the rest of its column hover round {base}, like gross returns. "
                f"If they are, subtract {base}. {_CHOICES}"
            )
    if look_like_one_quote(panel.values.to_numpy()):
        raise InputError(
            f"{series[0].example} and the columns beside it move like one asset's open, high, low "
            'and close. Pass columns= with the close, or kind="prices" if each is an asset.'
        )
    if fields := [c.field for c in panel.columns if is_price(c.field)]:
        return f"the header says {quote(fields[0])}"
    if any(one.unit == "currency" for one in series):
        return "the numbers carry a currency"
    steady = "the numbers are positive and move little from row to row"
    if (top := max(one.values.max() for one in series)) >= _HIGHEST_YIELD:
        return f"{steady}, and reach {top:.6g}, too high for a yield"
    if said := words.SAYS_PRICES.search(context):
        return f"{steady}, and the file says {quote(said[0])}"
    if {one.values[0] for one in series} in ({1.0}, {10.0}) and len(series) > 1:
        return f"{steady}, and all start from {series[0].values[0]:g}"
    if max(np.median(one.values) for one in series) >= _HIGH_YIELD:
        record.warnings.append(
            f"Numbers such as {series[0].example} were read as prices. If they are yields, they "
            'give no returns; if they are prices, kind="prices" ends this warning.'
        )
        return f"{steady}, and stay higher than most yields"
    raise InputError(
        f"{series[0].example} and the other numbers are small, positive and steady. They could be "
        f"prices, or yields, which are neither prices nor returns. {_CHOICES}"
    )


def _hovers_at_one(values: np.ndarray) -> bool:
    """Unrelated from row to row, about a mean of 1. A constant price of 1 is not."""
    return abs(values.mean() - 1) < 0.2 and np.diff(values).std() > 1.1 * values.std() > 1e-12


def _infer_returns(
    series: list[_Series], signed: list[_Series], periods: float, context: str, record: Record
) -> tuple[str, str]:
    for one in signed or series:
        if one.drifts and (signed or one.values.mean() * periods > 0.2) and _is_large(one, signed):
            raise InputError(
                f"{one.example} and the rest of its column drift from row to row, like yields or "
                f"cumulative returns and unlike returns. {_CHOICES}"
            )
    bare = [one for one in series if one.unit != "%"]
    reach = max((np.abs(one.values).max() for one in signed), default=1.0)
    for one in bare:
        # In a few rows, one asset's returns may all beat the others' by chance.
        lucky = 0 if len(one.values) >= 12 else 5 if reach >= 0.5 else 0.5
        if one.unit == "currency" or np.median(one.values) > max(reach, lucky):
            raise InputError(
                f"{one.example} looks like a price or an amount, but other columns hold returns. "
                "Pass columns= with the columns of one kind."
            )
    if bare:
        percent, evidence = _scale(
            [one for one in bare if one.values.min() < 0] or bare, periods, context, record
        )
    else:
        percent, evidence = True, "the numbers carry a % sign"
    logs = [one for one in series if words.SAYS_LOG.search(one.name)]
    if 0 < len(logs) < len(series):
        raise InputError(
            f"{logs[0].example} is headed as a log-return, but not every column is. Pass "
            'kind="log", or columns= with the columns of one kind.'
        )
    if said := words.SAYS_LOG.search(context):
        return "log percent" if percent else "log", f"{evidence}; the file says {quote(said[0])}"
    caveat = 'nothing says that they are log-returns, so pass kind="log" if they are'
    return "percent" if percent else "simple", f"{evidence}; {caveat}"


def _is_large(one: _Series, signed: list[_Series]) -> bool:
    """A cash return drifts too, but is small beside the others."""
    return all(10 * one.values.std() > 3 * other.values.std() for other in signed)


def _scale(series: list[_Series], periods: float, context: str, record: Record) -> tuple[bool, str]:
    """Whether unmarked returns are in percent, and why."""
    # The root mean square, so that a steady 0.3 a month does not pass as a quiet decimal.
    sizes = np.array([np.sqrt(periods * np.mean(one.values**2)) for one in series])
    gains = np.array([periods * np.median(one.values) for one in series])
    size, largest, smallest = (
        float(np.median(sizes)),
        series[sizes.argmax()],
        series[sizes.argmin()],
    )
    years = len(largest.values) / periods
    fast = abs(np.median(gains)) > 0.6 + 2 * size / years**0.5
    said = words.SAYS_PERCENT.search(context) or all(
        "%" in s.panel.columns[s.at].name for s in series
    )
    # Returns in percent come with two decimal places; returns in decimals need more.
    coarse = all(np.allclose(one.values, one.values.round(2), rtol=0) for one in series)
    if size <= (_WILD_VOLATILITY if coarse else _DECIMAL_VOLATILITY) and not fast and not said:
        if sizes.max() < max(_PERCENT_VOLATILITY, 15 * size):
            if size > _WILD_VOLATILITY:
                record.warnings.append(
                    f"Numbers such as {largest.example} were read as decimals, and so move "
                    f'{size:.0%} a year. Pass kind="percent" if 1 means 1%, or else kind="simple".'
                )
            return False, f"the numbers change sign, and as decimals move {size:.0%} a year"
    elif (_WILD_VOLATILITY if said else _PERCENT_VOLATILITY) <= size <= 200:
        if sizes.min() > min(_DECIMAL_VOLATILITY, sizes.max() / 40):
            return True, (
                f"the numbers change sign, and move {size:.3g}% a year as percent, "
                f"against {size:.0%} as decimals"
            )
    else:
        raise InputError(
            f"{largest.example} looks like a return, but nothing settles its unit: as decimals "
            f"the returns move {size:.0%} a year, and as percent {size:,.2f}%. {_CHOICES}"
        )
    raise InputError(
        f"The column of {largest.example} is {sizes.max() / sizes.min():.0f} times the size of "
        f"that of {smallest.example}, as if one were in percent and the other not. Put them in "
        f"one unit. {_CHOICES}"
    )
