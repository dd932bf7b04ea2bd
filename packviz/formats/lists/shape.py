"""Whether a list is of bars, panels or boxes, and which of its lengths is which."""

from __future__ import annotations

from statistics import median

from packviz.formats.lists.findings import Findings, Question
from packviz.formats.lists.headings import SIDES, sides_named
from packviz.formats.lists.tables import ListTable

_CARGO_ROLES = {"weight", "total_weight", "max_load", "stackable", "fragile", "upright", "tilt", "payload", "floor"}


def _whole_sizes(table: ListTable, roles: dict[str, int]) -> list[list[float]]:
    return table.column(roles["size"]).sizes if "size" in roles else []


def _sides(table: ListTable, roles: dict[str, int]) -> list[str]:
    """The roles of the lengths, in the order x, y, z. A column that is empty throughout does not count."""
    sides = [role for role in SIDES if role in roles]
    filled = [role for role in sides if set(table.column(roles[role]).cells) - {"0"}]
    return filled if len(filled) > 1 else sides


def _sides_in_cell(table: ListTable, roles: dict[str, int]) -> int:
    return max(map(len, _whole_sizes(table, roles)), default=2)


def side_count(table: ListTable, roles: dict[str, int]) -> int:
    if "size" in roles:
        return 3 if _sides(table, roles) else _sides_in_cell(table, roles)
    return len(_sides(table, roles))


def dimension_of(table: ListTable, roles: dict[str, int], hint: int | None, findings: Findings) -> int:
    """What the list itself says. `hint` is what its stock suggests."""
    if "length" in roles and roles.keys().isdisjoint(("size", "width", "height", "depth")):
        return 1
    if side_count(table, roles) < 3 or "thickness" in roles:
        return 2
    cut = "grain" in roles or ("material" in roles and table.column(roles["material"]).share_of_boards > 0)
    cut = cut and not (roles.keys() & _CARGO_ROLES - {"weight"})
    if (
        "size" in roles
        and "thickness" in sides_named(table.title_of(roles["size"]))
        and "height" not in sides_named(table.title_of(roles["size"]))
    ):
        return 2
    cargo = bool(roles.keys() & _CARGO_ROLES)
    if cut != cargo:
        return 2 if cut else 3
    if hint is None:
        choices = (("cargo", "Boxes to load"), ("cut", "Panels to cut; the least size is the thickness"))
        text = "Each row has three sizes. Are these boxes to load, or panels to cut? A --container also settles it."
        findings.questions.append(Question(text, "kind", choices))
    return hint or 3


def axes_of(table: ListTable, roles: dict[str, int], dimension: int, findings: Findings) -> list[str]:
    """The roles that lie along x, y and z. In a cut list, a third length is given the role of thickness."""
    sides = _sides(table, roles)
    if dimension == 1:
        return [max(sides, key=lambda role: (role == "length", table.column(roles[role]).typical), default="size")]
    if "size" in roles:
        beside = [role for role in sides if role != "thickness" or dimension == 3]
        return ["size", *beside[: 3 - min(_sides_in_cell(table, roles), 3)]]
    if dimension == 3 or "thickness" in sides:
        faces = [role for role in sides if role != "thickness" or dimension == 3]
        if dimension == 3 and "height" in faces:
            faces = [*[role for role in faces if role != "height"][:2], "height"]
        for role in faces[2:] if dimension == 2 else [role for role in sides if role not in faces[:3]]:
            findings.warn(f"The column {table.column(roles.pop(role)).name} is one length too many, and is not used.")
        return faces[:dimension]
    if len(sides) > 2:
        thinnest = min(sides, key=lambda role: table.column(roles[role]).typical)
        roles["thickness"] = roles.pop(thinnest)
        sides.remove(thinnest)
        findings.warn(f"The column {table.column(roles['thickness']).name} is taken as the thickness.")
    return sides[:2]


def whole_size_order(table: ListTable, roles: dict[str, int], dimension: int) -> list[int]:
    """For the lengths in one cell: the places of x, y, and z or the thickness."""
    if "size" not in roles:
        return []
    column = table.column(roles["size"])
    sizes = [size for size in column.sizes if len(size) == 3]
    places, named = [0, 1, 2] if sizes else [0, 1], sides_named(column.title)[-3:]
    if len(named) != len(places) or any("h" in cell.lower().replace("inch", "") for cell in column.cells):
        named = [""] * len(places)  # a cell that marks its own height has been put in order already
    if dimension == 3:
        return sorted(places, key=lambda at: named[at] == "height")
    thinnest = min((2, 0, 1), key=lambda at: median(size[at] for size in sizes)) if sizes else None
    return sorted(places, key=lambda at: (at == thinnest, named[at] != "length"))
