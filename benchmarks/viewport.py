"""Times the painter and the 3D viewport: `xvfb-run -a python benchmarks/viewport.py`."""

import statistics
import time
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from packviz.drawing.painter import fitted, paint_scene
from packviz.drawing.qt import surface_on
from packviz.drawing.scene import Scene
from packviz.drawing.solid.camera import HOME
from packviz.drawing.solid.geometry import SIDES
from packviz.drawing.solid.geometry import fitted as fitted_shape
from packviz.drawing.surface import Area
from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.parts import Container, Item
from packviz.model.result import Result
from packviz.ui.viewport import LoadView

WIDTH, HEIGHT, FRAMES = 1000, 700, 15


def divided(size, count, slack=0):
    """A container cut at random into this many pieces, each then made up to `slack` smaller."""
    chance, dimension = np.random.default_rng(0), len(size)
    regions = np.array([[*[0] * dimension, *size]])
    while len(regions) < count:
        regions = regions[np.argsort(-regions[:, dimension:].prod(axis=1))]
        first = regions[: min(count - len(regions), len(regions) // 4 + 1)]
        rows, axes, second = np.arange(len(first)), first[:, dimension:].argmax(axis=1), first.copy()
        cuts = (first[rows, dimension + axes] * chance.uniform(0.3, 0.7, len(first))).astype(int)
        first[rows, dimension + axes] = cuts
        second[rows, axes] += cuts
        second[rows, dimension + axes] -= cuts
        regions = np.vstack([regions, second])
    regions[:, dimension:] -= chance.integers(0, slack + 1, (count, dimension))
    regions = regions[np.lexsort(regions.T[:dimension])]
    instance = Instance((Container(size),), tuple(Item(sides) for sides in regions[:, dimension:].tolist()))
    return Result(instance, (Layout(0, np.column_stack([np.arange(count), regions])),))


def cartons():
    corners = np.array(list(np.ndindex(20, 10, 10))) * (295, 235, 239)
    instance = Instance((Container((5900, 2350, 2390)),), (Item((295, 235, 239), len(corners)),))
    boxes = np.column_stack([np.zeros(len(corners), int), corners, np.tile((295, 235, 239), (len(corners), 1))])
    return Result(instance, (Layout(0, boxes),))


def milliseconds(frame):
    """The median wall time of a frame, and the processor time of all threads."""
    frame(0)
    times = []
    for number in range(1, FRAMES + 1):
        began = time.perf_counter(), time.process_time()
        frame(number)
        times.append((time.perf_counter() - began[0], time.process_time() - began[1]))
    return np.array([1000 * statistics.median(column) for column in zip(*times, strict=True)])


def report(name, times):
    print(f"{name:<58}{times[0]:8.1f} ms{times[1]:8.1f} ms CPU", flush=True)


def time_painter(count):
    result, image = divided((90_000, 60_000), count), QImage(WIDTH, HEIGHT, QImage.Format.Format_RGB32)

    def frame(number):
        scene = Scene(result, count - number)
        with surface_on(image) as surface:
            paint_scene(surface, scene, fitted(scene, Area(0, 0, WIDTH, HEIGHT)))

    report(f"2D, a step of {count:,} pieces", milliseconds(frame))


def open_viewport():
    """Also reports how long the first 3D pane takes to get OpenGL, and the window's longest stall meanwhile."""
    view, loop, timer, beats = LoadView(), QEventLoop(), QTimer(interval=5), []
    view.controls.flat_views.setChecked(False)
    view.resize(WIDTH, HEIGHT)
    view.show_scene(Scene(divided((59, 23, 24), 50)))
    view.show()
    timer.timeout.connect(lambda: beats.append(time.perf_counter()))
    timer.timeout.connect(lambda: view.is_ready and QTimer.singleShot(200, loop.quit))
    timer.start()
    loop.exec()
    timer.stop()
    stalls = sorted(1000 * (b - a) for a, b in pairwise(beats))[:-4:-1]
    print(
        f"OpenGL ready after {beats[-1] - beats[0]:.1f} s; longest stalls: {', '.join(f'{s:.0f}' for s in stalls)} ms"
    )
    return view


def time_viewport(view, name, result):
    import pyvista
    from pyvistaqt import QtInteractor

    widget = view.solid.embedded.widget

    def orbit(number):
        view.set_camera(HOME.orbited(number, 0))
        view.solid.flush()
        widget.grabFramebuffer()

    def step(number):
        view.show_scene(Scene(result, result.placed - number))
        orbit(0)

    view.show_scene(Scene(result))
    ours = milliseconds(orbit)
    report(f"3D, {name}: orbit", ours)
    report(f"3D, {name}: step", milliseconds(step))

    def time_plain(label, fill):
        plain = QtInteractor(auto_update=False)
        plain.resize(widget.size())
        fill(plain)
        plain.show()
        plain.camera_position = "iso"

        def frame(number):
            plain.camera.azimuth = number
            plain.update()
            plain.grabFramebuffer()

        times = milliseconds(frame)
        report(f"  pyvista's defaults, {label} ({times[0] / ours[0]:.1f} times as long)", times)
        plain.close()

    quads = fitted_shape(SIDES, result.boxes[:, 1:])
    mesh = pyvista.PolyData.from_regular_faces(quads.reshape(-1, 3), np.arange(4 * len(quads)).reshape(-1, 4))
    time_plain("one mesh", lambda plain: plain.add_mesh(mesh, show_edges=True))


def main():
    application = QApplication([])
    for count in (10_000, 100_000):
        time_painter(count)
    view = open_viewport()
    if view.solid.embedded is None:
        raise SystemExit("There is no OpenGL here.")
    time_viewport(view, "2,000 equal cartons", cartons())
    time_viewport(view, "2,000 boxes, all different, with gaps", divided((5900, 2350, 2390), 2000, slack=8))
    view.close()
    application.quit()


if __name__ == "__main__":
    main()
