"""Renders meshes with OpenGL in a child process.

A missing OpenGL driver can crash a process, and VTK must stay on one thread. In a child, neither matters.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from types import TracebackType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from packviz.drawing.solid.camera import Projection
from packviz.drawing.solid.geometry import Mesh

# -P keeps the files in the current folder from being imported.
CHILD_ARGUMENTS = ["-P", "-m", "packviz.drawing.solid.offscreen"]
_LARGEST_SIDE = 4096


class OffscreenRenderer:
    """The child starts with the first picture, and ends with the `with` block."""

    def __init__(self) -> None:
        self.failed = False
        self._child: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> OffscreenRenderer:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if self._child is not None:
            self._child.kill()
            with suppress(OSError), self._child:
                pass

    def render(self, mesh: Mesh, projection: Projection, zoom: float) -> NDArray[np.uint8] | None:
        """Rows of RGB pixels, `zoom` times the size of the projection's area. None when there is no OpenGL."""
        if self.failed:
            return None
        try:
            if self._child is None:
                pipe, command = subprocess.PIPE, [sys.executable, *CHILD_ARGUMENTS]
                self._child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
            assert self._child.stdin is not None and self._child.stdout is not None
            pickle.dump((mesh, projection, zoom), self._child.stdin)
            self._child.stdin.flush()
            return pickle.load(self._child.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.failed = True
            return None


def _serve() -> None:
    """The child: meshes come in on standard input, and pixels go out."""
    # Drivers print to standard output, so the pixels get a copy of it to themselves.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    import pyvista
    from PIL import Image

    from packviz.drawing.solid.actors import MeshActors

    plotter: Any = pyvista.Plotter(off_screen=True, lighting="none")
    plotter.render_window.SetMultiSamples(0)
    actors = MeshActors(plotter)
    with suppress(EOFError):
        while True:
            mesh, projection, zoom = pickle.load(sys.stdin.buffer)
            area = np.array(projection.area[2:])
            # Drawn twice as large and then shrunk, which smooths edges under any driver.
            drawn = min(2 * zoom, _LARGEST_SIDE / area.max())
            plotter.window_size = np.maximum(np.round(area * drawn), 1).astype(int).tolist()
            actors.show(mesh)
            actors.aim(projection, drawn * 0.8)
            plotter.render()
            picture = Image.fromarray(plotter.screenshot(return_img=True))
            width, height = (max(round(side * zoom), 1) for side in area)
            pickle.dump(np.asarray(picture.resize((width, height), Image.Resampling.HAMMING)), replies)
            replies.flush()


if __name__ == "__main__":
    _serve()
