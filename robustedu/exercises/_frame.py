"""Three kinds of self-check: of a value, of a function, and of an answer with many right forms."""

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

UNTOUCHED = "Not tried yet: put your answer in place of the dots, and run the cell again."
RIGHT = "✓ Right."
WRONG = "✗ Not yet."


class Untouched(Exception):
    """The student has not written this answer yet."""


@dataclass(frozen=True)
class Exercise:
    """Call it on an answer. It prints one verdict and raises nothing.

    `judge` returns a hint for a wrong answer and `None` for a right one. `wrong` lists the usual
    wrong answers, each of which must draw a hint of its own; the tests try them all.
    """

    judge: Callable[[Any], str | None]
    wrong: Sequence[Any]
    praise: str = ""

    def __call__(self, answer: Any) -> None:
        print(self.verdict(answer))

    def verdict(self, answer: Any) -> str:
        try:
            hint = self.judge(attempted(answer))
        except Untouched:
            return UNTOUCHED
        except Exception as error:
            return f"{WRONG} Trying your answer raised {type(error).__name__}: {error}"
        return f"{RIGHT} {self.praise}".strip() if hint is None else f"{WRONG} {hint}"


def attempted(answer: Any) -> Any:
    """The answer itself, unless it is still `...`, `None` or a tuple that holds one of them."""
    parts = answer if isinstance(answer, tuple | list) else [answer]
    if any(part is None or part is Ellipsis for part in parts):
        raise Untouched
    return answer


def value(
    right: Any, *, mistakes: Mapping[str, Any], hint: str, praise: str = "", rtol: float = 1e-3
) -> Exercise:
    """The answer is a number, an array, a word or a tuple of these.

    `mistakes` maps a hint to the wrong answer that earns it, and `hint` is for any other. Give a
    function of no arguments in place of a value that takes work, so that importing stays fast.
    """

    def judge(answer: Any) -> str | None:
        expected = _computed(right)
        if _same(answer, expected, rtol):
            return None
        usual = (words for words, bad in mistakes.items() if _same(answer, _computed(bad), rtol))
        return next(usual, None) or _misshapen(answer, expected) or hint

    return Exercise(judge, _Lazy(list(mistakes.values())), praise)


def function(
    right: Callable[..., Any],
    *,
    cases: Callable[[], Sequence[tuple[Any, ...]]],
    mistakes: Mapping[str, Callable[..., Any]],
    hint: str,
    praise: str = "",
    rtol: float = 1e-6,
) -> Exercise:
    """The answer is a function that must agree with `right` on each argument tuple in `cases()`.

    `mistakes` maps a hint to the wrong function that earns it. Put a small case first: the first
    one that fails is shown to the student.
    """

    def judge(answer: Any) -> str | None:
        if not callable(answer):
            return "Pass the function itself, with no brackets after its name."
        trials = cases()

        def results(candidate: Callable[..., Any]) -> list[Any]:
            return [candidate(*copy.deepcopy(arguments)) for arguments in trials]

        got = results(answer)
        if any(result is None for result in got):
            return "Your function gave nothing back. End it with `return` and the answer."
        got, expected = [attempted(result) for result in got], results(right)
        failed = [i for i in range(len(trials)) if not _same(got[i], expected[i], rtol)]
        if not failed:
            return None
        for words, bad in mistakes.items():
            if _same(tuple(got), tuple(results(bad)), rtol):
                return words
        first = failed[0]
        example = (
            f"Given {_brief(trials[first])}, your function returns {_brief(got[first])}, "
            f"and it should return {_brief(expected[first])}."
        )
        return f"{_misshapen(got[first], expected[first]) or hint}\n{example}"

    return Exercise(judge, list(mistakes.values()), praise)


class _Lazy(Sequence[Any]):
    def __init__(self, items: list[Any]) -> None:
        self._items = items

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        return _computed(self._items[index])


def _computed(item: Any) -> Any:
    return item() if callable(item) else item


def _same(answer: Any, expected: Any, rtol: float) -> bool:
    """Equal to within `rtol` of the largest expected entry, and of the same shape."""
    if isinstance(expected, str):
        return isinstance(answer, str) and answer.strip().lower() == expected.lower()
    try:
        if isinstance(expected, tuple):
            return all(_same(a, e, rtol) for a, e in zip(answer, expected, strict=True))
        if isinstance(answer, pd.Series) and isinstance(expected, pd.Series):
            labelled_alike = set(answer.index) == set(expected.index)
            answer = answer[expected.index] if labelled_alike else answer
        got, want = np.asarray(answer, dtype=float), np.asarray(expected, dtype=float)
    except (TypeError, ValueError):
        return False
    scale = np.abs(want[np.isfinite(want)]).max(initial=0)
    return got.shape == want.shape and np.allclose(got, want, 0, rtol * scale or 1e-12, True)


def _misshapen(answer: Any, expected: Any) -> str | None:
    if isinstance(expected, str):
        return None
    if isinstance(expected, tuple):
        fits = isinstance(answer, tuple | list | np.ndarray) and len(answer) == len(expected)
        return None if fits else f"The answer should have {len(expected)} parts."
    shape = np.shape(expected)
    if not isinstance(answer, str) and np.shape(answer) == shape:
        return None
    return f"The answer should be {f'an array of shape {shape}' if shape else 'a single number'}."


def _brief(item: Any) -> str:
    if isinstance(item, tuple):
        return f"({', '.join(map(_brief, item))})"
    if isinstance(item, np.ndarray | pd.Series | pd.DataFrame):
        text = np.array2string(np.asarray(item), precision=6, threshold=16, separator=", ")
        return " ".join(text.split())
    if isinstance(item, float):
        return f"{item:.7g}"
    return repr(item) if isinstance(item, int | str | list) else f"the {type(item).__name__}"
