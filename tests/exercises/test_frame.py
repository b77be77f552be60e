import numpy as np
import pandas as pd
import pytest

from robustedu.exercises._frame import RIGHT, UNTOUCHED, WRONG, function, value

double = function(
    lambda x: 2 * x,
    cases=lambda: [(np.array([2.0, 0.0]),), (np.array([1.0, 3.0]),)],
    mistakes={"That squares.": lambda x: x * x},
    hint="Add it to itself.",
)


def test_a_value_is_judged_relative_to_its_size():
    tiny = value(2e-9, mistakes={"Halved.": lambda: 1e-9}, hint="Other.", praise="Good.")
    assert tiny.verdict(2.001e-9) == f"{RIGHT} Good."
    assert tiny.verdict(1e-9) == f"{WRONG} Halved."
    assert tiny.verdict(0) == f"{WRONG} Other."
    assert "a single number" in tiny.verdict([2e-9, 2e-9])


def test_a_series_is_aligned_by_label():
    check = value(pd.Series({"a": 0.2, "b": 0.8}), mistakes={}, hint="No.")
    assert check.verdict(pd.Series({"b": 0.8, "a": 0.2})) == check.verdict([0.2, 0.8]) == RIGHT
    assert check.verdict(pd.Series({"b": 0.2, "a": 0.8})) == f"{WRONG} No."


def test_each_part_of_a_tuple_has_its_own_scale():
    check = value((1000.0, 0.001, "yes"), mistakes={}, hint="No.")
    assert check.verdict((1000, 0.001, " Yes")) == RIGHT
    assert check.verdict((1000, 0.002, "yes")) == f"{WRONG} No."
    assert "3 parts" in check.verdict(1000)
    assert check.verdict((1000, ..., "yes")) == UNTOUCHED


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda x: x + x, RIGHT),
        (lambda x: np.multiply(x, 2, out=x), RIGHT),
        (lambda x: ..., UNTOUCHED),
        (lambda x: None, "End it with `return`"),
        (lambda x: x**2, "That squares."),
        (lambda x: x, "returns [2., 0.], and it should return [4., 0.]"),
        (lambda x: 4.0, "an array of shape (2,)"),
        (lambda x: x[5], "raised IndexError"),
        (np.zeros(2), "Pass the function itself"),
    ],
)
def test_a_function_gets_the_fitting_verdict(answer, words, capsys):
    assert double(answer) is None
    assert words in capsys.readouterr().out
