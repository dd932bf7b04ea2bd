"""The one mesh builder: a scene as a single set of coloured faces and lines.

Only faces that can be seen go in, with their light already in their colours. The renderer then needs one draw call and
no lighting, which is what makes thousands of boxes usable without a graphics card.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from packviz.drawing import tiling
from packviz.drawing.loads.colours import piece_colours
from packviz.drawing.overlays import Overlay
from packviz.drawing.scene import Scene
from packviz.drawing.solid.camera import HOME
from packviz.drawing.solid.geometry import SIDES, Mesh, Primitives, faces, fitted, frames, hulls, merged
from packviz.drawing.solid.visible_faces import exposed_sides
from packviz.drawing.step_shapes import MOST_SPACES_IN_3D, largest_rows
from packviz.drawing.surface import Floats
from packviz.drawing.theme import GHOST_FADE, mix, rgb
from packviz.model.grid import Ints
from packviz.model.layout import lows_of, sizes_of

# Light is baked into the colours: it costs nothing to draw, and every renderer gives the same picture.
_LIGHT = np.array([0.80, 0.80, 0.91, 0.91, 0.68, 1.0])
_MOST_BLOCKS, _MOST_CORNERS = 1000, 200
_CORNER = 0.05  # the size of its mark, as a share of the container's mean side


def build_mesh(scene: Scene) -> Mesh:
    theme, layouts = scene.theme, np.array(scene.layouts)
    stretch = 1 + scene.exploded
    places = tiling.origins(
        scene, [0, 1], aisle=0.8 * scene.containers.extents[:, 2].max()
    )  # to see past the nearer ones
    origins = np.column_stack([places * stretch, np.zeros(len(places))])
    rooms = np.hstack([origins, scene.containers.extents * stretch])[layouts]
    groups = _groups(scene)
    cuboids = _cuboids(scene, origins, groups)
    # Near boxes first, as the usual camera sees them: hidden pixels are then skipped.
    order = np.argsort(-(cuboids[:, :3] + cuboids[:, 3:] / 2) @ HOME.basis[2])
    ranks, sides = np.nonzero(_exposed(scene, groups)[order])
    owners = order[ranks]
    floors = faces(fitted(SIDES[4:5, ::-1], rooms), mix(theme.sheet, theme.rule, 0.35))
    # The walls of one container would hide the load of the next.
    walls = faces(fitted(SIDES[:4, ::-1], rooms), theme.sheet) if len(rooms) == 1 else Primitives()
    return Mesh(
        background=theme.background,
        extent=np.array([rooms[:, :3].min(axis=0), (rooms[:, :3] + rooms[:, 3:]).max(axis=0)]),
        room=merged([floors, walls, frames(rooms, mix(theme.rule, theme.muted, 0.6))]),
        boxes=_box_faces(scene, cuboids, owners, sides),
        bold=merged(_bold_lines(scene, origins[scene.layout], cuboids, groups)),
        rooms=rooms,
        cuboids=cuboids,
        owners=owners,
    )


def _groups(scene: Scene) -> Ints:
    """For each piece on show, the number of the block that it moves with when the load is drawn apart."""
    if Overlay.BLOCKS not in scene.drawn:
        return scene.pieces
    ends = [layout.ends + start for layout, start in zip(scene.result.layouts, scene.containers.starts, strict=False)]
    return np.searchsorted(np.concatenate(ends), scene.pieces, side="right")


def _cuboids(scene: Scene, origins: Floats, groups: Ints) -> Floats:
    boxes = scene.result.boxes[scene.pieces]
    lows = lows_of(boxes) + origins[scene.containers.homes[scene.pieces]]
    if scene.exploded and len(boxes):
        _, group, counts = np.unique(groups, return_inverse=True, return_counts=True)
        middles = np.add.reduceat(lows_of(boxes) + sizes_of(boxes) / 2, np.cumsum(counts) - counts) / counts[:, None]
        lows += scene.exploded * middles[group]
    if scene.progress < 1:
        lows[scene.is_newest(scene.pieces)] += scene.slide
    return np.hstack([lows, sizes_of(boxes)])


def _exposed(scene: Scene, groups: Ints) -> NDArray[np.bool_]:
    if not len(scene.pieces):
        return np.zeros((0, 6), np.bool_)
    together = np.full(scene.result.placed, -1)
    together[scene.pieces] = groups if scene.exploded else scene.is_newest(scene.pieces) & (scene.progress < 1)
    starts, layouts = scene.containers.starts, scene.result.layouts
    sides = [exposed_sides(layouts[index], together[starts[index] : starts[index + 1]]) for index in scene.layouts]
    return np.concatenate(sides)[scene.pieces - starts[scene.layouts.start]]


def _box_faces(scene: Scene, cuboids: Floats, owners: Ints, sides: Ints) -> Primitives:
    theme, (palette, shades) = scene.theme, piece_colours(scene, scene.pieces)
    colours = np.array([rgb(colour) for colour in palette], np.float64)[shades[owners]]
    colours *= _LIGHT[sides, None]
    ghosts = scene.is_ghost(scene.pieces)[owners]
    colours[ghosts] += GHOST_FADE * (np.array(rgb(theme.sheet)) - colours[ghosts])
    faded = scene.is_faded(scene.pieces)[owners]
    colours[faded] += 0.8 * (np.array(rgb(theme.sheet)) - colours[faded])
    quads = cuboids[owners, None, :3] + SIDES[sides] * cuboids[owners, None, 3:]
    return Primitives(quads, colours.astype(np.uint8))


def _bold_lines(scene: Scene, origin: Floats, cuboids: Floats, groups: Ints) -> Iterator[Primitives]:
    theme, drawn, step, shift = scene.theme, scene.drawn, scene.step, np.append(origin, np.zeros(3))
    if Overlay.BLOCKS in drawn and len(groups):
        _, firsts, counts = np.unique(groups, return_index=True, return_counts=True)
        if len(firsts) <= _MOST_BLOCKS:
            yield frames(hulls(cuboids, firsts)[(counts > 1) & ~scene.is_ghost(scene.pieces[firsts])], theme.outline)
    if (ghosts := scene.is_ghost(scene.pieces)).any():
        _, firsts = np.unique(groups[ghosts], return_index=True)
        yield frames(hulls(cuboids[ghosts], firsts)[:_MOST_BLOCKS], theme.ghost)
    if step is None or not scene.shows_step:
        return
    if Overlay.SPACES in drawn and step.spaces is not None:
        yield frames(step.spaces[largest_rows(step.spaces, MOST_SPACES_IN_3D)] + shift, theme.space)
    if Overlay.CORNERS in drawn and step.corners is not None:
        # A facet across each corner, seen from both sides.
        corners = step.corners[:_MOST_CORNERS] + shift
        size = _CORNER * np.cbrt(scene.containers.extents[scene.layout].prod(dtype=np.float64))
        facets = (corners[:, None, :3] + np.eye(3) * corners[:, None, 3:] * size)[:, [0, 1, 2, 2]]
        yield faces(np.concatenate([facets, facets[:, ::-1]]), theme.space)
