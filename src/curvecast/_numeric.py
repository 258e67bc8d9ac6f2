"""Array types, and the one way in which kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Dates = NDArray[np.datetime64]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile with numba, once, and keep the result on disk.

    numba's cache notices changes to the kernel's own file only, so a kernel must call no kernel
    from another file.
    """
    return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
