"""A sound method in the wrong form is told what to change, not sent back to the start."""

import pandas as pd
import pytest

from robustedu.exercises import proposition_2, proposition_3, uncertainty_sets
from robustedu.exercises._frame import WRONG


def rolling_means(data, window):
    return pd.DataFrame(data).rolling(window).mean()


@pytest.mark.parametrize(
    ("check", "answer", "words"),
    [
        (uncertainty_sets.window_means, rolling_means, "Drop them"),
        (uncertainty_sets.safe_percentile, 0.04, "three decimals"),
        (proposition_2.stock_share, 63.6, "per cent"),
        (proposition_2.stock_share, 64, "per cent"),
        (proposition_3.even_split, 0.0625, "units"),
        (proposition_3.even_split, 6.3, "two decimals"),
    ],
)
def test_a_near_miss_is_named(check, answer, words):
    verdict = check.verdict(answer)
    assert verdict.startswith(WRONG)
    assert words in verdict
