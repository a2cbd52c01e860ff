"""How inner loops are compiled.

Kernels release the GIL, so plain threads run them side by side. Numba renews a cached kernel only
when its own file or its arguments' types change. So a kernel that calls into other files must take
a `source_stamp` among its arguments.
"""

import hashlib
from collections.abc import Callable
from importlib.resources import files
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# Enough freedom to vectorize sums, while NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz"},
    "no_cfunc_wrapper": True,
    "_nrt": False,  # kernels allocate nothing, so they need not count references
}


def kernel(function: Function) -> Function:
    """Compile on first use, and cache the result if any cache folder can be written."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # a read-only install, and no writable home either
        return cast(Function, numba.njit(**_OPTIONS)(function))


def subroutine(function: Function) -> Function:
    """A kernel that only other kernels call. It compiles sooner, and is cached inside them."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
    return cast(Function, numba.njit(**options)(function))


def source_stamp(package: str) -> np.ndarray:
    """An empty array whose type changes whenever the package's source does."""
    sources = [file.read_bytes() for file in files(package).iterdir() if file.name.endswith(".py")]
    return np.zeros(0, [(hashlib.sha256(b"".join(sorted(sources))).hexdigest()[:16], np.uint8)])
