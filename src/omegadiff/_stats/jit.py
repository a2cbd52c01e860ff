"""How inner loops are compiled.

Kernels release the GIL, so plain threads run them side by side. Some habits keep the first run
short and the loops quick:
- A kernel's types vary only with the precision of its first argument, as each set is compiled anew.
- It is made of plain loops, as slices and array expressions compile slowly.
- Its inner loops make no views of arrays, whose references Numba would count.
- It calls only into its own file, as Numba renews a cached kernel only when that file changes.
"""

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock
from numba.core.event import Event, Listener, install_listener

from omegadiff._progress import COMPILING, report_progress

Function = TypeVar("Function", bound=Callable[..., Any])

# Enough freedom to vectorize sums, while NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz"},
}
_LONGEST_WAIT = 300  # seconds; no kernel takes as long to compile


def kernel(function: Function) -> Function:
    """Compile on first use, and cache the result if any cache folder can be written.

    One process compiles. Others that need the kernel wait, and then find it in the cache.
    """
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # a read-only install, and no writable home either
        compiled = numba.njit(**_OPTIONS)(function)

    loaded = set()

    @functools.wraps(compiled, updated=())
    def call(*arguments: Any) -> Any:
        precision = getattr(arguments[0], "dtype", None)
        if precision in loaded:
            return compiled(*arguments)
        with _turn(compiled), install_listener("numba:compile", _Compiling()):
            outcome = compiled(*arguments)
        loaded.add(precision)
        return outcome

    return cast(Function, call)


def subroutine(function: Function) -> Function:
    """A loop that only kernels call. It is compiled and cached inside them."""
    return numba.extending.register_jitable(**_OPTIONS)(function)


@contextlib.contextmanager
def _turn(compiled: Any) -> Iterator[None]:
    """Where there are no locks, or the holder seems stuck, go on: at worst both compile."""
    with contextlib.ExitStack() as held:
        if folder := compiled.stats.cache_path:
            with contextlib.suppress(OSError, NotImplementedError):
                held.enter_context(FileLock(f"{folder}/{compiled.__name__}.lock", _LONGEST_WAIT))
        yield


class _Compiling(Listener):
    """Explains the wait in the terminal."""

    def __init__(self) -> None:
        self._depth = 0

    def on_start(self, event: Event) -> None:
        self._depth += 1
        if self._depth == 1:
            report_progress(None, COMPILING, at_once=True)

    def on_end(self, event: Event) -> None:
        self._depth -= 1
        if self._depth == 0:
            report_progress(None, at_once=True)
