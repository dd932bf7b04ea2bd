"""The About box and the icon."""

from __future__ import annotations

import re
from html import escape
from importlib.metadata import PackageNotFoundError, requires, version
from platform import python_version

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QLabel, QTextBrowser, QWidget

from packviz.bench.datasets import DATASETS
from packviz.model.bundled import RESOURCES
from packviz.ui.style.text import heading, plain_label

_PAPERS = (
    ("Caving degree on action spaces", "He, Huang and Jin, Journal of Software, 2012"),
    ("Caving degree by distance", "Chen and Huang, Computer Engineering, 2007"),
    ("Best fit on the lowest skyline segment", "Jiang, Lü and Liu, Journal of Software, 2009"),
    ("Caving degree with blocks, in 3D", "“Cuboid arrangement based on caving degree”"),
)
_NOTICES = (
    "Qt is used under the LGPL. The icons are the Material Design Icons, and the colours of the pieces follow "
    "Paul Tol's light scheme."
)


def app_icon() -> QIcon:
    return QIcon(str(RESOURCES / "icon.svg"))


def show_about(parent: QWidget | None) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle("About packviz")
    dialog.resize(560, 540)
    icon = QLabel()
    icon.setPixmap(app_icon().pixmap(72))
    credits = QTextBrowser()
    credits.document().setDocumentMargin(10)
    credits.setHtml(_credits())
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    layout = QGridLayout(dialog)
    layout.addWidget(icon, 0, 0, 3, 1)
    layout.addWidget(heading(f"packviz {_version('packviz')}", 1.6), 0, 1)
    layout.addWidget(plain_label("Solves packing problems, and shows why each piece went where it did."), 1, 1)
    versions = f"Python {python_version()}, Qt {_version('PySide6-Essentials')}, Numba {_version('numba')}"
    layout.addWidget(plain_label(versions, muted=True), 2, 1)
    layout.addWidget(credits, 3, 0, 1, 2)
    layout.addWidget(buttons, 4, 0, 1, 2)
    layout.setColumnStretch(1, 1)
    layout.setHorizontalSpacing(14)
    dialog.exec()
    dialog.deleteLater()


def _credits() -> str:
    sets = [(dataset.name, dataset.credit) for dataset in DATASETS.values()]
    papers, data = ("".join(f"<p><b>{escape(a)}</b><br>{escape(b)}</p>" for a, b in rows) for rows in (_PAPERS, sets))
    built = f"<p>{escape(_libraries())}</p><p>{_NOTICES}</p>"
    return f"<h3>Published methods</h3>{papers}<h3>Built with</h3>{built}<h3>Public data sets</h3>{data}"


def _libraries() -> str:
    try:
        needed = requires("packviz") or []
    except PackageNotFoundError:
        return ""
    return ", ".join(re.split(r"[^\w-]", line)[0] for line in needed if "extra" not in line)


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return ""
