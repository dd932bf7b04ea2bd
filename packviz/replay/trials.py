"""A look-ahead as the page's data: its trial finishes, each with its words and a picture."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from packviz.drawing.scene import Scene
from packviz.drawing.search.thumbnails import Thumbnail, common_size, paint_thumbnail, thumbnail_of
from packviz.drawing.search.view import CheckedTrial, RoundView
from packviz.drawing.surface import Area
from packviz.model.layout import Trace
from packviz.model.result import Result
from packviz.replay.pictures import Pictures
from packviz.replay.recording import Call, RecordingSurface
from packviz.replay.views import RecordedLoad

_SIDE, _MARGIN = 380, 3  # pixels; one picture serves as the small card and, enlarged, in the pane


def record_round(pictures: Pictures, result: Result, shown: RoundView, most: int) -> dict[str, Any]:
    """The best trials, at least `most` if there are so many, and also those with a tag, such as the greedy choice."""
    found = shown.round
    trials = [trial for place, trial in enumerate(found.trials) if place < most or trial.tag][: 2 * most]
    checked = [layout for trial in trials if (layout := shown.layout_of(trial))]
    if result.instance.dimension == 2:
        view, numbers = _record_sheets(pictures, [thumbnail_of(trial, found.kind) for trial in checked], result)
    else:
        scenes = [_load_scene(trial) for trial in checked]
        solid = RecordedLoad(pictures, scenes[0], alone=False, series="trials")
        view, numbers = solid.data(), [solid.record(scene) for scene in scenes]
    plain, count = pictures.plain, max(found.trial_count, len(found.trials))
    caption = f"{count:,} trial finishes" if count > 1 else "1 trial finish"
    return {
        "caption": f"{len(trials)} of {caption}" if len(trials) < count else caption,
        "sentence": plain(found.sentence),
        "view": view,
        "trials": [
            {
                "label": plain(trial.label),
                "value": plain(trial.text),
                "tag": plain(trial.tag),
                "verdict": trial.verdict.value,
                "reason": plain(trial.reason),
                "pictures": own,
            }
            for trial, own in zip(trials, numbers, strict=True)
        ],
    }


def _record_sheets(
    pictures: Pictures, thumbnails: Sequence[Thumbnail], result: Result
) -> tuple[dict[str, Any], list[list[int]]]:
    """A view, and each trial's pictures in it. All are at one scale."""
    width, height = common_size(thumbnails)
    scale = _SIDE / max(width, height)
    area = Area(_MARGIN, _MARGIN, width * scale, height * scale)

    def paint(thumbnail: Thumbnail, scene: Scene) -> list[Call]:
        surface = RecordingSurface()
        paint_thumbnail(surface, thumbnail, area, scale, scene.theme)
        return surface.calls

    plain = Scene(result, overlays=frozenset())
    numbers = [[pictures.record("trials", partial(paint, thumbnail), plain)] for thumbnail in thumbnails]
    return {"sizes": [[math.ceil(area.right + _MARGIN), math.ceil(area.bottom + _MARGIN)]]}, numbers


def _load_scene(trial: CheckedTrial) -> Scene:
    """A load that can be turned. What was in place before the trial is pale, and the move that it tried is a ghost."""
    result = trial.result
    if len(result.layouts) != 1:
        return Scene(result, overlays=frozenset())
    steps = Trace(ends=np.unique([trial.settled or result.placed, result.placed]))
    result = replace(result, layouts=(replace(result.layouts[0], trace=steps),))
    ghosts = None if trial.marked is None else result.boxes[trial.marked]
    return Scene(result, overlays=frozenset(), ghosts=ghosts, spotlight=True)
