"""Machine code on disk, safe for many processes on unlike CPUs that share one install.

Numba's own cache numbers a function's variants in an index that it does not lock, so two first uses
at once can file one CPU's code under the other's key. Here each variant is one file, named for its
CPU and its argument types, which says what it holds and appears whole or not at all.
"""

import hashlib
import inspect
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from symbet.core.files import replacing


class KernelCache(FunctionCache):  # type: ignore[misc]
    """One kernel's variants, in the folder that Numba chooses.

    Raises:
        RuntimeError: No such folder can be written.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Variants(Path(self.cache_path), function)

    def save_overload(self, signature: Any, code: Any) -> None:
        with suppress(OSError):  # On a full disk the code still serves this process.
            super().save_overload(signature, code)


class _Variants:
    def __init__(self, folder: Path, function: Callable[..., Any]) -> None:
        self._folder, self._module = folder, function.__module__
        name = f"{self._module.rpartition('.')[2]}.{function.__name__}"
        self._name = f"{name}-{function.__code__.co_firstlineno}.{sys.implementation.cache_tag}"
        _source_digest(self._module)  # Read now, while the file is still what was imported.

    def load(self, key: Any) -> Any:
        # A file that is damaged or of another version is compiled again.
        with (
            suppress(OSError, EOFError, pickle.UnpicklingError),
            self._path(key).open("rb") as file,
        ):
            if file.readline() == self._stamp():
                stored_key, code = pickle.load(file)
                return code if stored_key == key else None
        return None

    def save(self, key: Any, code: Any) -> None:
        with replacing(self._path(key)) as draft:
            draft.write_bytes(self._stamp() + dumps((key, code)))

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._name}.*.nbc"):
            path.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        argument_types, cpu, (_, closure) = key
        variant = _digest(repr((argument_types, cpu, closure)).encode())
        return self._folder / f"{self._name}.{variant}.nbc"

    def _stamp(self) -> bytes:
        sources = map(_source_digest, _compiled_with(self._module))
        return " ".join([numba.__version__, *sources]).encode() + b"\n"


@cache
def _compiled_with(module: str) -> list[str]:
    """Return a module and those of its package whose kernels it can reach, as they are inlined."""
    package, found = module.partition(".")[0], [module]
    for name in found:
        for value in list(vars(sys.modules[name]).values()):
            if inspect.ismodule(value):
                home = value.__name__
            elif type(value).__module__.startswith("numba."):
                home = getattr(value, "__module__", None) or ""
            else:
                continue
            if home.partition(".")[0] == package and home not in found:
                found.append(home)
    return sorted(found)


@cache
def _source_digest(module: str) -> str:
    file = getattr(sys.modules[module], "__file__", None)
    return _digest(Path(file).read_bytes() if file else b"")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
