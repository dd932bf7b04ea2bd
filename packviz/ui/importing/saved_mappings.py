"""The roles that the user gave to a list's columns, kept for the next list with the same headings."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping

from packviz.formats.lists import Preview
from packviz.ui.state.preferences import dialog_settings

Mappings = Mapping[str, str]  # the value of --columns, by the key of a header

_GROUP = "columns"


def header_key(seen: Preview) -> str:
    """Empty for a list without headings, which has nothing to be known by."""
    titles = "\t".join(seen.header).rstrip("\t").casefold()
    return hashlib.sha256(titles.encode(errors="replace")).hexdigest()[:24] if "\t" in titles else ""


def recall_mappings() -> Mappings:
    settings = dialog_settings()
    settings.beginGroup(_GROUP)
    return {key: str(settings.value(key)) for key in settings.childKeys()}


def remember_mapping(seen: Preview) -> None:
    """A list that was read with no role of the user's clears what was kept for its headings."""
    if key := header_key(seen):
        if seen.columns_option:
            dialog_settings().setValue(f"{_GROUP}/{key}", seen.columns_option)
        else:
            dialog_settings().remove(f"{_GROUP}/{key}")
