"""BLAS's symmetric product for kernels. Numba offers only the general one, twice the work."""

from typing import Any

import llvmlite.binding
import numpy as np
from numba import types
from numba.extending import get_cython_function_address

from omegadiff._stats.arrays import Floats
from omegadiff._stats.jit import subroutine

llvmlite.binding.add_symbol(
    "omegadiff_dsyrk", get_cython_function_address("scipy.linalg.cython_blas", "dsyrk")
)
_dsyrk: Any = types.ExternalFunction("omegadiff_dsyrk", types.void(*[types.voidptr] * 10))

_LETTERS = np.frombuffer(b"LT", np.uint8).copy()  # BLAS sees each matrix transposed
_FACTORS = np.array([1.0, 0.0])


@subroutine
def row_products(rows: Floats, columns: int, out: Floats, numbers: np.ndarray) -> None:
    """Fill the upper triangle of `out` with the products of the rows' first `columns`."""
    numbers[0], numbers[1] = len(rows), columns
    numbers[2], numbers[3] = rows.shape[1], out.shape[1]
    _dsyrk(
        _LETTERS.ctypes,
        _LETTERS[1:].ctypes,
        numbers.ctypes,
        numbers[1:].ctypes,
        _FACTORS.ctypes,
        rows.ctypes,
        numbers[2:].ctypes,
        _FACTORS[1:].ctypes,
        out.ctypes,
        numbers[3:].ctypes,
    )
