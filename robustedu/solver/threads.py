"""One BLAS thread while the library works.

NumPy and SciPy each bring a thread pool. On matrices of our size the two only get in each
other's way, and on a shared server they get in the way of every other student.
"""

from collections.abc import Callable
from functools import cache, wraps
from typing import ParamSpec, TypeVar

import scipy.linalg  # noqa: F401  (loads SciPy's BLAS, so that the controller sees it)
from threadpoolctl import ThreadpoolController

P = ParamSpec("P")
T = TypeVar("T")

_controller = cache(ThreadpoolController)


def single_threaded(function: Callable[P, T]) -> Callable[P, T]:
    """Run `function` on one BLAS thread, and restore the caller's setting afterwards."""

    @wraps(function)
    def limited(*args: P.args, **kwargs: P.kwargs) -> T:
        with _controller().limit(limits=1, user_api="blas"):
            return function(*args, **kwargs)

    return limited
