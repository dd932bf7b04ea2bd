"""Renders meshes with OpenGL in a child process.

A missing OpenGL driver can crash a process, and VTK must stay on one thread. In a child, neither matters.
"""

from __future__ import annotations

import pickle
import subprocess
import sys
from contextlib import suppress
from types import TracebackType

import numpy as np
from numpy.typing import NDArray

from packviz.drawing.solid.camera import Projection
from packviz.drawing.solid.geometry import Mesh

# -P keeps the files in the current folder from being imported.
CHILD_ARGUMENTS = ["-P", "-m", "packviz.drawing.solid.developer"]


class Darkroom:
    """The child starts with the first picture, and ends with the `with` block."""

    def __init__(self) -> None:
        self.failed = False
        self._child: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Darkroom:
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
