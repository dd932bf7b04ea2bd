"""The command line: one module a command. Each imports the heavy parts only once it runs."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import Annotated

import typer

import packviz
from packviz.cli import bench, check, compare, convert, fetch, files, generate, paper, solve, solvers, terminal, window
from packviz.cli.options import with_groups
from packviz.model.errors import InputError, SolverError

_COMMANDS: dict[str, Callable[..., None]] = {
    "open": window.command,
    "solve": solve.command,
    "compare": compare.command,
    "convert": convert.command,
    "check": check.command,
    "solvers": solvers.command,
    "bench": bench.command,
    "paper": paper.command,
    "generate": generate.command,
    "fetch": fetch.command,
}

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _name, _command in _COMMANDS.items():
    app.command(_name)(with_groups(_command))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"packviz {packviz.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    """Solve rectangle packing and container loading problems, and watch every decision.

    With no command, or with only files, the window opens.
    """


def main(arguments: Sequence[str] | None = None) -> None:
    """Exits with 0 when done, 1 for an invalid layout or a failed solver, and 2 for bad input or usage."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if arguments is None and sys.platform == "win32":
        words = files.with_wildcards_expanded(words)
    if not words or words[0] not in (*_COMMANDS, "-h", "--help", "--version"):
        words.insert(0, "open")
    terminal.prepare_streams()
    try:
        app(words, prog_name="packviz")
    except InputError as error:
        terminal.fail(str(error), 2)
    except SolverError as error:
        terminal.fail(str(error), 1)
    except MemoryError:
        terminal.fail("there is not enough memory for this job", 2)
    except OSError as error:
        terminal.fail(f"{error.filename or 'input or output'}: {error.strerror or error}", 2)
