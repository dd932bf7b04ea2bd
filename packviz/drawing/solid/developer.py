"""The darkroom's child: meshes come in on standard input, and pixels go out."""

from __future__ import annotations

import os
import pickle
import sys
from contextlib import suppress
from typing import Any

import numpy as np
from PIL import Image

_LARGEST_SIDE = 4096


def main() -> None:
    # Drivers print to standard output, so the pixels get a copy of it to themselves.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    import pyvista

    from packviz.drawing.solid.stage import Stage

    plotter: Any = pyvista.Plotter(off_screen=True, lighting="none")
    plotter.render_window.SetMultiSamples(0)
    stage = Stage(plotter)
    with suppress(EOFError):
        while True:
            mesh, projection, zoom = pickle.load(sys.stdin.buffer)
            area = np.array(projection.area[2:])
            # Drawn twice as large and then shrunk, which smooths edges under any driver.
            drawn = min(2 * zoom, _LARGEST_SIDE / area.max())
            plotter.window_size = np.maximum(np.round(area * drawn), 1).astype(int).tolist()
            stage.show(mesh)
            stage.aim(projection, drawn * 0.8)
            plotter.render()
            picture = Image.fromarray(plotter.screenshot(return_img=True))
            width, height = (max(round(side * zoom), 1) for side in area)
            pickle.dump(np.asarray(picture.resize((width, height), Image.Resampling.HAMMING)), replies)
            replies.flush()


if __name__ == "__main__":
    main()
