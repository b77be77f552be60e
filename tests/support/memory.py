"""A ceiling on what a block of code allocates."""

import tracemalloc
from contextlib import contextmanager


@contextmanager
def memory_under(megabytes):
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < megabytes * 1e6
    finally:
        tracemalloc.stop()
