"""A pane's state in a line of words."""

from __future__ import annotations

import re
from collections.abc import Callable

from packviz.model.result import Result
from packviz.model.summary import headline, objective_text
from packviz.ui.state.solving import Phase
from packviz.ui.state.track import Track

_LONGEST_SHORT_TITLE = 22


def capital(text: str) -> str:
    """A name of one letter is a symbol, and keeps its case."""
    return text if len(text) < 2 else text[0].upper() + text[1:]


def seconds_text(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 0.1 else f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.1f} s"


def place_text(track: Track) -> str:
    return f"{'Cut' if track.cutting else 'Step'} {track.position:,} of {track.length:,}"


def short_title(track: Track) -> str:
    """`Name (seed 1)` for `Name: what it does (seed 1)`; a long title with no such part gives way to the name."""
    if (solver := track.solver) and ": " not in solver.title and len(solver.title) > _LONGEST_SHORT_TITLE:
        return track.title.replace(solver.title, solver.name.upper())
    return re.sub(r": [^(]*", " ", track.title, count=1).strip()


def brief(result: Result) -> str:
    return objective_text(result) + ", optimal" * result.optimal


def status_text(track: Track, sum_up: Callable[[Result], str] = headline) -> str:
    phase, result = track.phase, track.result
    if track.chosen is not None:
        return f"A trial, {track.chosen.label}: {sum_up(result)}"
    if phase is Phase.SOLVING:
        news = sum_up(result) if result.finished else ""
        return " · ".join(filter(None, [f"Solving, {track.seconds:.1f} s", news, track.remark]))
    if phase is Phase.DONE or (phase is Phase.BY_HAND and result.layouts):
        return capital(sum_up(result))
    if phase is Phase.STOPPED and result.layouts:
        return f"Stopped at {sum_up(result)}"
    if phase is Phase.COMPILING and result.layouts:
        return "Compiling the rest of this solver, only this once…"
    if phase is Phase.BY_HAND:
        return "Drag a piece onto the sheet"
    return phase.value + "…" * (track.busy or phase is Phase.WAITING)


def waiting_text(track: Track) -> str:
    """What to say in the middle of an empty pane."""
    if track.phase is Phase.COMPILING and not track.result.layouts:
        return "Compiling this solver for your machine.\nThat happens only once."
    if track.phase is Phase.SOLVING and not track.result.layouts and track.seconds > 0.5:
        return "Looking for a first layout…"
    return ""
