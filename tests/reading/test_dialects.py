"""A table written in a random dialect reads back the same."""

import csv
import io

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st
from reading.files import logs, read, same, walk

NAMES = ["SPY", "Société Générale", "S&P 500", "Bonds, long", 'The "A" fund', "日経", "<b>", "a;b"]
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y%m%d", "%b %d, %Y", "%d-%b-%y"]
MARKS = [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\u00a0")]
ABOVE = [[], [["My portfolio"], []], [["Source", "a bank"], ["Exported", "2024-05-01"], []]]
BELOW = [[], [[], []], [[], ["Past performance, as ever, is no guide."]]]


@st.composite
def files(draw):
    """A file's bytes, and the log-returns that it holds."""

    def pick(*choices):
        return draw(st.sampled_from(choices))

    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=5, unique=True))
    step, volatility = pick(("B", 0.01), ("W-FRI", 0.02), ("ME", 0.04))
    start = pd.Timestamp("1995-01-01") + pd.Timedelta(days=draw(st.integers(0, 7000)))
    dates = pd.date_range(start, periods=draw(st.integers(25, 60)), freq=step)
    prices = walk(dates, volatility, names, seed=draw(st.integers(0, 10_000)))
    kind = pick("prices", "simple", "percent")
    if kind == "prices":
        frame = (prices * pick(1, 20)).round(2)
        expected, template = logs(frame), pick("{:,.2f}", "${:,.2f}", "{:,.2f} €", "{:,.4f}")
    else:
        frame = (prices / prices.shift() - 1)[1:].round(4)
        expected, template = np.log1p(frame), pick("{:.4f}", "{:+.4f}", "{:.4e}")
    if kind == "percent":
        frame, template = 100 * frame, pick("{:.2f}", "{:.2f}%", "{:.2f} %")

    point, thousands = pick(*MARKS)
    marks = {ord("."): point, ord(","): thousands, ord("-"): pick("-", "−")}
    spelling, pad = pick(*DATES), pick("", " ")
    rows = [
        [date.strftime(spelling), *(pad + template.format(x).translate(marks) for x in values)]
        for date, *values in frame[:: pick(1, -1)].itertuples()
    ]
    if draw(st.booleans()):
        rows.insert(draw(st.integers(0, len(rows))), [])
    header = [pick("Date", "DATE ", "Datum", ""), *names]
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=pick(",", ";", "\t", "|"),
        lineterminator=pick("\n", "\r\n"),
        quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    ).writerows([*pick(*ABOVE), header, *rows, *pick(*BELOW)])
    return text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16")), expected


@settings(max_examples=120, derandomize=True, database=None, deadline=None)
@given(files())
def test_a_random_dialect_reads_back_the_same(file):
    data, expected = file
    same(read(data), expected)
