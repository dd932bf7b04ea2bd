"""The kinds of file that the export dialog offers, and the options that each takes."""

from __future__ import annotations

from typing import NamedTuple

from packviz.model.instance import Instance


class ExportKind(NamedTuple):
    suffix: str
    title: str
    about: str
    icon: str
    still: bool = False  # can show one step
    drawn: bool = False  # takes overlays and colours
    size: tuple[int, int] | None = None  # the default, in pixels
    dimensions: tuple[int, ...] = (2, 3)
    is_plan: bool = False
    companion: str = ""  # "labels" or "stock": a file that goes with a cutting plan, and is named after that


_PICTURE, _ANIMATION = (1920, 1080), (960, 540)

KINDS = (
    ExportKind(
        ".pdf",
        "Plan to print",
        "A PDF with a summary, diagrams, and the cuts or the loading order.",
        "printer-outline",
        is_plan=True,
    ),
    ExportKind(
        ".pdf",
        "Part labels",
        "A label for each part, in the order of cutting. Print it at 100%.",
        "label-outline",
        dimensions=(2,),
        companion="labels",
    ),
    ExportKind(
        ".csv",
        "Stock left",
        "The new offcuts and the stock that was not used, as the stock list for the next job.",
        "archive-outline",
        dimensions=(2,),
        companion="stock",
    ),
    ExportKind(".png", "PNG picture", "A picture for slides and messages.", "image-outline", True, True, _PICTURE),
    ExportKind(".pdf", "PDF figure", "The picture as vectors, for a paper.", "file-pdf-box", True, True),
    ExportKind(".svg", "SVG drawing", "Vectors to edit, with one element for each piece.", "vector-square", True, True),
    ExportKind(
        ".gif",
        "GIF animation",
        "The steps in order, as a loop that plays anywhere.",
        "animation-play-outline",
        False,
        True,
        _ANIMATION,
    ),
    ExportKind(".mp4", "MP4 video", "The steps in order, as a video.", "movie-open-outline", False, True, (1280, 720)),
    ExportKind(
        ".html",
        "HTML replay",
        "The steps and their reasons, in one file that plays in any browser, also on a phone.",
        "web",
        drawn=True,
    ),
    ExportKind(".xlsx", "Excel workbook", "Every piece with its container, position and size.", "table-large"),
    ExportKind(
        ".csv",
        "CSV table",
        "Every piece with its container, position and size, as plain text.",
        "file-delimited-outline",
    ),
    ExportKind(
        ".dxf", "DXF for CAD", "The outlines in real units, for CAD and CNC programs.", "ruler-square", dimensions=(2,)
    ),
    ExportKind(".glb", "GLB 3D model", "The load as a model for 3D viewers.", "cube-outline", dimensions=(3,)),
    ExportKind(".json", "JSON result", "The layout and its instance, for other programs.", "code-json"),
    ExportKind(
        ".packviz", "Saved run", "Reopens in packviz with the same steps and explanations.", "content-save-outline"
    ),
)


def kinds_for(instance: Instance, is_one_plan: bool) -> list[ExportKind]:
    """Labels and stock are offered only for one plan of a real job."""
    return [kind for kind in KINDS if instance.dimension in kind.dimensions and (is_one_plan or not kind.companion)]
