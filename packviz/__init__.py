"""Solve rectangle packing and container loading problems, and watch every decision."""

TYPE_CHECKING = False  # spares every start the import of typing
if TYPE_CHECKING:
    from packviz.api import Layout, Result, Step, load_plugin, read, solve, solve_materials, steps
    from packviz.bench.rerun import rerun_paper
    from packviz.model.errors import InputError, SolverError
    from packviz.model.instance import Instance
    from packviz.model.parts import Container, Item, Rules

__all__ = [
    "Container",
    "InputError",
    "Instance",
    "Item",
    "Layout",
    "Result",
    "Rules",
    "SolverError",
    "Step",
    "load_plugin",
    "read",
    "rerun_paper",
    "solve",
    "solve_materials",
    "steps",
]

_HOMES = {
    "bench.rerun": ("rerun_paper",),
    "model.errors": ("InputError", "SolverError"),
    "model.instance": ("Instance",),
    "model.parts": ("Container", "Item", "Rules"),
}


def __getattr__(name: str) -> object:
    """Names are imported on first use, so that the command line and child processes start quickly."""
    from importlib import import_module

    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = next((home for home, names in _HOMES.items() if name in names), "api")
    return getattr(import_module(f"{__name__}.{home}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
