"""2D layouts as DXF in real units: sheets side by side, with sheets, trim, parts and labels on their own layers."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from typing import Any
from unicodedata import east_asian_width

from packviz.model.errors import InputError
from packviz.model.numbers import Number
from packviz.model.patterns import patterns_of
from packviz.model.result import Result
from packviz.model.rules.cutting import trims_of

_UNIT_CODES = {None: 0, "in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}
_LAYER_COLOURS = {"SHEETS": 8, "TRIM": 9, "PARTS": 7, "LABELS": 3}


def dxf_bytes(results: Sequence[Result]) -> bytes:
    """Each result is a row of sheets; the first sheet's corner is the origin."""
    import ezdxf
    from ezdxf import zoom

    if any(result.instance.dimension != 2 for result in results):
        raise InputError("DXF holds 2D layouts; save a load as GLB or PDF")
    drawing = ezdxf.new("R2010", units=_UNIT_CODES[results[0].instance.unit])
    for layer, colour in _LAYER_COLOURS.items():
        drawing.layers.add(layer, color=colour)
    space = drawing.modelspace()
    rows = [_sheet_sizes(result) for result in results]
    gap = max(side for row in rows for size in row for side in size) / 10
    top, right = max(height for _, height in rows[0]), gap
    ceiling = top
    for result, row in zip(results, rows, strict=True):
        patterns = patterns_of(result.layouts)
        has_repeats = len(patterns) < len(result.layouts)
        names = {index: f"({pattern.title})" for pattern in patterns if has_repeats for index in pattern.layouts}
        x, y = 0 * gap, ceiling - max(height for _, height in row)
        for index, size in enumerate(row):
            _draw_sheet(space, result, index, (x, y), size, names.get(index, ""))
            x += size[0] + gap
        right, ceiling = max(right, x), y - gap
    zoom.window(space, (-float(gap), float(ceiling)), (float(right), float(top + gap)))
    text = io.StringIO()
    drawing.write(text)
    return drawing.encode(text.getvalue())


def _sheet_sizes(result: Result) -> list[tuple[Any, ...]]:
    tick = result.instance.tick
    return [tuple(side * tick for side in result.extent(index)) for index in range(len(result.layouts) or 1)]


def _draw_sheet(
    space: Any, result: Result, index: int, corner: tuple[Number, Number], size: Sequence[Number], pattern: str
) -> None:
    instance, (left, bottom) = result.instance, corner
    _rectangle(space, "SHEETS", left, bottom, *size)
    trims = trims_of(instance.rules, instance.containers[result.layouts[index].container if result.layouts else 0])
    usable = size[0] - trims[0] - trims[1], size[1] - trims[2] - trims[3]
    if any(trims) and min(usable) > 0:
        _rectangle(space, "TRIM", left + trims[0], bottom + trims[2], *usable)
    lettering = float(max(size)) / 60
    title = " ".join([f"{instance.holder.title()} {index + 1}", *filter(None, [*instance.materials[:1], pattern])])
    _text(space, title, float(left + size[0] / 2), float(bottom + size[1]) + 1.5 * lettering, lettering, 0)
    for item, *ticks in result.layouts[index].boxes.tolist() if result.layouts else ():
        x, y, width, height = map(instance.length, ticks)
        _rectangle(space, "PARTS", left + x, bottom + y, width, height)
        label = instance.label(item)
        letters = sum(2 if east_asian_width(letter) in "WF" else 1 for letter in label)
        fitting = min(lettering, float(min(width, height)) / 2, float(max(width, height)) / (letters + 1))
        middle = float(left + x) + float(width) / 2, float(bottom + y) + float(height) / 2
        _text(space, label, *middle, fitting, 90 if height > width else 0)


def _rectangle(space: Any, layer: str, x: Number, y: Number, width: Number, height: Number) -> None:
    left, bottom, right, top = map(float, (x, y, x + width, y + height))
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})


def _text(space: Any, text: str, x: float, y: float, height: float, angle: int) -> None:
    from ezdxf.enums import TextEntityAlignment

    # In DXF text, %%, ^ and \U+ start control codes, and a line end would start a new record.
    plain = re.sub(r"[\x00-\x1f\x7f]+", " ", text[:250]).replace("^", "^ ").replace("\\U+", "\\U+005CU+")
    plain = plain.replace("%", "%%%") if "%%" in plain else plain
    entity = space.add_text(plain, height=height, rotation=angle, dxfattribs={"layer": "LABELS"})
    entity.set_placement((x, y), align=TextEntityAlignment.MIDDLE_CENTER)
