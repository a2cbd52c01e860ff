"""Spreading work over threads, with BLAS held to one thread in each."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar

import scipy.linalg.cython_blas  # noqa: F401  (the kernels' BLAS must be loaded to be found)
from threadpoolctl import ThreadpoolController

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_controller = cache(ThreadpoolController)  # finding the libraries takes milliseconds


def serial_blas() -> AbstractContextManager[Any]:
    """Besides oversubscribing, a threaded BLAS rounds differently at each thread count."""
    return _controller().limit(limits=1, user_api="blas")


def in_order(
    work: Callable[[Task], Outcome], tasks: Iterable[Task], threads: int
) -> Iterator[Outcome]:
    with serial_blas():
        if threads == 1:
            yield from map(work, tasks)
        else:
            with ThreadPoolExecutor(threads) as pool:
                yield from pool.map(work, tasks)


def chunks(whole: range, size: int) -> list[range]:
    size = max(size, 1)
    return [whole[start : start + size] for start in range(0, len(whole), size)]


def blocks(draws: range, size: int) -> Iterator[tuple[int, slice]]:
    """Where each generator makes `size` draws: the numbers of those needed, and their parts."""
    for block in range(draws.start // size, (draws.stop - 1) // size + 1):
        yield block, slice(max(draws.start - block * size, 0), draws.stop - block * size)
