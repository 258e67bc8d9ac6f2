"""Array types, and how kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from curvecast._compiling import compile_alone

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Dates = NDArray[np.datetime64]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile with numba, once, and keep the result on disk.

    numba's cache notices changes to the kernel's own file only, so a kernel must call no kernel
    from another file. Loops compile quickly. Slices that are assigned an array, masks and whole-array
    expressions cost a user seconds on the first run, so they belong in a plain function around the kernel.
    """
    return _compiled(function)


def summing_kernel(function: _Function) -> _Function:
    """A `kernel` that may add in any order and fuse products with sums, so that it can take several terms at once.

    Its last digits may differ between processors, as those of a matrix product do.
    """
    return _compiled(function, fastmath={"reassoc", "contract"})


def _compiled(function: _Function, **options: Any) -> _Function:
    compiled = numba.njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if not numba.config.DISABLE_JIT:
        compiled.compile = compile_alone(function.__code__.co_filename)(compiled.compile)
    return cast(_Function, compiled)
