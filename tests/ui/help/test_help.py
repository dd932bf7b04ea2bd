from pathlib import Path

import pytest
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from docs.pictures.glossary import page
from packviz.bench.datasets import DATASETS
from packviz.ui.help import app_icon, show_about, show_glossary
from packviz.ui.help.terms import entries, look_up
from tests.ui.dialogs.answering import click_named, meeting


@pytest.mark.parametrize(
    ("label", "term"),
    [("Kerf", "Kerf"), ("Free spaces", "Action space"), ("k", "Edges"), ("Caving degree C", "Caving degree")],
)
def test_a_label_finds_its_entry(label, term):
    assert look_up(label).term == term


def test_no_name_belongs_to_two_entries():
    assert all(look_up(name) is entry for entry in entries() for name in (entry.term, *entry.other_names))


def test_the_page_in_the_manual_is_current():
    assert (Path(__file__).parents[3] / "docs" / "glossary.md").read_text(encoding="utf-8") == page()


def test_one_glossary_opens_at_the_term_and_can_be_searched(qtbot):
    qtbot.addWidget(window := QWidget())
    glossary = show_glossary(window, "Payload")
    assert glossary.page.verticalScrollBar().value() > 0
    qtbot.keyClicks(glossary.search, "blade")
    assert "Kerf" in glossary.page.toPlainText() and "Payload" not in glossary.page.toPlainText()
    assert show_glossary(window) is glossary
    click_named(glossary, "Close")


def test_about_gives_credit(qtbot):
    def look(dialog):
        text = dialog.findChild(QTextBrowser).toPlainText()
        assert "numba" in text and all(dataset.credit in text for dataset in DATASETS.values())
        click_named(dialog, "Close")

    with meeting(QDialog, look):
        show_about(None)
    assert app_icon().pixmap(32).toImage().pixelColor(16, 24).alpha() == 255
