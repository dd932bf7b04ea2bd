"""What a plug-in says of its search, as rounds of trials.

A look-ahead is kept in the note of the step that it decided, and any other round goes to the recorder.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from math import prod
from typing import Any

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import sizes_of
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.solvers.events import Packing
from packviz.solvers.task import Task

Data = Mapping[str, Any]
_BYTES_FOR_A_BOX = 250


def take(task: Task, before: Callable[[], Packing], answer: Data) -> Data | None:
    """Returns a look-ahead, and records anything else."""
    data = {**answer["round"], **code_in(answer)}
    if data["kind"] == RoundKind.LOOK_AHEAD:
        return data
    title = data["title"] or data["kind"].capitalize()
    task.record(title, lambda: _round(task, before().boxes, data), size=_BYTES_FOR_A_BOX * size_of(data))
    return None


def code_in(answer: Data) -> Data:
    return {key: answer[key] for key in ("line", "values") if key in answer}


def size_of(data: Data) -> int:
    return sum(len(each["boxes"]) for attempt in data["attempts"] for each in (attempt, *attempt["parents"]))


def round_of(task: Task, packing: Packing, index: int) -> Round | None:
    data = packing.notes.get(index, {}).get("tried")
    return _round(task, packing.before(index), data) if data else None


def _round(task: Task, before: Ints, data: Data) -> Round:
    kind = RoundKind(data["kind"])
    trials = [_trial(task, before, kind, attempt, f"Trial {n}") for n, attempt in enumerate(data["attempts"], 1)]
    if kind is not RoundKind.RESTARTS:
        # Whether more is better is the plug-in's own matter, so only fills are sorted.
        by_fill = all(attempt["value"] is None for attempt in data["attempts"])
        trials.sort(key=lambda trial: (trial.verdict is Verdict.DROPPED, -trial.value * by_fill))
    kept = [place for place, trial in enumerate(trials) if trial.verdict is Verdict.KEPT]
    if len(kept) == 1 and kind is not RoundKind.MOVE:
        trials[kept[0]] = replace(trials[kept[0]], verdict=Verdict.BEST)
    values = {int(line): text for line, text in data.get("values", {}).items()}
    title = data["title"] or kind.capitalize()
    return Round(kind, title, data["sentence"], data["measure"], tuple(trials), line=data.get("line"), values=values)


def _trial(task: Task, before: Ints, kind: RoundKind, attempt: Data, label: str) -> Trial:
    boxes = np.concatenate([before, np.array(attempt["boxes"], np.int64).reshape(-1, before.shape[1])])
    fill = 100 * int(sizes_of(boxes).prod(axis=1).sum()) / prod(task.size)
    value, text = (fill, f"{fill:.1f}%") if attempt["value"] is None else (attempt["value"], f"{attempt['value']:g}")
    marked = np.arange(len(before), len(boxes))[:1] if kind is RoundKind.LOOK_AHEAD else None
    layout = partial(TrialLayout, replace(task, solver="").layouts(Packing(boxes)), len(before), marked)
    verdict = Verdict.KEPT if attempt["kept"] else Verdict.DROPPED
    reason = attempt["reason"] or f"{verdict.capitalize()}, at {text}."
    parents = tuple(_trial(task, before, kind, parent, "Parent") for parent in attempt["parents"])
    return Trial(attempt["label"] or label, value, text, verdict, reason, layout, parents)
