"""The HTML file: the page's own markup, style and script, and the runs as compressed JSON.

The user's words reach the page in three ways, and none is read as markup: escaped in the title and in the still
picture, and inside the data, which is base64. The page's security policy lets it run its one script and load nothing.
"""

from __future__ import annotations

import base64
import hashlib
import zlib
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from html import escape
from itertools import count
from string import Template
from typing import Any

import msgspec

from packviz.drawing.figure import svg_document
from packviz.drawing.legend import paint_swatch
from packviz.drawing.overlays import DEFAULT_OVERLAYS, Overlay
from packviz.drawing.scene import Scene
from packviz.drawing.surface import Area, printable
from packviz.drawing.theme import DARK, LIGHT, Theme
from packviz.figures import Figures
from packviz.model.bundled import RESOURCES
from packviz.replay.frames import RunRecorder, kept_steps
from packviz.replay.pictures import Pictures
from packviz.replay.recording import Call, RecordingSurface
from packviz.solvers.explaining.explainer import Explainer

_FOLDER = RESOURCES / "replay"
_SCRIPTS = ("pictures.js", "solid.js", "stage.js", "reasons.js", "player.js")  # each uses those before it
_SWATCH = Area(0, 0, 22, 14)
_MOST_PIECES_IN_STILL = 2000
_MOST_BYTES_IN_STILL = 200_000


@dataclass(frozen=True, repr=False)
class Replay:
    """A whole page, which a notebook shows in a frame `height` pixels high."""

    html: str
    notices: tuple[str, ...] = ()  # what was thinned
    height: int = 620

    def _repr_html_(self) -> str:
        # The frame keeps the page's keys and styles to itself, and the sandbox keeps it from the notebook.
        style = f"width: 100%; height: {self.height}px; border: 0"
        return f'<iframe title="Replay" sandbox="allow-scripts" style="{style}" srcdoc="{escape(self.html)}"></iframe>'

    def __repr__(self) -> str:
        return f"<Replay of {len(self.html) // 1000:,} kB>"


def build_replay(
    figures: Figures,
    *,
    comparison: bool = False,
    step: int | Sequence[int | None] | None = None,
    watch: Callable[[int, int], None] = lambda done, total: None,
) -> Replay:
    """The page opens at `step`, or at the end, with the overlays, theme and camera of `figures`.

    Several results stand side by side if they are a `comparison`; otherwise they are materials to choose from.
    """
    figures.figure(step)  # refuses a step that there is not
    if isinstance(step, Sequence):  # the runs share one playhead
        step = step[0]
    step = None if step is None else int(step)
    results = figures.results
    rivals = [results if comparison else [result] for result in results]
    steps = [kept_steps(result, others, step) for result, others in zip(results, rivals, strict=True)]
    looking = (set(Explainer(result).round_steps()) & set(own) for result, own in zip(results, steps, strict=True))
    done, total = count(), sum(map(len, [*steps, *looking]))
    runs = [
        RunRecorder(*run, opening=step, advance=lambda: watch(next(done), total)).record()
        for run in zip(results, figures.titles, rivals, steps, strict=True)
    ]
    data = {
        "runs": runs,
        "comparison": comparison and len(runs) > 1,
        "step": step,
        "showsMethod": Overlay.METHOD in (figures.overlays or ()),
        "dark": figures.theme.dark,
        "camera": [figures.camera.azimuth, figures.camera.elevation],
        "palettes": [LIGHT.palette, DARK.palette],
        **_legend(figures, runs),
    }
    notices = [f"{run['title']}: {notice}" if len(runs) > 1 else notice for run in runs for notice in run["notices"]]
    return Replay(_document(figures, data), tuple(notices))


def _legend(figures: Figures, runs: list[dict[str, Any]]) -> dict[str, Any]:
    """A switch for each overlay that drew something, with the sample that the window's legend has."""
    used = {shape[2] for run in runs for shape in run["shapes"]}
    lit = DEFAULT_OVERLAYS if figures.overlays is None else figures.overlays
    names = {run["spacesTitle"] for run in runs} - {Overlay.SPACES.title}
    titles = {Overlay.SPACES: names.pop()} if len(names) == 1 else {}
    swatches, switches = Pictures(()), []
    for overlay in (overlay for overlay in Overlay if overlay.key in used):

        def paint(scene: Scene, overlay: Overlay = overlay) -> list[Call]:
            surface = RecordingSurface()
            paint_swatch(surface, overlay, _SWATCH, scene.theme)
            return surface.calls

        picture = swatches.record(overlay, paint, Scene(figures.results[0], overlays=frozenset()))
        switch = {"key": overlay.key, "title": titles.get(overlay, overlay.title), "meaning": overlay.meaning}
        switches.append({**switch, "on": overlay in lit, "picture": picture})
    return {"overlays": switches, "swatches": {"size": _SWATCH[2:], **swatches.data()}}


def _document(figures: Figures, data: dict[str, Any]) -> str:
    script = '"use strict";\n' + "\n".join(map(_resource, _SCRIPTS))
    title = figures.results[0].instance.name or "Replay"
    return Template(_resource("page.html")).substitute(
        title=escape(printable(title)),
        style=f":root {{ {_colours(LIGHT)} }}\n:root.dark {{ {_colours(DARK)} }}\n{_resource('page.css')}",
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        data=base64.b64encode(zlib.compress(msgspec.json.encode(data))).decode(),
        still=_still(figures),
    )


def _colours(theme: Theme) -> str:
    named = {name: value for name, value in asdict(theme).items() if str(value).startswith("#")}
    return " ".join(f"--{name}: {colour};" for name, colour in named.items())


def _still(figures: Figures) -> str:
    """The finished layout, for previews of mail and files, which run no script."""
    if sum(result.placed for result in figures.results) > _MOST_PIECES_IN_STILL:
        return ""
    figure = figures.figure(None)
    svg = svg_document(replace(figure, scenes=tuple(replace(scene, theme=LIGHT) for scene in figure.scenes)))
    # Within HTML the namespace is understood, and without it the file names no address at all.
    return (
        svg.replace(' xmlns="http://www.w3.org/2000/svg"', "", 1) if len(svg.encode()) <= _MOST_BYTES_IN_STILL else ""
    )


def _resource(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")
