import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from packviz.drawing.overlays import Overlay
from packviz.drawing.scene import Scene
from packviz.drawing.solid.camera import HOME, STANDARD_VIEWS, Camera, Projection, framing
from packviz.drawing.solid.geometry import EDGES, SIDES, fitted, normals
from packviz.drawing.solid.mesh import build_mesh
from packviz.drawing.solid.vector import drawing_ranks, unhidden_parts
from packviz.drawing.solid.visible_faces import exposed_sides
from packviz.drawing.surface import Area
from packviz.model.layout import Layout
from tests.drawing.samples import cubes, load, load_step

AREA = Area(0, 0, 400, 300)


def scattered(seed):
    """Boxes at random in a small room, and the room as voxels that hold the number of their box."""
    chance, voxels, rows = random.Random(seed), np.full((8, 8, 8), -1), []
    for _ in range(120):
        low, size = [chance.randint(1, 4) for _ in range(3)], [chance.randint(1, 3) for _ in range(3)]
        cells = tuple(slice(a, a + b) for a, b in zip(low, size, strict=True))
        if (voxels[cells] < 0).all():
            voxels[cells] = len(rows)
            rows.append([0, *low, *size])
    return np.array(rows), voxels


def test_the_sides_of_a_cube_face_outwards():
    assert (normals(SIDES) / 2).tolist() == [[-1, 0, 0], [1, 0, 0], [0, -1, 0], [0, 1, 0], [0, 0, -1], [0, 0, 1]]


def test_a_solid_load_is_drawn_as_its_shell():
    mesh = build_mesh(Scene(cubes(5, 4, 3)))
    assert len(mesh.boxes.quads) == 2 * (20 + 15 + 12)


@given(st.integers(0, 10**6))
def test_no_face_that_has_air_beside_it_is_dropped(seed):
    boxes, voxels = scattered(seed)
    exposed = exposed_sides(Layout(0, boxes), np.zeros(len(boxes), np.int64))
    for side in range(6):
        beside = np.roll(voxels, -1 if side % 2 else 1, axis=side // 2)
        assert exposed[voxels[(voxels >= 0) & (beside < 0)], side].all()


def test_cutting_away_and_stepping_back_uncover_faces():
    result = cubes(3, 3, 3)
    assert len(build_mesh(Scene(result, cutaway=(2, 0.3))).boxes.quads) == 2 * (9 + 3 + 3)
    assert len(build_mesh(Scene(result, 1)).boxes.quads) == 6
    assert len(build_mesh(Scene(result, 0)).boxes.quads) == 0


def test_exploding_parts_blocks_or_boxes():
    by_block, by_box = (build_mesh(Scene(load(), overlays=frozenset(o), exploded=0.5)) for o in ([Overlay.BLOCKS], []))
    assert by_block.cuboids[1, 1] - by_block.cuboids[0, 1] == 20
    assert by_box.cuboids[1, 1] - by_box.cuboids[0, 1] == 30
    assert (len(by_block.boxes.quads), len(by_box.boxes.quads)) == (16 + 12, 36)


@pytest.mark.parametrize("overlay", [Overlay.BLOCKS, Overlay.SPACES, Overlay.CORNERS])
def test_overlays_add_to_the_mesh(overlay):
    scene = Scene(result := load(), 3, load_step(result), frozenset())
    assert not any(map(len, build_mesh(scene).bold))
    assert any(map(len, build_mesh(replace(scene, overlays=frozenset([overlay]))).bold))


@pytest.mark.parametrize(
    ("view", "point", "piece"), [("Top", (35, 5, 0), 5), ("Side", (5, 0, 25), 2), ("Front", (0, 5, 5), 4)]
)
def test_picking_finds_the_nearest_box(view, point, piece):
    mesh = build_mesh(Scene(load()))
    projection = Projection.of(STANDARD_VIEWS[view], mesh.extent, AREA)
    assert projection.pick(mesh.cuboids, *projection.points(point)[0]) == piece
    assert projection.pick(mesh.cuboids, 0, 0) == -1


@pytest.mark.parametrize("camera", STANDARD_VIEWS.values())
def test_a_standard_view_shows_everything(camera):
    mesh = build_mesh(Scene(load()))
    points = Projection.of(framing(camera, mesh.extent, AREA), mesh.extent, AREA).points(mesh.room.lines)
    assert all(AREA.holds(x, y) for x, y in points)
    assert (np.ptp(points, axis=0) / AREA[2:]).max() > 0.8


def test_zooming_holds_the_point_under_the_mouse():
    extent, point = np.array([[0, 0, 0], [9, 5, 4.0]]), (8, 1, 3)
    before = Projection.of(HOME, extent, AREA).points(point)[0]
    zoomed = HOME.zoomed(3, tuple((before - AREA.centre) / AREA.height))
    assert Projection.of(zoomed, extent, AREA).points(point)[0] == pytest.approx(before)


@given(st.integers(0, 10**6), st.integers(0, 359))
def test_the_box_that_is_drawn_last_at_a_point_is_the_nearest(seed, azimuth):
    cuboids = scattered(seed)[0][:8, 1:].astype(float)
    projection = Projection.of(Camera(azimuth, 25), np.array([[1, 1, 1], [7, 7, 7.0]]), AREA)
    ranks, wrong = drawing_ranks(cuboids, projection.basis[2]), 0
    for x, y in np.random.default_rng(seed).uniform((120, 70), (280, 230), (20, 2)):
        under = [row for row in range(len(cuboids)) if projection.pick(cuboids[row : row + 1], x, y) == 0]
        wrong += max(under, key=ranks.__getitem__, default=-1) != projection.pick(cuboids, x, y)
    assert not wrong


def test_a_cube_hides_three_of_its_own_edges():
    cube = np.array([[0, 0, 0, 4, 4, 4.0]])
    parts, _ = unhidden_parts(fitted(EDGES, cube), cube, HOME.basis[2])
    assert np.abs(parts[:, 1] - parts[:, 0]).sum() == pytest.approx(9 * 4)
