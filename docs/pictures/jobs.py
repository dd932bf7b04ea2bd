"""The picture of the import preview."""

from __future__ import annotations

from pathlib import Path

from packviz.drawing.theme import LIGHT
from packviz.formats.options import ProblemOptions
from packviz.ui.importing.list_import import import_list
from packviz.ui.importing.preview_dialog import PreviewDialog
from packviz.ui.process import application
from packviz.ui.style.chrome import apply_theme

LIST = """\
Part,Length (in),Width (in),Qty,Grain,Notes
Side,72,11 1/4,2,yes,
Shelf,30 1/2,11,5,yes,adjustable
Back,72,32,1,no,
Total,,,8,,
"""


def make(folder: Path) -> None:
    app, options = application(), ProblemOptions()
    apply_theme(LIGHT)
    dialog = PreviewDialog(None, LIST, options, import_list(LIST, options, {}))
    dialog.resize(940, 400)
    dialog.show()
    app.processEvents()
    dialog.grab().save(str(folder / "import.png"))
