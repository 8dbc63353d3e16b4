"""The part of `Project` that writes files for other tools."""

from symbet.base import OpenProject


class Exports(OpenProject):
    pass
