"""The measure that settles ties between equally cheap plans."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from packviz.model.instance import Instance
from packviz.model.layout import Layout, highs_of, lows_of
from packviz.solvers.running import work

_EMPTIEST = 3
_WORK, _LAYOUT_WORK = 400_000, 30_000


def offcut_share(instance: Instance, layouts: Sequence[Layout]) -> float:
    """The largest empty rectangle in a far corner of any container, as a share of the largest container.

    In 3D it is the room above the load. With guillotine cuts, one of its two edges runs right across.
    """
    work.charge(_WORK + _LAYOUT_WORK * len(layouts))
    sizes = instance.grid.containers.astype(np.float64)
    emptiest = sorted(layouts, key=lambda layout: layout.volume - sizes[layout.container].prod())[:_EMPTIEST]
    largest = 0.0
    for layout in emptiest:
        size, highs = sizes[layout.container], highs_of(layout.boxes)
        if instance.dimension == 3:
            largest = max(largest, size[0] * size[1] * (size[2] - highs[:, 2].max()))
            continue
        for axis in (0, 1):
            order = np.argsort(-highs[:, axis])
            starts = np.append(highs[order, axis], 0)
            reaches = np.maximum.accumulate(np.append(0, highs[order, 1 - axis]))
            areas = (size[axis] - starts) * (size[1 - axis] - reaches)
            if instance.rules.guillotine:
                areas *= starts <= np.minimum.accumulate(np.append(size[axis], lows_of(layout.boxes)[order, axis]))
            largest = max(largest, areas.max())
    return float(largest / sizes.prod(axis=1).max())
