"""The two kinds of failure that a user is told about in plain words."""


class InputError(ValueError):
    """A file, option or instance that cannot be used. The message names the place and the cause."""


class SolverError(RuntimeError):
    """A solver raised an exception, or returned a layout that breaks a rule."""
