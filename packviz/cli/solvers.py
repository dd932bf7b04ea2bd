from __future__ import annotations

from typing import TYPE_CHECKING

from packviz.cli import terminal
from packviz.cli.options import Plugins

if TYPE_CHECKING:
    from packviz.solvers.spec import Parameter


def command(plugins: Plugins = None) -> None:
    """List the solvers, what each supports, and its settings."""
    from packviz.cli.choosing import load_plugins
    from packviz.solvers import registry

    load_plugins(plugins)
    for group in dict.fromkeys(solver.group for solver in registry.solvers()):
        terminal.say(group, style="bold underline")
        for solver in (solver for solver in registry.solvers() if solver.group == group):
            flat = 2 in solver.dimensions
            dimensions = " and ".join(f"{dimension}D" for dimension in solver.dimensions)
            rules = ["rotation", *(["kerf", "trim"] if flat else []), *sorted(solver.rules)]
            terminal.say(f"\n{solver.name}", style="bold")
            terminal.say(f"  {solver.summary}")
            terminal.say(f"  {dimensions}; goals: fill, {'strip, ' * flat}bins; rules: {', '.join(rules)}")
            for parameter in solver.parameters:
                terminal.say(f"  --set {_described(parameter)}")
        terminal.say("")


def _described(parameter: Parameter) -> str:
    default = str(parameter.default).lower() if isinstance(parameter.default, bool) else parameter.default
    choices = f" ({', '.join(parameter.choices)})" if parameter.choices else ""
    return f"{parameter.name}={default}{choices}  {parameter.help}".rstrip()
