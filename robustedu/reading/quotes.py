"""Quotes: open, high, low, close and volume, of which one column stands for the asset."""

import re
from collections import defaultdict
from itertools import permutations

import numpy as np

from robustedu.reading.words import ADJUSTED, CLOSE, DETAIL, RETURN, VALUE, plain

_PREFERENCE = (ADJUSTED, CLOSE, RETURN, VALUE, DETAIL)
_PUNCTUATION = " ._-:|/,()'\""
# What surrounds the word in "4. close", "Close (USD)" and a table copied from Yahoo's page.
_TRIMMINGS = re.compile(r"^\d | (usd|eur|gbp|chf|inr)$| (adjusted )?close price adjusted for .*")
# Beside a price these describe it. Beside anything else they are as likely to name portfolios.
_ALSO_PORTFOLIOS = {"high", "low", "min", "max"}


def _rank(name: str) -> int | None:
    word = _TRIMMINGS.sub("", plain(name))
    return next((rank for rank, words in enumerate(_PREFERENCE) if word in words), None)


def is_field(name: str) -> bool:
    return _rank(name) is not None


def is_price(field: str) -> bool:
    return _rank(field) in (0, 1)


def is_detail(field: str) -> bool:
    return _rank(field) == _PREFERENCE.index(DETAIL)


def split_name(name: str) -> tuple[str, str]:
    """The asset and the field in "SPY.Close", "Adj Close_SPY", "Close" or "SPY".

    "Small Value" is a name and nothing more.
    """
    if is_field(name):
        return "", name
    cuts = [match.start() for match in re.finditer(r"[ ._:|,-]+", name[:200])]
    halves = [(name[:at].strip(_PUNCTUATION), name[at:].strip(_PUNCTUATION)) for at in cuts]
    splits = [(a, f) for pair in halves for a, f in (pair, pair[::-1]) if is_field(f)]
    splits = [(asset, field) for asset, field in splits if plain(field) not in VALUE]
    return max(splits, key=lambda split: len(split[1]), default=(name, ""))


def is_bar(names: list[tuple[str, str]]) -> bool:
    """Whether these (asset, field) columns include one asset's open, high and low."""
    return {"open", "high", "low"} <= {plain(field) for asset, field in names if not asset}


def pick_quotes(names: list[tuple[str, str]]) -> list[int] | None:
    """Which of these (asset, field) columns stand for their assets, or None if not quotes.

    A stray field word proves nothing: "High Yield" is an asset class, and LOW is a ticker.
    """
    ranks: dict[str, list[tuple[int, int]]] = defaultdict(list)
    priced = {asset for asset, field in names if is_price(field)}
    bar = is_bar(names)
    for at, (asset, field) in enumerate(names):
        if plain(field) in _ALSO_PORTFOLIOS and asset not in priced and not bar:
            continue
        if (rank := _rank(field)) is not None:
            ranks[asset].append((rank, at))
    quoted = [found for found in ranks.values() if not is_detail(names[min(found)[1]][1])]
    explained = sum(map(len, quoted))
    several = any(len(found) > 1 for found in quoted)
    if not quoted or not (
        explained == len(names) or (several and 2 * explained > len(names)) or bar
    ):
        return None
    if bar and "" in priced:  # beside a whole quote, "Yesterday Close" is no second asset
        quoted = [ranks[""]]
    # Two columns of the very same name are both kept, to be refused as duplicates.
    return [at for found in quoted for _, at in found if names[at] == names[min(found)[1]]]


def look_like_one_quote(prices: np.ndarray) -> bool:
    """Whether the columns behave as an open, high, low and close, whatever they are called."""
    prices = prices[~np.isnan(prices).any(axis=1)]
    if not 4 <= prices.shape[1] <= 7 or len(prices) < 8:
        return False
    for high, low, opening, close in permutations(prices.T[:5], 4):
        body = np.array([opening, close])
        touched = (
            np.mean(body.max(axis=0) <= high) > 0.98 and np.mean(body.min(axis=0) >= low) > 0.98
        )
        overnight = np.median(np.abs(opening[1:] - close[:-1]))
        if touched and overnight < 0.8 * np.median(np.abs(np.diff(close))) and (high > low).any():
            return True
    return False
