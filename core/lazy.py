"""The boundaries behind which heavy libraries load only when a command needs them."""

from importlib import import_module
from typing import Any


class LazyModule:
    """Stands for a module, and imports it at the first use of one of its names.

    Import the module itself under ``TYPE_CHECKING``, so that types and import rules are checked.
    """

    def __init__(self, name: str) -> None:
        self.__name = name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(import_module(self.__name), attribute)
