"""Writing results and traces."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import msgspec
import numpy as np

from packviz.formats.json_text import to_json
from packviz.formats.native.instance import instance_data, version_needed
from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import placements_of
from packviz.model.patterns import patterns_of
from packviz.model.result import Result
from packviz.model.step import Step

FORMAT, VERSION = "packviz-result", 2


def results_json(results: Sequence[Result], as_list: bool = False) -> bytes:
    """One result is an object unless `as_list`; several are a list."""
    documents = [_result_data(result) for result in results]
    return to_json(documents if as_list or len(documents) != 1 else documents[0]) + b"\n"


def _result_data(result: Result) -> dict[str, Any]:
    instance, patterns = result.instance, patterns_of(result.layouts)
    written = {  # a layout that is repeated is encoded once
        layout: msgspec.Raw(to_json({"container": layout.container, "placements": _placements(layout.boxes, instance)}))
        for layout in dict.fromkeys(result.layouts)
    }
    return {
        "format": FORMAT,
        "version": version_needed(instance),
        "solver": result.solver,
        "settings": result.settings,
        "seed": result.seed,
        "seconds": round(result.seconds, 4),
        **({} if result.effort is None else {"effort": result.effort, "threads": result.threads}),
        "utilisation": result.utilisation,
        **({"height": result.height} if instance.goal == "strip" else {}),
        **({} if result.size is None else {"size": result.size}),
        "objective": result.objective,
        "bound": result.bound,
        "optimal": bool(result.optimal),
        "finished": result.finished,
        "instance": instance_data(instance),
        "layouts": [written[layout] for layout in result.layouts],
        **({"patterns": [pattern._asdict() for pattern in patterns]} if len(patterns) < len(result.layouts) else {}),
        "unplaced": [entry._asdict() for entry in result.unplaced],
    }


def _placements(boxes: Ints, instance: Instance) -> list[dict[str, Any]]:
    return [{"item": item, "position": at, "size": size} for item, at, size in placements_of(boxes, instance)]


def trace_lines(result: Result, steps: Iterable[Step]) -> Iterator[bytes]:
    """One line for each step, with its line end."""
    instance = result.instance
    for step in steps:
        line = {
            "step": step.number,
            "layout": step.layout,
            "placements": _placements(step.boxes, instance),
            "sentence": step.sentence,
            "scores": step.scores,
        }
        for key, rows in (("spaces", step.spaces), ("skyline", step.skyline)):
            if rows is not None:
                line[key] = [list(map(instance.length, row)) for row in np.asarray(rows).tolist()]
        if step.finishes:
            line["trials"] = [
                {"placements": _placements(boxes, instance), "finish": _placements(rest, instance), "ahead": ahead}
                for boxes, rest, ahead in step.finishes
            ]
        yield to_json(line) + b"\n"
