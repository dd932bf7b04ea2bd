"""One layout of a saved run. What is read here goes on to compiled code, so every number is checked."""

from __future__ import annotations

import math
from decimal import Decimal
from typing import Any

import numpy as np

from packviz.formats.fields import fields_of, list_at, text_at, whole_at
from packviz.formats.native.reported import settings_at
from packviz.formats.source import quoted, storable
from packviz.model.errors import InputError
from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Trace, highs_of


def layout_data(layout: Layout) -> dict[str, Any]:
    trace = layout.trace
    return {
        "container": layout.container,
        "boxes": layout.boxes.ravel(),
        "solver": trace.solver,
        "settings": trace.settings,
        "ends": trace.ends,
        "notes": {str(step): note for step, note in trace.notes.items()},
        "record": trace.record,
        "height": trace.height,
    }


def layout_of(instance: Instance, data: Any) -> Layout:
    fields, columns = fields_of(data), 1 + 2 * instance.dimension
    container = whole_at(fields, "container")
    if not 0 <= container < len(instance.containers):
        raise InputError(f"there is no container {container}")
    boxes = _array(fields, "boxes")
    if not len(boxes) or len(boxes) % columns:
        raise InputError(f"'boxes' must hold {columns} numbers for each piece")
    boxes = boxes.reshape(-1, columns)
    ends = None if fields.get("ends") is None else _array(fields, "ends")
    if ends is not None and (not len(ends) or ends[-1] != len(boxes) or (np.diff(ends, prepend=0) < 1).any()):
        raise InputError("'ends' must rise to the number of pieces")
    grid = instance.grid
    height = None if fields.get("height") is None else whole_at(fields, "height")
    top = int(highs_of(boxes)[:, 1].max()) - grid.near[container, 1] + grid.kerf
    if height is not None and (instance.goal != "strip" or not top <= height < 2**40):
        raise InputError("'height' does not fit the layout")
    if instance.goal == "strip" and top > grid.containers[container, 1] + grid.kerf:
        raise InputError("the layout is higher than all its pieces end to end")
    notes = _notes(fields_of(_plain(fields.get("notes", {}))), len(boxes if ends is None else ends))
    record = fields_of(_plain(fields.get("record", {})))
    return Layout(container, boxes, Trace(text_at(fields, "solver"), settings_at(fields), ends, notes, record, height))


def _array(fields: dict[str, Any], key: str) -> Ints:
    values = list_at(fields, key)
    if not set(map(type, values)) <= {int} or (values and not 0 <= min(values) <= max(values) < 2**40):
        raise InputError(f"{key!r} must hold whole numbers from 0 to 2^40")
    return np.array(values, np.int64)


def _notes(stated: dict[str, Any], step_count: int) -> dict[int, dict[str, Any]]:
    for step, note in stated.items():
        if not (step.isdecimal() and len(step) < 10 and int(step) < step_count):
            raise InputError(f"there is a note for step {quoted(step)}, which the layout does not have")
        scores = fields_of(fields_of(note).get("scores", {}))
        if not all(score is None or isinstance(score, int | float) for score in scores.values()):
            raise InputError(f"the scores of step {step} must be numbers")
        # JSON has no infinity, so such a score was saved as null.
        scores.update({name: math.nan for name, score in scores.items() if score is None})
    return {int(step): note for step, note in stated.items()}


def _plain(value: Any) -> Any:
    """A solver's own data, with the floats that it saved."""
    if isinstance(value, dict):
        return {storable(key): _plain(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_plain(entry) for entry in value]
    if isinstance(value, int) and abs(value) >= 2**64:
        raise InputError("a recorded number is too large")
    if isinstance(value, str):
        return storable(value)
    return float(value) if isinstance(value, Decimal) else value
