"""The two kinds of failure that a user is told about in plain words."""

from types import UnionType


class InputError(ValueError):
    """A file, option or instance that cannot be used. The message names the place and the cause."""


class SolverError(RuntimeError):
    """A solver raised an exception, or returned a layout that breaks a rule."""


def check_type(value: object, kind: type | UnionType, what: str, wanted: str) -> None:
    """For the values that a Python program hands in."""
    if not isinstance(value, kind):
        raise InputError(f"{what} must be {wanted}, not {repr(value)[:40]}")
