"""docs/glossary.md, from the entries that the window shows."""

from __future__ import annotations

from itertools import groupby
from pathlib import Path

from packviz.ui.help.terms import entries


def page() -> str:
    lines = [
        "# Glossary",
        "",
        "The window shows the same entries, which are kept in `resources/glossary.toml`.",
    ]
    for group, members in groupby(entries(), key=lambda entry: entry.group):
        lines += ["", f"## {group}", "", "| Term | Meaning |", "|---|---|"]
        lines += [f"| {entry.term} | {entry.meaning} |" for entry in members]
    return "\n".join(lines) + "\n"


def make(folder: Path) -> None:
    (folder.parent / "glossary.md").write_text(page(), encoding="utf-8")
