"""Saving results to a file, in the format that its extension names. Needs no display, and runs on any thread."""

from __future__ import annotations

import importlib.util
import io
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from packviz import figures
from packviz.drawing.figure import Figure, natural_size, svg_document
from packviz.drawing.overlays import Overlay
from packviz.drawing.search import figure as round_figure
from packviz.drawing.search.view import RoundView
from packviz.drawing.solid.camera import HOME, Camera
from packviz.drawing.solid.offscreen import OffscreenRenderer
from packviz.drawing.theme import LIGHT, Theme
from packviz.formats.atomic import atomic_path, write_atomic
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.label_sheets import label_sheet
from packviz.model.result import Result

EXTENSIONS = (".json", ".csv", ".xlsx", ".png", ".svg", ".pdf", ".dxf", ".gif", ".mp4", ".glb", ".html", ".packviz")
ROUND_EXTENSIONS = (".png", ".svg", ".pdf")
SIDES = range(64, 16_385)  # of a picture, in pixels
_MOST_ANIMATION_SIDE = 4096
_PNG_ZOOM = 2
_DRAWN_WITH_FONTS = (".png", ".pdf", ".gif", ".mp4")
_NO_OPENGL = "There is no OpenGL here, so the 3D view was drawn without it."


class Cancelled(Exception):
    """The export was cancelled, and no file was written or changed."""


@dataclass(frozen=True)
class _Watch:
    progress: Callable[[int, int], object] | None
    cancelled: Callable[[], bool] | None

    def __call__(self, done: int, total: int) -> None:
        if self.cancelled is not None and self.cancelled():
            raise Cancelled
        if self.progress is not None:
            self.progress(done, total)


def check(path: str | Path, instance: Instance, size: tuple[int, int] | None = None) -> None:
    """Refuses a target that `save` could not write, so that nobody waits for a solver first."""
    path = Path(path)
    kind = path.suffix.lower()
    if kind not in EXTENSIONS:
        raise InputError(f"{path}: the extension must be one of {' '.join(EXTENSIONS)}")
    if kind == ".dxf" and instance.dimension == 3:
        raise InputError(f"{path}: DXF is for 2D layouts; use .glb for a load")
    if kind == ".glb" and instance.dimension == 2:
        raise InputError(f"{path}: GLB is for 3D loads; use .dxf or .svg for a 2D layout")
    if kind == ".mp4" and importlib.util.find_spec("imageio_ffmpeg") is None:
        raise InputError(f"{path}: MP4 needs the video extra (pip install imageio-ffmpeg); .gif needs nothing")
    if os.path.isdir(path):
        raise InputError(f"{path}: this is a folder")
    if not os.path.isdir(path.parent):
        raise InputError(f"{path}: there is no folder {path.parent}")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"{path}: the folder cannot be written to")
    _check_size(path, size)


def save(
    results: Result | Sequence[Result],
    path: str | Path,
    *,
    step: int | Sequence[int | None] | None = None,
    overlays: Iterable[Overlay] | None = None,
    size: tuple[int, int] | None = None,
    theme: Theme = LIGHT,
    titles: Sequence[str] | None = None,
    comparison: bool = False,
    camera: Camera | None = None,
    map_item: int | None = None,
    plan: bool | None = None,
    progress: Callable[[int, int], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> list[str]:
    """Writes the whole file or nothing, and returns any warnings.

    Several results are the materials of one job, or the panes of a `comparison`. `step` is one for all or one each.
    `map_item` is the item, from 0, whose corners the score map shows.
    `plan` says whether a PDF is the printed plan or the figure; by default a real job with no step gets the plan.
    `progress` is given the frames or pages done and their number. Once `cancelled` is true, `Cancelled` is raised.
    """
    results, path = [results] if isinstance(results, Result) else list(results), Path(path)
    if not results:
        raise InputError(f"{path}: there is no result to save")
    check(path, results[0].instance, size)
    kind, watch = path.suffix.lower(), _Watch(progress, cancelled)
    watch(0, 1)
    board = figures.Figures(results, titles, comparison, overlays, theme, camera or HOME, map_item)
    if kind == ".html":
        from packviz.replay.page import build_replay

        replay = build_replay(board, comparison=comparison, step=step, watch=watch)
        write_atomic(path, replay.html.encode())
        return list(replay.notices)
    if plan is None:
        plan = step is None and not comparison and is_real_job(results[0].instance)
    with OffscreenRenderer() as renderer:
        if kind in (".gif", ".mp4"):
            _save_film(board, path, size, renderer, watch)
        else:
            if kind == ".pdf" and plan:
                from packviz.drawing.plans.document import plan_pdf

                data = plan_pdf(results, watch)
            elif kind in (".png", ".svg", ".pdf", ".glb"):
                data = _picture_bytes(kind, board.figure(step), size, renderer)
            elif kind == ".packviz":
                from packviz.formats.saved_run import SavedRun, save_runs

                save_runs(path, [SavedRun(r, title=title) for r, title in zip(results, board.titles, strict=True)])
                return []
            else:
                data = _table_bytes(kind, results, comparison)
            watch(1, 1)
            write_atomic(path, data)
    warnings = [_NO_OPENGL] * renderer.failed + sorted(board.warnings)
    if kind in _DRAWN_WITH_FONTS:
        from packviz.drawing.fonts import font_warnings

        warnings += font_warnings((result.instance for result in results), board.titles)
    return warnings


def check_labels(path: str | Path, instance: Instance, sheet: str | None = None) -> None:
    _check_companion(Path(path), instance, ".pdf", "labels are")
    label_sheet(sheet, instance.unit)


def save_labels(
    results: Sequence[Result],
    path: str | Path,
    sheet: str | None = None,
    *,
    progress: Callable[[int, int], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> list[str]:
    """Writes a label for each part, on the label sheet of this name, and returns any warnings."""
    from packviz.drawing.fonts import font_warnings
    from packviz.drawing.plans.stickers import labels_pdf

    instance = results[0].instance
    check_labels(path, instance, sheet)
    write_atomic(path, labels_pdf(results, label_sheet(sheet, instance.unit), _Watch(progress, cancelled)))
    return font_warnings((result.instance for result in results), [])


def check_offcuts(path: str | Path, instance: Instance) -> None:
    _check_companion(Path(path), instance, ".csv", "a stock list is")


def save_offcuts(results: Sequence[Result], path: str | Path) -> list[str]:
    """Writes the next job's stock: what these results did not use, and their offcuts."""
    from packviz.formats.placements import stock_csv_bytes

    check_offcuts(path, results[0].instance)
    write_atomic(path, stock_csv_bytes(results))
    return []


def _check_companion(path: Path, instance: Instance, suffix: str, what: str) -> None:
    if instance.dimension != 2:
        raise InputError(f"{path}: {what} made for sheets and bars, and this is a load")
    if path.suffix.lower() != suffix:
        raise InputError(f"{path}: {what} saved as {suffix}")
    check(path, instance)


def save_round(view: RoundView, path: str | Path, size: tuple[int, int] | None = None) -> list[str]:
    """Writes one round of a search as a figure, and returns any warnings."""
    path = Path(path)
    if (kind := path.suffix.lower()) not in ROUND_EXTENSIONS:
        raise InputError(f"{path}: a round of a search is saved as one of {' '.join(ROUND_EXTENSIONS)}")
    best = view.layout_of(view.best)
    assert best is not None
    check(path, best.result.instance, size)
    if kind == ".svg":
        write_atomic(path, round_figure.round_svg(view, size).encode())
        return []
    write_atomic(path, round_figure.round_png(view, size) if kind == ".png" else round_figure.round_pdf(view, size))
    from packviz.drawing.fonts import font_warnings

    return font_warnings([best.result.instance], [view.title])


def svg_text(result: Result) -> str:
    return svg_document(figures.Figures([result]).figure(None))


def is_real_job(instance: Instance) -> bool:
    """Whether someone is going to cut or load this, and so wants a printed plan."""
    return instance.goal == "bins" or instance.is_bars or bool(instance.rules_in_use)


def _check_size(path: Path, size: tuple[int, int] | None) -> None:
    most = _MOST_ANIMATION_SIDE if path.suffix.lower() in (".gif", ".mp4") else SIDES[-1]
    if size is not None and (len(size) != 2 or not all(side in range(SIDES[0], most + 1) for side in size)):
        raise InputError(f"{path}: the size must be a width and a height, each from {SIDES[0]} to {most:,} pixels")


def _table_bytes(kind: str, results: list[Result], comparison: bool) -> bytes:
    if kind == ".json":
        from packviz.formats.native import results_json

        return results_json(results, as_list=comparison)
    if kind == ".dxf":
        from packviz.formats.dxf import dxf_bytes

        return dxf_bytes(results)
    from packviz.formats.placements import csv_bytes, xlsx_bytes

    return csv_bytes(results) if kind == ".csv" else xlsx_bytes(results)


def _picture_bytes(kind: str, figure: Figure, size: tuple[int, int] | None, renderer: OffscreenRenderer) -> bytes:
    if kind == ".svg":
        return svg_document(figure, size).encode()
    if kind == ".glb":
        from packviz.drawing.solid.glb import glb_bytes

        return glb_bytes(figure.scenes, figure.titles)
    from packviz.drawing import output

    if kind == ".pdf":
        return output.figure_pdf(figure, size)
    width, height = natural_size(figure)
    zoom = min(_PNG_ZOOM, SIDES[-1] / max(width, height))
    file = io.BytesIO()
    output.figure_image(figure, size or (int(width * zoom), int(height * zoom)), renderer).save(file, "PNG")
    return file.getvalue()


def _save_film(
    board: figures.Figures, path: Path, size: tuple[int, int] | None, renderer: OffscreenRenderer, watch: _Watch
) -> None:
    from PIL.Image import Image

    from packviz.drawing import animation, output

    shots = board.shots()
    width, height = size or board.animation_size()
    if path.suffix.lower() == ".mp4":
        width, height = width - width % 2, height - height % 2

    def frame(number: int, done: int) -> Image:
        watch(done, len(shots))
        return output.figure_image(board.frame(shots[number]), (width, height), renderer)

    frames, ticks = (frame(number, number) for number in range(len(shots))), [shot.ticks for shot in shots]
    with atomic_path(path) as temporary:
        if path.suffix.lower() == ".mp4":
            animation.write_mp4(temporary, frames, ticks, (width, height))
        else:
            samples = [frame(number, 0) for number in {len(shots) // 4, len(shots) // 2, len(shots) - 1}]
            animation.write_gif(temporary, frames, ticks, samples)
        watch(len(shots), len(shots))
