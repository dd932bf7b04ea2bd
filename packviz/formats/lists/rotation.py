"""The ways in which a row's piece may be turned, by all the columns that speak of it."""

from __future__ import annotations

from collections.abc import Sequence

from packviz.formats.lists.cells import CellReader
from packviz.formats.lists.findings import Findings
from packviz.formats.lists.headings import speaks_of
from packviz.formats.lists.words import folded, is_blank, mentions, says, section
from packviz.formats.source import quoted
from packviz.formats.tables.sheet import CellRow
from packviz.model.errors import InputError

Rotation = str | tuple[str, ...]
_HORIZONTAL = ("horizontal", "h")
_TURNING_ROLES = ("rotate", "grain", "fixed", "upright", "tilt")


class RotationReader:
    def __init__(self, cells: CellReader, axes: list[str], dimension: int, findings: Findings) -> None:
        self.cells, self.axes, self.dimension, self.findings = cells, axes, dimension, findings
        roles = cells.roles
        grains = set(cells.table.cells_in(roles["grain"])) if "grain" in roles else set()
        self.has_horizontal = any(folded(grain) in _HORIZONTAL for grain in grains)
        # A list that gives the height before the width means it as the length, along the grain.
        self.height_leads = axes == ["width", "height"] and roles["height"] < roles["width"]
        self.counts_pallets = "count" in roles and speaks_of(cells.table.title_of(roles["count"]), "pallets")
        self.puzzling: set[str] = set()

    def of_rows(self, places: Sequence[int]) -> list[Rotation]:
        cells, roles = self.cells, self.cells.roles.keys()
        if self.dimension == 1:
            return ["any"] * len(places)
        if self.dimension == 2 and roles.isdisjoint(_TURNING_ROLES) and (by_heading := self._by_headings()):
            return [by_heading] * len(places)
        rules = cells.each(places, _TURNING_ROLES, self._stated)
        if self.dimension == 3:
            for at in self._pallets(places):
                if not any(cells.text(cells.table.rows[places[at]], role) for role in _TURNING_ROLES):
                    self.findings.warn("Pallets are kept upright.")
                    rules[at] = "upright"
            if "any" in rules and roles.isdisjoint(("upright", "tilt", "grain")):
                self.findings.warn("No column says which boxes must stay upright, so some may be laid on their sides.")
        return rules

    def _by_headings(self) -> Rotation | None:
        """`Length (with the grain)` gives every part a grain."""
        for at, axis in enumerate(self.axes[:2]):
            column = self.cells.table.column(self.cells.roles[axis])
            if axis != "size" and mentions(column.title, section("roles")["grain"]):
                self.findings.warn(
                    f"As {column.name} speaks of the grain, no part is turned against the sheet's first size."
                )
                return "none" if speaks_of(column.title, "across") == bool(at) else ("yx",)
        return None

    def _pallets(self, places: Sequence[int]) -> Sequence[int]:
        """Which of these rows, by their position among them, are pallets."""
        if self.counts_pallets:
            return range(len(places))
        found: set[int] = set()
        for role in self.cells.roles.keys() & {"category", "name"}:
            texts = self.cells.table.cells_in(self.cells.roles[role])
            whole = "\n".join(set(texts)).casefold()  # most lists have none, which one search shows
            words = [word for word in section("headings")["pallets"] if word in whole]
            pallets = {text for text in set(texts) if speaks_of(text, "pallets")} if words else ()
            found.update(at for at, place in enumerate(places) if texts[place] in pallets)
        return sorted(found)

    def _stated(self, row: CellRow) -> Rotation:
        cells = self.cells
        stated = [self._by_rotate(row), self._by_grain(row), "none" if cells.flag(row, "fixed") else "any"]
        if self.dimension == 3 and (cells.flag(row, "upright") or cells.flag(row, "tilt") is False):
            stated.append("upright")
        return next((rule for rule in (("yx",), "none", "upright") if rule in stated), "any")

    def _by_rotate(self, row: CellRow) -> str:
        if "rotate" not in self.cells.roles:
            return "any"
        cell = self.cells.text(row, "rotate")
        for meaning, rule in (("any", "any"), ("fixed", "none"), ("upright", "upright")):
            if says(cell, meaning):
                return rule
        try:
            return "none" if self.cells.flag(row, "rotate") is False else "any"
        except InputError:
            return self._unknown_rule(row, "rotate")

    def _unknown_rule(self, row: CellRow, role: str) -> str:
        if role not in self.puzzling:
            self.puzzling.add(role)
            cell, column = quoted(self.cells.text(row, role)), self.cells.table.column(self.cells.roles[role]).name
            self.findings.warn(f"Parts with a word that is not known, such as {cell}, under {column} are not turned.")
        return "none"

    def _by_grain(self, row: CellRow) -> Rotation:
        cell = self.cells.text(row, "grain")
        if is_blank(cell) or says(cell, "any") or says(cell, "no"):
            return "any"
        if self.dimension == 3:
            if says(cell, "fixed") or says(cell, "upright") or says(cell, "vertical"):
                return "none" if says(cell, "fixed") else "upright"
        elif says(cell, "across") or (says(cell, "vertical") and self.has_horizontal):
            is_first = self.axes[0] == "width" and says(cell, "across")
            return "none" if is_first else ("yx",)
        elif says(cell, "vertical"):
            self.findings.warn(
                "Parts with a vertical grain are not turned, so it runs along the sheet's second size. If the sheet's "
                "grain runs along its longer side, give that side second, as in 1220x2440."
            )
            return "none"
        elif any(says(cell, meaning) for meaning in ("along", "yes", "marks")):
            if self.height_leads and folded(cell) not in _HORIZONTAL:
                self.findings.warn("Parts with a grain are laid with their height along the sheet's first size.")
                return ("yx",)
            self.findings.warn("Parts with a grain are not turned: their first size lies along the sheet's first size.")
            return "none"
        return self._unknown_rule(row, "grain")
