"""The loading plan: a summary, then for each distinct load its manifest, its balance and its steps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import prod
from string import ascii_uppercase

import numpy as np

from packviz.drawing import views
from packviz.drawing.overlays import Overlay
from packviz.drawing.painter import fitted, paint_scene
from packviz.drawing.plans import common
from packviz.drawing.plans.common import Pattern, joined, ticks_text
from packviz.drawing.plans.pages import SMALL, Pages
from packviz.drawing.plans.stacks import loading_order, steps_of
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
from packviz.model.balance import Balance, balance, imbalance
from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Trace, sizes_of
from packviz.model.numbers import decimal_text
from packviz.model.parts import Item
from packviz.model.result import Result
from packviz.model.rules import rule_lines
from packviz.model.summary import percent_text
from packviz.model.units import size_text, weight_text
from packviz.model.words import counted

_NOTE = Font(8, PAPER.muted)
_STEP_HEADER = "", ">Boxes", "Item", "Each, as it stands", "Stacked", ">In", ">Left", ">Up"
_STEP_THEME = replace(PAPER, palette=LIGHT.palette)  # in grey too, the new boxes stand out from the pale ones
_FROM_THE_DOOR = Camera(azimuth=-28, elevation=24)


def write_loading_plan(pages: Pages, results: Sequence[Result]) -> None:
    patterns, instance = common.patterns_of(results), results[0].instance
    pages.new_page("Summary")
    pages.paragraph(pages.title, common.TITLE)
    figures = [("Containers", f"{sum(p.repeats for p in patterns):,}"), *common.cost_figure(results)]
    figures += [("Boxes", common.placed_text(results))]
    if len(results) == 1:
        figures.append(("Volume used", percent_text(results[0].utilisation)))
    if loads := [load for result in results if (load := balance(result.instance, result.boxes))]:
        figures.append(("Weight", weight_text(sum(load.weight for load in loads), instance.weight_unit)))
    common.write_figures(pages, figures)
    pages.paragraph(
        (f"Lengths are in {instance.unit}. " if instance.unit else "")
        + (f"Weights are in {instance.weight_unit or 'kg, unless the list named no unit for them'}. " if loads else "")
        + "Sizes are depth × width × height, as you look in at the door. In the steps, In, Left and Up say how far a "
        + "stack starts from the far end, from the left wall and from the floor. "
        + " ".join(rule_lines(instance, "job", instance.rules))
    )
    pages.skip(8)
    common.write_left_out(pages, results)
    _write_loads(pages, patterns)
    for result in results:
        placed = [(item, count) for item, count in enumerate(result.placed_counts.tolist()) if count]
        title = joined("Cargo", common.material_of(result))
        _write_manifest(pages, title, result, placed, common.where_used(patterns, result))
    for pattern in patterns:
        _write_load(pages, pattern, len(patterns))


def _balance_of(pattern: Pattern) -> Balance | None:
    return balance(pattern.result.instance, pattern.result.layouts[pattern.layout].boxes)


def _weight_text(pattern: Pattern) -> str:
    if (load := _balance_of(pattern)) is None:
        return ""
    payload, unit = pattern.container.payload, pattern.result.instance.weight_unit
    if payload is None:
        return weight_text(load.weight, unit)
    return f"{decimal_text(load.weight)} of {weight_text(payload, unit)}"


def _write_loads(pages: Pages, patterns: list[Pattern]) -> None:
    table = []
    for pattern in patterns:
        layout = pattern.result.layouts[pattern.layout]
        used = percent_text(layout.volume / prod(pattern.result.extent(pattern.layout)))
        counts = f"{pattern.repeats:,}", f"{len(layout.boxes):,}"
        table.append((str(pattern.number), pattern.stock_name, pattern.size, *counts, used, _weight_text(pattern)))
    header = ">Load", "Container", "Inside size", ">Containers", ">Boxes in each", ">Volume used", ">Weight"
    pages.table("Loads", header, table)


def _handling(instance: Instance, item: Item) -> str:
    notes = ["this side up"] if all(order[2] == "z" for order in item.orientations) else []
    return "; ".join([*notes, *rule_lines(instance, "item", item)])


def _write_manifest(
    pages: Pages, title: str, result: Result, counts: list[tuple[int, int]], loads: dict[int, str] | None = None
) -> None:
    instance, table = result.instance, []
    for index, count in counts:
        item = instance.items[index]
        weights = [decimal_text(item.weight * n) if item.weight else "" for n in (1, count)]
        size, places = size_text(item.size, instance.unit), loads[index] if loads else ""
        table.append(
            (str(index + 1), item.name, item.code, size, f"{count:,}", *weights, _handling(instance, item), places)
        )
    pages.table(title, (">#", "Name", "Code", "Size", ">Count", ">Each weighs", ">Weight", "Handling", "Loads"), table)


def _balance_text(pattern: Pattern) -> str:
    if (load := _balance_of(pattern)) is None:
        return "No weights were given, so the centre of gravity is not known."
    instance, extent = pattern.result.instance, pattern.result.extent(pattern.layout)
    places = 0 if max(extent) * instance.tick >= 1000 else 1 if max(extent) * instance.tick >= 100 else 2
    along, across, up = (
        f"{ticks * float(instance.tick):.{places}f} {instance.unit or ''}".rstrip() + f" ({ticks / side:.0%})"
        for ticks, side in zip(load.centre, extent, strict=True)
    )
    centre = f"Centre of gravity of the cargo: {along} from the far end, {across} from the left wall, {up} up."
    return f"{centre} {imbalance(load, extent)}".rstrip()


def _write_load(pages: Pages, pattern: Pattern, count: int) -> None:
    result, boxes = pattern.result, loading_order(pattern.result, pattern.layout)
    steps = steps_of(boxes)
    trace = Trace(ends=np.array([stacks[-1].stop for stacks in steps]))
    alone = replace(result, layouts=(Layout(result.layouts[pattern.layout].container, boxes, trace),))
    name, weight = f"Load {pattern.number}", _weight_text(pattern)
    pages.new_page(name)
    repeat = f": pack {pattern.repeats:,} containers like this" if pattern.repeats > 1 else ""
    pages.paragraph(f"{name} of {count}{repeat}", common.HEADING)
    boxes_text = f"{counted(len(boxes), 'box')} in {counted(len(steps), 'step')}"
    pages.paragraph(
        joined(pattern.stock_name, pattern.size, boxes_text, weight and f"weight {weight}", *pattern.rule_notes)
    )
    pages.paragraph(_balance_text(pattern))
    whole = Scene(alone, overlays=frozenset({Overlay.LABELS, Overlay.BALANCE}), theme=PAPER)
    pages.draw(_paint_overview, pages.surface, whole, pages.take(280))
    _write_manifest(pages, "Manifest", result, pattern.item_counts)
    for number, stacks in enumerate(steps, 1):
        if number % 2:
            pages.new_page(name)
        half = pages.body._replace(height=pages.body.height / 2 - 6)
        area = half if number % 2 else half._replace(y=half.bottom + 12)
        scene = Scene(alone, number, overlays=frozenset(), theme=_STEP_THEME, spotlight=True)
        _write_step(pages, f"{name}, step {number} of {len(steps)}", scene, [boxes[stack] for stack in stacks], area)


def _write_step(pages: Pages, title: str, scene: Scene, stacks: list[Ints], area: Area) -> None:
    instance, regions = scene.result.instance, rows([hull(stack) for stack in stacks], 6)
    corner = Area(area.x, area.y + 16, 0.27 * area.width, area.height - 16)
    door = Area(corner.right + 4, corner.y, 0.2 * area.width, corner.height)
    pages.draw(pages.surface.text, area.x, area.y + 7, title, Font(12, PAPER.ink, bold=True))
    pages.draw(_paint_corner_view, pages.surface, scene, corner, _FROM_THE_DOOR)
    pages.draw(_paint_flat_view, pages.surface, replace(scene, view="front"), door, regions)
    pages.flow_in(area.inset(door.right + 12 - area.x, 0, 0, 0), area.width)
    table = [
        (
            letter,
            f"{len(stack):,}",
            shortened(pages.surface, f"#{stack[0, 0] + 1} {instance.items[stack[0, 0]].name}".rstrip(), SMALL, 130),
            ticks_text(instance, sizes_of(stack)[0]),
            _stack_text(stack),
            *(ticks_text(instance, [place]) for place in hull(stack)[:3]),
        )
        for letter, stack in zip(ascii_uppercase, stacks, strict=False)
    ]
    pages.table("", _STEP_HEADER, table, SMALL)
    if pages.room.height > 40:
        top = pages.room._replace(y=pages.room.y - 8, height=min(pages.room.height + 8, 140))
        pages.draw(_paint_flat_view, pages.surface, scene, top, regions)


def _stack_text(stack: Ints) -> str:
    counts = zip(hull(stack)[3:] // sizes_of(stack)[0], ("deep", "wide", "high"), strict=True)
    return ", ".join(f"{count} {way}" for count, way in counts if count > 1)


def _paint_overview(surface: Surface, scene: Scene, area: Area) -> None:
    _paint_corner_view(surface, scene, area._replace(width=0.48 * area.width), HOME)
    views.paint_views(surface, views.arrange(scene, area.inset(0.48 * area.width, 0, 0, 0)))


def _paint_corner_view(surface: Surface, scene: Scene, area: Area, camera: Camera) -> None:
    mesh = build_mesh(scene)
    projection = Projection.of(framing(camera, mesh.extent, area), mesh.extent, area)
    paint_mesh(surface, mesh, projection, PAPER)
    paint_foreground(surface, scene, mesh, projection, captions=False)
    x, y = projection.points(mesh.extent[1] * (1, 0.5, 0))[0]
    surface.text(x + 4, y + 10, "Door", _NOTE)


def _paint_flat_view(surface: Surface, scene: Scene, area: Area, stacks: Floats) -> None:
    transform, axes = fitted(scene, area.inset(0, 12, 0, 0), margin=2), VIEWS[scene.view].axes
    paint_scene(surface, scene, transform, captions=False)
    frame = transform.area(0, 0, *scene.containers.extents[0, axes])
    surface.text(
        frame.x, frame.y - 7, "From above, door on the right" if scene.view == "top" else "From the door", _NOTE
    )
    _paint_letters(surface, transform.rects(np.hstack([stacks[:, :3][:, axes], stacks[:, 3:][:, axes]])))


def _paint_letters(surface: Surface, rects: Floats) -> None:
    """A stack's letter, unless a later stack stands in front of it."""
    font, style = Font(8, "#ffffff", bold=True), Paint(PAPER.ink, "#ffffff", 0.6)
    for number, (x, y) in enumerate((rects[:, :2] + rects[:, 2:] / 2).tolist()):
        if not any(Area(*later).holds(x, y) for later in rects[number + 1 :]):
            badge(surface, x, y, ascii_uppercase[number], font, style)
