"""The loading plan, for the person on the dock: a summary, then for each distinct load an overview and its steps.

A step is one wall of a vehicle's load or one layer of a pallet's, or several that are alike, or a part of one that has
many stacks.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import prod
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from packviz.drawing import views
from packviz.drawing.loads.gauges import paint_strip, strip_height
from packviz.drawing.overlays import Overlay
from packviz.drawing.painter import fitted, paint_scene
from packviz.drawing.plans import common
from packviz.drawing.plans.common import Pattern, joined, ticks_text
from packviz.drawing.plans.pages import BODY, SMALL, Pages
from packviz.drawing.scene import Scene
from packviz.drawing.shapes import badge, shortened
from packviz.drawing.solid.camera import HOME, Camera, Projection, framing
from packviz.drawing.solid.foreground import paint_foreground
from packviz.drawing.solid.mesh import build_mesh
from packviz.drawing.solid.vector import paint_mesh
from packviz.drawing.step_shapes import hull
from packviz.drawing.surface import Area, Floats, Font, Paint, Surface, rows
from packviz.drawing.theme import LIGHT, PAPER
from packviz.drawing.tiling import VIEWS
from packviz.model.balance import Balance, balance, is_aboard, rounded_weight, stops_in, support_loads, weight_of_limit
from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Trace, highs_of, items_of, lows_of, sizes_of
from packviz.model.numbers import decimal_text
from packviz.model.parts import Item
from packviz.model.result import Result
from packviz.model.rules import rule_lines
from packviz.model.stowage import cautions, floor_length, is_loaded_from_above, sections
from packviz.model.summary import percent_text
from packviz.model.units import size_text
from packviz.model.words import counted

_NOTE = Font(8, PAPER.muted)
_STACKS_A_STEP = 9
_STEP_HEADER = "", ">Boxes", "Item", "Each, as it stands", "Stacked", ">In", ">Left", ">Up"
_STEP_THEME = replace(PAPER, palette=LIGHT.palette)  # in grey too, the new boxes stand out from the pale ones
_OVERVIEW = frozenset({Overlay.LABELS, Overlay.BALANCE, Overlay.ZONE, Overlay.DOOR, Overlay.AXLES, Overlay.STOPS})
_FROM_THE_OPEN_END = Camera(azimuth=-28, elevation=24)


class _Wording(NamedTuple):
    """A vehicle and a pallet are told in different words."""

    section: str
    far_end: str
    left: str
    near_end: str
    viewpoint: str


_VEHICLE = _Wording("wall", "headboard", "left wall", "door", "as you look in at the door")
_PALLET = _Wording("layer", "back edge", "left edge", "front", "as you stand at the front")


class _LoadingStep(NamedTuple):
    title: str
    stacks: list[Ints]  # box arrays


def write_loading_plan(pages: Pages, results: Sequence[Result]) -> None:
    patterns, instance = common.patterns_of(results), results[0].instance
    pages.new_page("Summary")
    pages.paragraph(pages.title, common.TITLE)
    figures = [("Loads", f"{sum(p.repeats for p in patterns):,}"), *common.cost_figure(results)]
    figures += [("Boxes", common.placed_text(results))]
    if len(results) == 1:
        figures.append(("Volume used", percent_text(results[0].utilisation)))
    if loads := [load for result in results if (load := balance(result.instance, result.boxes))]:
        figures.append(("Weight", rounded_weight(instance, sum(load.weight for load in loads))))
    common.write_figures(pages, figures)
    pages.paragraph(
        " ".join([*_conventions(instance, patterns, bool(loads)), *rule_lines(instance, "job", instance.rules)])
    )
    pages.skip(8)
    common.write_left_out(pages, results)
    _write_loads(pages, patterns)
    for result in results if len(patterns) > 1 else ():  # one load's manifest would say the same again
        placed = [(item, count) for item, count in enumerate(result.placed_counts.tolist()) if count]
        title = joined("Cargo", common.material_of(result))
        _write_manifest(pages, title, result, placed, common.where_used(patterns, result))
    if len(patterns) == 1:
        _write_manifest(pages, "Manifest", patterns[0].result, patterns[0].item_counts)
    for pattern in patterns:
        _write_load(pages, pattern, len(patterns))


def _conventions(instance: Instance, patterns: list[Pattern], is_weighed: bool) -> Iterator[str]:
    if instance.unit:
        yield f"Lengths are in {instance.unit}."
    if is_weighed:
        yield f"Weights are in {instance.weight_unit or 'kg, unless the list named no unit for them'}."
    for words in dict.fromkeys(map(_wording, patterns)):
        yield (
            f"In a {words.section}, sizes are depth × width × height, {words.viewpoint}. In, Left and Up say how far "
            f"a stack starts from the {words.far_end}, from the {words.left} and from the floor."
        )
    if instance.grid.stops.any():
        yield "The last stop is loaded first."
    if any(pattern.container.axles for pattern in patterns):
        yield "Support loads and limits are for the cargo alone: check the limits against your own vehicle's."


def _layout_of(pattern: Pattern) -> Layout:
    return pattern.result.layouts[pattern.layout]


def _wording(pattern: Pattern) -> _Wording:
    return _PALLET if is_loaded_from_above(pattern.result.instance, _layout_of(pattern).container) else _VEHICLE


def _balance_of(pattern: Pattern) -> Balance | None:
    return balance(pattern.result.instance, _layout_of(pattern).boxes)


def _load_figures(pattern: Pattern) -> dict[str, str]:
    instance, layout, load = pattern.result.instance, _layout_of(pattern), _balance_of(pattern)
    used = percent_text(layout.volume / prod(pattern.result.extent(pattern.layout)))
    figures = {"Boxes": f"{len(layout.boxes):,}", "Volume used": used}
    if _wording(pattern) is _VEHICLE:
        figures.update([floor_length(instance, layout.boxes)])
    else:
        figures["Height"] = (
            f"{ticks_text(instance, [highs_of(layout.boxes)[:, 2].max()])} {instance.unit or ''}".rstrip()
        )
    if load:
        figures["Weight"] = weight_of_limit(instance, load.weight, pattern.container.payload)
        for support in support_loads(instance, layout.container, load):
            figures[support.name] = weight_of_limit(instance, support.load, support.limit)
    return figures


def _write_loads(pages: Pages, patterns: list[Pattern]) -> None:
    figures = list(map(_load_figures, patterns))
    names = list(dict.fromkeys(name for each in figures for name in each))
    repeated = any(pattern.repeats > 1 for pattern in patterns)
    table = [
        [str(pattern.number), pattern.stock_name, pattern.size, f"{pattern.repeats:,}" * repeated]
        + [own.get(name, "") for name in names]
        for pattern, own in zip(patterns, figures, strict=True)
    ]
    pages.table("Loads", (">Load", "In", "Size", ">Times", *(f">{name}" for name in names)), table)


def _handling(instance: Instance, item: Item) -> str:
    notes = ["this side up"] if all(order[2] == "z" for order in item.orientations) else []
    return "; ".join([*notes, *rule_lines(instance, "item", replace(item, stop=None))])


def _write_manifest(
    pages: Pages, title: str, result: Result, counts: list[tuple[int, int]], loads: dict[int, str] | None = None
) -> None:
    """In the order of loading: the last stop first."""
    instance, table = result.instance, []
    for index, count in sorted(counts, key=lambda entry: -instance.grid.stops[entry[0]]):
        item = instance.items[index]
        weights = [decimal_text(item.weight * n) if item.weight else "" for n in (1, count)]
        names = str(item.stop or ""), str(index + 1), item.name, item.code, size_text(item.size, instance.unit)
        table.append((*names, f"{count:,}", *weights, _handling(instance, item), loads[index] if loads else ""))
    header = ">Stop", ">#", "Name", "Code", "Size", ">Count", ">Each weighs", ">Weight", "Handling", "Loads"
    pages.table(title, header, table)


def _write_stops(pages: Pages, instance: Instance, layout: Layout) -> None:
    table = []
    for stop in stops_in(instance, layout.boxes):
        off = layout.boxes[instance.grid.stops[items_of(layout.boxes)] == stop]
        taken, rest = balance(instance, off), balance(instance, layout.boxes[is_aboard(instance, layout.boxes, stop)])
        reach = (ticks_text(instance, [end]) for end in (lows_of(off)[:, 0].min(), highs_of(off)[:, 0].max()))
        weights = [rounded_weight(instance, load.weight) if load else "" for load in (taken, rest)]
        supports = [
            "OVER: " * support.is_over + rounded_weight(instance, support.load)
            for support in (support_loads(instance, layout.container, rest) if rest else ())
        ]
        table.append((str(stop), f"{len(off):,}", " to ".join(reach), *weights, *(supports or ["", ""])))
    header = ">Stop", ">Boxes off", ">From the headboard", ">Weight off", ">Left aboard"
    pages.table("Unloading", (*header, ">Front support then", ">Rear support then"), table)


def _balance_text(pattern: Pattern) -> str:
    if (load := _balance_of(pattern)) is None:
        return "No weights were given, so the centre of gravity is not known."
    instance, extent, words = pattern.result.instance, pattern.result.extent(pattern.layout), _wording(pattern)
    places = 0 if max(extent) * instance.tick >= 1000 else 1 if max(extent) * instance.tick >= 100 else 2
    along, across, up = (
        f"{ticks * float(instance.tick):.{places}f} {instance.unit or ''}".rstrip() + f" ({ticks / side:.0%})"
        for ticks, side in zip(load.centre, extent, strict=True)
    )
    return f"Centre of gravity of the cargo: {along} from the {words.far_end}, {across} from the {words.left}, {up} up."


def _steps_of(pattern: Pattern) -> Iterator[_LoadingStep]:
    instance, layout, words = pattern.result.instance, _layout_of(pattern), _wording(pattern)
    found = sections(instance, layout)
    total, done = sum(section.depth for section in found), 0
    for section in found:
        first, done = done + 1, done + section.depth
        name = f"{words.section} {done}" if first == done else f"{words.section}s {first} to {done}"
        stacks = [layout.boxes[stack] for stack in section.stacks]
        parts = np.array_split(np.arange(len(stacks)), -(-len(stacks) // _STACKS_A_STEP))
        for part, chosen in enumerate(parts, 1):
            boxes = np.concatenate([stacks[stack] for stack in chosen])
            stops, load = stops_in(instance, boxes), balance(instance, boxes)
            title = joined(
                f"{name} of {total}" + f", part {part} of {len(parts)}" * (len(parts) > 1),
                f"for stop {', '.join(map(str, stops))}" if stops else "",
                counted(len(boxes), "box"),
                rounded_weight(instance, load.weight) if load else "",
            )
            yield _LoadingStep(title, [stacks[stack] for stack in chosen])


def _write_load(pages: Pages, pattern: Pattern, count: int) -> None:
    result, steps, words = pattern.result, list(_steps_of(pattern)), _wording(pattern)
    boxes = np.concatenate([stack for step in steps for stack in step.stacks])
    ends = np.cumsum([sum(map(len, step.stacks)) for step in steps])
    layout = Layout(_layout_of(pattern).container, boxes, Trace(ends=ends))
    alone, name = replace(result, layouts=(layout,)), f"Load {pattern.number}"
    pages.new_page(name)
    repeat = f": make up {pattern.repeats:,} loads like this" if pattern.repeats > 1 else ""
    pages.paragraph(f"{name} of {count}{repeat}", common.HEADING)
    pages.paragraph(joined(pattern.stock_name, pattern.size, *pattern.rule_notes))
    common.write_figures(pages, list(_load_figures(pattern).items()))
    pages.paragraph(_balance_text(pattern))
    for caution in cautions(result.instance, layout):
        pages.paragraph(caution, BODY._replace(bold=True))
    whole = Scene(alone, overlays=_OVERVIEW, theme=_STEP_THEME if result.instance.grid.stops.any() else PAPER)
    pages.draw(_paint_overview, pages.surface, whole, pages.take(250), words)
    _write_stops(pages, result.instance, layout)
    if count > 1:
        _write_manifest(pages, "Manifest", result, pattern.item_counts)
    for number, step in enumerate(steps, 1):
        if number % 2:
            pages.new_page(name)
        half = pages.body._replace(height=pages.body.height / 2 - 6)
        area = half if number % 2 else half._replace(y=half.bottom + 12)
        scene = Scene(alone, number, overlays=frozenset({Overlay.STOPS}), theme=_STEP_THEME, spotlight=True)
        pages.draw(pages.surface.text, area.x, area.y + 7, f"{name}, {step.title}", Font(12, PAPER.ink, bold=True))
        _write_step(pages, scene, step.stacks, area.inset(0, 18, 0, 0), words)


def _write_step(pages: Pages, scene: Scene, stacks: list[Ints], area: Area, words: _Wording) -> None:
    """A wall is seen large from the door, and a layer from above. The other view goes under the table."""
    instance, regions = scene.result.instance, rows([hull(stack) for stack in stacks], 6)
    large, small = ("front", "top") if words is _VEHICLE else ("top", "front")
    corner = area._replace(width=(0.24 if words is _VEHICLE else 0.18) * area.width)
    flat = Area(corner.right + 4, area.y, 0.44 * area.width - corner.width, area.height)
    pages.draw(_paint_corner_view, pages.surface, scene, corner, _FROM_THE_OPEN_END, words)
    pages.draw(_paint_flat_view, pages.surface, replace(scene, view=large), flat, regions, words)
    pages.flow_in(area.inset(flat.right + 12 - area.x, 0, 0, 0), area.width)
    table = [
        (
            letter,
            f"{len(stack):,}",
            shortened(pages.surface, _stack_name(instance, int(stack[0, 0])), SMALL, 135),
            ticks_text(instance, sizes_of(stack)[0]),
            _stack_text(stack),
            *(ticks_text(instance, [place]) for place in hull(stack)[:3]),
        )
        for letter, stack in zip(ascii_uppercase, stacks, strict=False)
    ]
    pages.table("", _STEP_HEADER, table, SMALL)
    if pages.room.height > 40:
        below = pages.room._replace(y=pages.room.y - 8, height=min(pages.room.height + 8, 140))
        pages.draw(_paint_flat_view, pages.surface, replace(scene, view=small), below, regions, words)


def _stack_name(instance: Instance, item: int) -> str:
    return " ".join(filter(None, [f"#{item + 1}", instance.items[item].code, instance.items[item].name]))


def _stack_text(stack: Ints) -> str:
    counts = zip(hull(stack)[3:] // sizes_of(stack)[0], ("deep", "wide", "high"), strict=True)
    return ", ".join(f"{count} {way}" for count, way in counts if count > 1)


def _paint_overview(surface: Surface, scene: Scene, area: Area, words: _Wording) -> None:
    """The supports' loads stand among the figures above it, so its strip has the key alone."""
    keyed = replace(scene, overlays=scene.overlays - {Overlay.AXLES})
    left, key = area._replace(width=0.42 * area.width), strip_height(keyed)
    _paint_corner_view(surface, scene, left.inset(0, 0, 0, key), HOME, words)
    paint_strip(surface, keyed, left._replace(y=left.bottom - key - 8, height=key))
    views.paint_views(surface, views.arrange(scene, area.inset(left.width, 0, 0, 0)))


def _paint_corner_view(surface: Surface, scene: Scene, area: Area, camera: Camera, words: _Wording) -> None:
    mesh = build_mesh(scene)
    projection = Projection.of(framing(camera, mesh.extent, area), mesh.extent, area)
    paint_mesh(surface, mesh, projection, PAPER)
    paint_foreground(surface, scene, mesh, projection, captions=False)
    x, y = projection.points(mesh.extent[1] * (1, 0.5, 0))[0]
    surface.text(x + 4, y + 10, words.near_end.capitalize(), _NOTE)


def _paint_flat_view(surface: Surface, scene: Scene, area: Area, stacks: Floats, words: _Wording) -> None:
    transform, view = fitted(scene, area.inset(0, 12, 0, 0), margin=2), VIEWS[scene.view]
    paint_scene(surface, scene, transform, captions=False)
    frame = transform.area(0, 0, *scene.containers.extents[0, view.axes])
    title = f"From above, {words.near_end} on the right" if scene.view == "top" else f"From the {words.near_end}"
    surface.text(frame.x, frame.y - 7, title, _NOTE)
    lows, sizes = stacks[:, :3], stacks[:, 3:]
    rects = transform.rects(np.hstack([lows[:, view.axes], sizes[:, view.axes]]))
    _paint_letters(surface, rects, (lows + sizes)[:, view.depth])


def _paint_letters(surface: Surface, rects: Floats, nearness: Floats) -> None:
    """A stack's letter, unless another stack stands in front of it."""
    font, style = Font(8, "#ffffff", bold=True), Paint(PAPER.ink, "#ffffff", 0.6)
    for number, (x, y) in enumerate((rects[:, :2] + rects[:, 2:] / 2).tolist()):
        if not any(Area(*nearer).holds(x, y) for nearer in rects[nearness > nearness[number]]):
            badge(surface, x, y, ascii_uppercase[number], font, style)
