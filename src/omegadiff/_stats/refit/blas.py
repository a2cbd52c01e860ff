"""BLAS's symmetric product for kernels. Numba offers only the general one, twice the work."""

from typing import Any

import llvmlite.binding
import numpy as np
from numba import types
from numba.extending import get_cython_function_address

from omegadiff._stats.arrays import Floats
from omegadiff._stats.jit import subroutine
from omegadiff._stats.refit.workspace import Scratch


def _external(name: str) -> Any:
    address = get_cython_function_address("scipy.linalg.cython_blas", name)
    llvmlite.binding.add_symbol(f"omegadiff_{name}", address)
    return types.ExternalFunction(f"omegadiff_{name}", types.void(*[types.voidptr] * 10))


_ssyrk, _dsyrk = _external("ssyrk"), _external("dsyrk")
_LETTERS = np.frombuffer(b"LT", np.uint8).copy()  # BLAS sees each matrix transposed


@subroutine
def row_products(rows: Floats, columns: int, out: Floats, scratch: Scratch) -> None:
    """Fill the upper triangle of `out` with the products of the rows' first `columns`."""
    numbers, factors = scratch.blas_sizes, scratch.blas_factors
    numbers[0], numbers[1] = len(rows), columns
    numbers[2], numbers[3] = max(rows.shape[1], 1), out.shape[1]
    arguments = (
        _LETTERS.ctypes,
        _LETTERS[1:].ctypes,
        numbers.ctypes,
        numbers[1:].ctypes,
        factors.ctypes,
        rows.ctypes,
        numbers[2:].ctypes,
        factors[1:].ctypes,
        out.ctypes,
        numbers[3:].ctypes,
    )
    if rows.itemsize == 4:
        _ssyrk(*arguments)
    else:
        _dsyrk(*arguments)
