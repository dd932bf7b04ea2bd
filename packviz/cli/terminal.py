"""Answers go to standard output, and all else to standard error. No text is ever read as markup."""

from __future__ import annotations

import contextlib
import io
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NoReturn

from rich.console import Console

if TYPE_CHECKING:
    from rich.progress import Progress

_PIPE_WIDTH = 240
_ERROR_ICON = 0x10  # MB_ICONERROR
# A name in a file must not be able to steer the terminal.
_CONTROLS = {code: "\N{REPLACEMENT CHARACTER}" for code in (*range(32), *range(127, 160)) if chr(code) not in "\n\t"}

_messages = Console(stderr=True, markup=False, highlight=False, emoji=False)


def prepare_streams() -> None:
    """Under `pythonw` there are no streams, so all that is printed goes nowhere. Elsewhere no letter stops a print."""
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8", errors="replace"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: str, *, aside: bool = False, style: str | None = None) -> None:
    _console(aside).print(text.translate(_CONTROLS), style=style, soft_wrap=True)


def warn(text: str) -> None:
    say(f"Warning: {text}", aside=True, style="yellow")


def fail(text: str, status: int) -> NoReturn:
    say(f"Error: {text}", aside=True, style="red")
    if sys.platform == "win32" and sys.__stderr__ is None:  # started with no console, so nobody saw that
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, text, "packviz", _ERROR_ICON)
    sys.exit(status)


def emit(data: bytes) -> None:
    """Bytes for another program, whatever the terminal's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.write(data if data.endswith(b"\n") else data + b"\n")
    sys.stdout.buffer.flush()


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], *, aside: bool = False) -> None:
    from rich import box
    from rich.table import Table
    from rich.text import Text

    drawn = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in headings:
        drawn.add_column(Text(heading.translate(_CONTROLS)), overflow="fold")
    for row in rows:
        drawn.add_row(*(Text(str(cell).translate(_CONTROLS)) for cell in row))
    _console(aside).print(drawn)


@contextlib.contextmanager
def progress(*, counted: bool) -> Iterator[Progress]:
    """Bars, or spinners, that show on a terminal only and leave nothing behind."""
    from rich import progress as bars

    label = bars.TextColumn("{task.description}", markup=False)
    middle = (label, bars.BarColumn(), bars.MofNCompleteColumn()) if counted else (bars.SpinnerColumn(), label)
    hidden = not _messages.is_terminal
    shown = bars.Progress(*middle, bars.TimeElapsedColumn(), console=_messages, transient=True, redirect_stdout=False)
    with contextlib.nullcontext() if hidden else shown:
        yield shown


@contextlib.contextmanager
def busy(text: str) -> Iterator[None]:
    with progress(counted=False) as spinners:
        spinners.add_task(text.translate(_CONTROLS))
        yield


def _console(aside: bool) -> Console:
    if aside:
        return _messages
    return Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else _PIPE_WIDTH)
