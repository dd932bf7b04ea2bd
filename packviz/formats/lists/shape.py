"""Whether a list is of panels or of boxes, and which of its lengths is which."""

from __future__ import annotations

import re
from statistics import median

from packviz.formats.lengths import parse_measures
from packviz.formats.lists.findings import Findings, Question
from packviz.formats.lists.headings import SIDES, heading_of
from packviz.formats.lists.mapping import column_name, sample, typical
from packviz.formats.lists.tables import ListTable
from packviz.formats.lists.words import mentions, section, words_of
from packviz.model.errors import InputError

_CARGO_ROLES = {"weight", "total_weight", "max_load", "stackable", "fragile", "upright", "tilt", "payload", "order"}


def _whole_sizes(table: ListTable, roles: dict[str, int]) -> list[list[float]]:
    sizes = []
    for cell in sample(table, roles["size"]) if "size" in roles else []:
        try:
            sizes.append([float(side.amount) for side in parse_measures(cell, "point")])
        except InputError:
            continue
    return sizes


def _sides(table: ListTable, roles: dict[str, int]) -> list[str]:
    """The roles of the lengths, in the order x, y, z. A column that is empty throughout does not count."""
    sides = [role for role in SIDES if role in roles]
    filled = [
        role for role in sides if typical(table, roles[role]) or sample(table, roles[role])[:1] not in ([], ["0"])
    ]
    return filled if len(filled) > 1 else sides


def _sides_in_cell(table: ListTable, roles: dict[str, int]) -> int:
    return max(map(len, _whole_sizes(table, roles)), default=2)


def side_count(table: ListTable, roles: dict[str, int]) -> int:
    if "size" in roles:
        return 3 if _sides(table, roles) else _sides_in_cell(table, roles)
    return len(_sides(table, roles))


def dimension_of(table: ListTable, roles: dict[str, int], hint: int | None, findings: Findings) -> int:
    """What the list itself says. `hint` is what its stock suggests."""
    if side_count(table, roles) < 3 or "thickness" in roles:
        return 2
    woods = sample(table, roles["material"])[:50] if "material" in roles else []
    cut = "grain" in roles or any(mentions(wood, section("cells")["wood"]) for wood in woods)
    cut = cut and not (roles.keys() & _CARGO_ROLES - {"order", "weight"})
    cargo = bool(roles.keys() & _CARGO_ROLES - {"order"})
    if cut != cargo:
        return 2 if cut else 3
    if hint is None:
        choices = (("cargo", "Boxes to load"), ("cut", "Panels to cut; the least size is the thickness"))
        text = "Each row has three sizes. Are these boxes to load, or panels to cut? A --container also settles it."
        findings.questions.append(Question(text, "kind", choices))
    return hint or 3


def axes_of(table: ListTable, roles: dict[str, int], dimension: int, findings: Findings) -> list[str]:
    """The roles that lie along x, y and z. In a cut list, a third length is given the role of thickness."""
    if "size" in roles:
        beside = [role for role in _sides(table, roles) if role != "thickness" or dimension == 3]
        return ["size", *beside[: 3 - min(_sides_in_cell(table, roles), 3)]]
    sides = _sides(table, roles)
    if dimension == 3 or "thickness" in sides:
        faces = [role for role in sides if role != "thickness" or dimension == 3]
        if dimension == 3 and "height" in faces:
            faces = [*[role for role in faces if role != "height"][:2], "height"]
        for role in faces[2:] if dimension == 2 else [role for role in sides if role not in faces[:3]]:
            findings.warn(f"The column {column_name(table, roles.pop(role))} is one length too many, and is not used.")
        return faces[:dimension]
    if len(sides) > 2:
        thinnest = min(sides, key=lambda role: typical(table, roles[role]))
        roles["thickness"] = roles.pop(thinnest)
        sides.remove(thinnest)
        findings.warn(f"The column {column_name(table, roles['thickness'])} is taken as the thickness.")
    return sides[:2]


def whole_size_order(table: ListTable, roles: dict[str, int], dimension: int) -> list[int]:
    """For the lengths in one cell: the places of x, y, and z or the thickness."""
    sizes = [size for size in _whole_sizes(table, roles) if len(size) == 3]
    title = table.title_of(roles["size"]).lower() if "size" in roles else ""
    parts = [words for part in re.split(r"(?<![a-z]{3})[x×*]", title) if (words := words_of(part))]
    named = [heading_of(words[0 if at else -1]).role for at, words in enumerate(parts)]
    places = [0, 1, 2] if sizes else [0, 1]
    if len(named) != len(places):
        named = [""] * len(places)
    if dimension == 3:
        return sorted(places, key=lambda at: named[at] == "height")
    thinnest = min((2, 0, 1), key=lambda at: median(size[at] for size in sizes)) if sizes else None
    return sorted(places, key=lambda at: (at == thinnest, named[at] != "length"))
