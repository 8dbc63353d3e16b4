"""The one way in which symbet compiles a function."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.registry import cpu_target

from symbet.core.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


class _CompileListener(event.Listener):  # type: ignore[misc]
    """Names each module once as its kernels are compiled, since that is a wait to explain."""

    def __init__(self) -> None:
        self._seen: set[str] = set()
        self.how_often = "first use only"

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if module.startswith("symbet.") and module not in self._seen:
            self._seen.add(module)
            logging.getLogger("symbet.compiling").info("Compiling %s (%s)", module, self.how_often)

    def on_end(self, compilation: Any) -> None:
        """Nothing to say: the work goes on."""


_listener = _CompileListener()
event.register("numba:compile", _listener)


def load_compiler() -> None:
    """Do now what the first call of any kernel would spend a few tenths of a second on."""
    cpu_target.target_context.refresh()


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and release the GIL while it runs.

    The code on disk is renewed when the kernel's file changes, or that of a kernel that it calls.
    A file that gives it only constants is not watched: delete ``__pycache__`` after editing one.
    """
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    try:
        compiled._cache = KernelCache(function)
    except RuntimeError:
        _listener.how_often = "at every run, until NUMBA_CACHE_DIR names a writable folder"
    return cast(Function, compiled)
