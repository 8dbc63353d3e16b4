"""The one way in which symbet compiles a function."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and release the GIL while it runs.

    Numba renews the cached code when the kernel's own file changes, but not when a kernel that it
    calls in another file does. After such an edit, delete the ``__pycache__`` folder.
    """
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
