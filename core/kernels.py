"""The one way in which symbet compiles a function."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.registry import cpu_target

Function = TypeVar("Function", bound=Callable[..., Any])


class _CompileListener(event.Listener):  # type: ignore[misc]
    """Names each module once as its kernels are compiled, since that is a wait to explain."""

    def __init__(self) -> None:
        self._seen: set[str] = set()

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if module.startswith("symbet.") and module not in self._seen:
            self._seen.add(module)
            logging.getLogger("symbet.compiling").info("Compiling %s (first use only)", module)

    def on_end(self, compilation: Any) -> None:
        """Nothing to say: the work goes on."""


event.register("numba:compile", _CompileListener())


def load_compiler() -> None:
    """Do now what the first call of any kernel would spend a few tenths of a second on."""
    cpu_target.target_context.refresh()


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and release the GIL while it runs.

    Numba renews the cached code when the kernel's own file changes, but not when a kernel that it
    calls in another file does. After such an edit, delete the ``__pycache__`` folder.
    """
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
