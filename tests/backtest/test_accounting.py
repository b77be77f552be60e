"""The money, against sums done by hand and against a ledger of shares."""

from dataclasses import FrozenInstanceError

import numpy as np
import pandas as pd
import pytest

import robustedu as ru
from robustedu import plots


def monthly(simple):
    dates = pd.date_range("2000-01-31", periods=len(simple), freq="ME")
    return np.log1p(pd.DataFrame(simple, dates, ["a", "b"]))


BY_HAND = monthly([[0, 0], [0.2, -0.2], [0.1, 0]])


def halves(past):
    return [0.5, 0.5]


def robust(past):
    return ru.max_utility(ru.moving_windows(past.iloc[-36:], 24).intervals(25, 75), 10)


def test_weights_drift_between_trades():
    result = ru.walk_forward(BY_HAND, halves, start="2000-02", every=2)
    assert result.wealth.tolist() == pytest.approx([1, 0.6 + 0.4, 0.66 + 0.4])
    assert result.turnover.empty and result.summary.turnover == 0


def test_a_trade_pays_for_the_sale_and_for_the_purchase():
    result = ru.walk_forward(BY_HAND, halves, start="2000-02", every=1, cost=0.01)
    assert result.turnover.to_dict() == pytest.approx({pd.Timestamp("2000-02-29"): 0.1})
    assert result.wealth.tolist() == pytest.approx([1, 1, 0.998 * 1.05])
    assert result.returns.tolist() == pytest.approx([0, np.log(0.998 * 1.05)])
    assert list(result.weights.index) == list(BY_HAND.index[:2])


@pytest.mark.parametrize("every", [1, 5, 12, 500])
@pytest.mark.parametrize("seed", [0, 1])
def test_agrees_with_a_ledger_of_shares(every, seed):
    returns = ru.datasets.five_classes().iloc[-100:]
    prices = np.exp(returns.cumsum()).to_numpy()
    plans = 1.5 * np.random.default_rng(seed).dirichlet(np.ones(5), 100) - 0.1  # some are short
    shares, wealth, turnover = plans[30] / prices[29], [1.0], []
    for row in range(30, 100):
        if row > 30 and (row - 30) % every == 0:
            traded = np.abs(plans[row] * wealth[-1] - shares * prices[row - 1]).sum()
            turnover.append(traded / wealth[-1] / 2)
            shares = plans[row] * (wealth[-1] - 0.003 * traded) / prices[row - 1]
        wealth.append(shares @ prices[row])

    result = ru.walk_forward(
        returns, lambda past: plans[len(past)], start=returns.index[30], every=every, cost=0.003
    )
    assert result.wealth.tolist() == pytest.approx(wealth, rel=1e-12)
    assert result.turnover.tolist() == pytest.approx(turnover, rel=1e-12)


@pytest.mark.parametrize("cut", ["2010-12-31", "2011-05-31", "2013-12-31"])
def test_changing_the_future_changes_nothing_before_it(cut):
    returns = ru.datasets.five_classes().loc["2000":]
    other = returns.copy()
    other[other.index > cut] *= -1
    one, two = (ru.walk_forward(r, robust, start="2010", cost=0.01) for r in (returns, other))
    assert one.weights.loc[:cut].equals(two.weights.loc[:cut])
    assert one.wealth.loc[:cut].equals(two.wealth.loc[:cut])
    assert (one.weights - two.weights).abs().max(axis=None) > 0.1


def test_a_strategy_sees_exactly_the_past_and_cannot_change_it():
    seen, before = [], BY_HAND.copy()

    def vandal(past):
        seen.append(past.copy())
        past.iloc[:] = 0.5
        return [0.5, 0.5]

    result = ru.walk_forward(BY_HAND, vandal, start="2000-02", every=1)
    assert len(seen) == 2 and seen[0].equals(before[:1]) and seen[1].equals(before[:2])
    assert BY_HAND.equals(before)
    assert result.wealth.iloc[-1] == pytest.approx(1.05)


@pytest.mark.parametrize(("frequency", "periods"), [("B", 252), ("W", 52), ("ME", 12), ("QE", 4)])
def test_a_year_follows_the_frequency(frequency, periods):
    dates = pd.date_range("2000-01-01", periods=1 + 2 * periods, freq=frequency)
    steps = np.log(1.1) / periods + 0.01 * (-1) ** np.arange(len(dates))
    returns = pd.DataFrame({"a": steps, "b": steps}, dates)
    result = ru.walk_forward(returns, lambda p: [1, 0] if len(p) == 1 else [0, 1], start=dates[1])
    assert result.periods_per_year == periods
    assert list(result.weights.index) == [dates[0], dates[periods]]
    volatility = 0.01 * np.sqrt(periods * 2 * periods / (2 * periods - 1))
    figures = result.summary[["growth", "volatility", "turnover"]]
    assert figures.tolist() == pytest.approx([0.1, volatility, 1])


def test_rows_with_no_dates_are_reported_per_period():
    result = ru.walk_forward(np.log([[1], [0.8], [0.5], [1.6]]), lambda _: [1], start=1, every=1)
    assert result.summary.growth == pytest.approx(0.64 ** (1 / 3) - 1)
    assert result.summary.drawdown == pytest.approx(0.6)
    assert "growth a period" in repr(result)


@pytest.mark.parametrize(
    "answer",
    [
        {"b": 0.2, "a": 0.8},
        pd.Series({"b": 0.2, "a": 0.8}),
        ru.min_risk(ru.Moments([0, 0], np.diag([1, 4]))),
        ru.min_risk(ru.Moments({"b": 0, "a": 0}, np.diag([4, 1]))),
    ],
)
def test_weights_are_matched_by_label(answer):
    result = ru.walk_forward(BY_HAND, lambda _: answer, start="2000-02")
    assert result.weights.iloc[0].to_dict() == pytest.approx({"a": 0.8, "b": 0.2})


@pytest.mark.parametrize(
    ("returns", "start"),
    [
        (BY_HAND, pd.Timestamp("2000-02-29").date()),
        (BY_HAND, pd.Period("2000-02")),
        (BY_HAND.to_period("M"), "2000-02"),
        (BY_HAND.tz_localize("Asia/Tokyo"), "2000-02"),
    ],
)
def test_dates_of_every_kind(returns, start):
    assert ru.walk_forward(returns, halves, start=start).wealth.iloc[-1] == pytest.approx(1.06)


def test_the_result_is_frozen_and_readable():
    result = ru.walk_forward(BY_HAND, halves, start="2000-02", every=1, cost=0.01)
    shown = repr(result)
    assert "from 2000-01-31 to 2000-03-31" in shown and "1.048" in shown
    assert "<table>" in result._repr_html_()
    for name in ("returns", "wealth", "weights", "turnover"):
        taken = getattr(result, name)
        taken.iloc[0] = 9.0
        assert np.all(getattr(result, name).iloc[0] != 9.0)
    with pytest.raises(FrozenInstanceError):
        result.cost = 0


def test_plots_take_backtests():
    result = ru.walk_forward(BY_HAND, halves, start="2000-02", every=1)
    assert plots.turnover(result).lines[0].get_ydata() == pytest.approx([0.1])
    ax = plots.turnover({"robust": result, "other": 2 * result.turnover})
    assert [line.get_ydata()[0] for line in ax.lines] == pytest.approx([0.1, 0.2])
    ax = plots.composition(result)
    assert np.ptp(ax.get_xlim()) == 60  # days: the last weights are drawn until the end
    assert "50% a, 50% b" in ax.figure.description
