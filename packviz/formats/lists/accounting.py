"""Naming every column that holds something and is not used, with a warning where it may matter to the plan."""

from __future__ import annotations

from packviz.formats.lists.content import ColumnProfile
from packviz.formats.lists.counting import COUNT_ROLES, looks_like_count
from packviz.formats.lists.edges import EDGE_ROLES
from packviz.formats.lists.findings import Findings, LeftOutColumn
from packviz.formats.lists.headings import SIDES, speaks_of
from packviz.formats.lists.inference import board_columns, looks_like_thickness
from packviz.formats.lists.products import derivation, is_product, numeric_columns
from packviz.formats.lists.tables import ListTable
from packviz.formats.lists.words import mentions, section
from packviz.formats.source import quoted

_LOADING = {"upright", "tilt", "max_load", "stackable", "fragile", "stop", "floor"}
_RULES = {"rule", "rotate", "fixed", "grain", "enabled", "disabled", "payload", "trim", *_LOADING}
_IDLE = {
    1: {"per_box", "box_numbers", "rotate", "fixed", "grain", *_LOADING, *EDGE_ROLES},
    2: {"per_box", "box_numbers", "section", *_LOADING},
    3: {"material", "finish", "section", "offcut", "trim", *EDGE_ROLES},
}
_WEIGHTS = ("weight", "total_weight")
_EFFECTS = {
    "multiplier": "multiplies the quantity",
    "count": "holds the quantity",
    "per_box": "divides the quantity",
    "box_numbers": "numbers the boxes",
    "material": "tells boards apart",
    "finish": "tells boards apart",
}
_LOOKS = {
    **dict.fromkeys(COUNT_ROLES, "count"),
    **dict.fromkeys(("length", "width", "depth", "height"), "size"),
    "finish": "material",
    "total_weight": "weight",
}


def drop_inapplicable(roles: dict[str, int], dimension: int, has_stock: bool) -> None:
    for role in _IDLE[dimension] | (set() if has_stock else {"cost", "payload", "offcut", "trim"}):
        roles.pop(role, None)


class ColumnAccounts:
    """`sheet` is named in the messages when the table is not that of the parts, whose columns alone can be mapped."""

    def __init__(self, table: ListTable, roles: dict[str, int], dimension: int, sheet: str, findings: Findings) -> None:
        self.table, self.roles, self.dimension, self.sheet, self.findings = table, roles, dimension, sheet, findings

    def name_the_unused(self, stated: dict[int, str]) -> None:
        rules = []
        for column in self.table.columns:
            if column.at in self.roles.values() or not any(self.table.cells_in(column.at)):
                continue
            if stated.get(column.at) == "ignore":
                reason = "as asked"
            elif column.is_hidden:
                reason = "hidden"
            elif self._looks_like_rule(column):
                reason = "a rule"
                rules.append(column.name)
            else:
                reason = self._harmless(column) or self._doubt(column)
            self.findings.left_out.append(LeftOutColumn(column.at, column.name, reason, self.sheet))
        if rules:
            self.findings.warn(f"Columns that look like rules, and are not honoured: {', '.join(rules[:20])}.")
        if not self.table.is_stock and self.roles.keys().isdisjoint(("count", "box_numbers")):
            self.findings.warn("No column is known to hold a quantity, so each row is one piece.")
        self._name_settings()

    def _looks_like_rule(self, column: ColumnProfile) -> bool:
        role = column.heading.role
        return bool(column.cells) and (role in _RULES or (not role and column.holds_flags and not column.is_whole))

    def _harmless(self, column: ColumnProfile) -> str:
        """Why the column adds nothing to those that are used, if that is so."""
        if column.counts_up and column.heading.role not in (*SIDES, *COUNT_ROLES, *_WEIGHTS):
            return "the rows' numbers"
        return derivation(self.table, self.roles, column)

    def _doubt(self, column: ColumnProfile) -> str:
        """Warns if the column looks like a count, a size, a weight or a material, and gives the reason in short."""
        role = self._apparent_role(column)
        if not role:
            if column.heading.role == "category" and column.variety > 1 and not self.table.is_stock:
                kinds = ", ".join(map(quoted, sorted(set(column.cells))[:5]))
                self.findings.warn(f"Rows of every type under {column.name} are read as parts: {kinds}.")
            if column.heading.role in ("notes", "") and (remark := next(filter(_states_rule, column.cells), None)):
                self.findings.warn(f"Remarks such as {quoted(remark)} in the column {column.name} are not read.")
            return ""
        looks = _LOOKS.get(role, role)
        if self.table.is_stock:
            self.findings.warn(f"The stock's column {column.name} looks like a {looks}, and is left out.")
        elif role in self.roles:
            used = self.table.column(self.roles[role]).name
            advice = f"--columns {role}={_as_typed(column.at)} changes that"
            self.findings.warn(
                f"The {role.replace('_', ' ')} is taken from the column {used}, not {column.name}; {advice}."
            )
        elif not any(column.name in warning for warning in self.findings.warnings):
            effect = _EFFECTS.get(role, f"holds the {role}")
            self.findings.warn(
                f"The column {column.name} looks like a {looks}, and is left out. If it {effect}, give it the role "
                f"{role}; --columns {role}={_as_typed(column.at)} does that."
            )
        return f"looks like a {looks}"

    def _apparent_role(self, column: ColumnProfile) -> str:
        role, roles = column.heading.role, self.roles
        if not column.cells:
            return ""
        if role in (*SIDES, "size") and (column.is_numeric or column.holds_sizes):
            return role
        if role in _WEIGHTS or (not role and (column.holds_weights or column.heading.weight_unit)):
            return (role or "weight") if self.dimension == 3 and column.is_numeric else ""
        if self.dimension < 3 and self._may_tell_boards_apart(column):
            return "thickness" if column.is_numeric else "finish" if "material" in roles else "material"
        if (
            role == "box_numbers"
            and self.dimension == 3
            and not self._counts_boxes()
            and any("-" in c for c in column.cells)
        ):
            return role
        if looks_like_count(column) and not speaks_of(column.title, "not_counts"):
            return self._role_for_count(column)
        if not role and column.holds_sizes:
            return "size"
        if not role and column.is_numeric and not speaks_of(column.title, "numbering") and not column.is_whole:
            is_weight = self.dimension == 3 and not column.heading.length_unit
            return "weight" if is_weight else "length" if self.dimension == 3 or "thickness" in roles else "thickness"
        return "length" if not role and column.is_numeric and column.heading.length_unit else ""

    def _counts_boxes(self) -> bool:
        return "count" in self.roles and speaks_of(self.table.title_of(self.roles["count"]), "boxes")

    def _role_for_count(self, column: ColumnProfile) -> str:
        if "count" not in self.roles:
            return "" if "box_numbers" in self.roles else "count"
        count = self.table.column(self.roles["count"])
        if any(
            is_product(count, [column.values, other.values]) for other in numeric_columns(self.table) if other.is_whole
        ):
            return "" if self.dimension < 3 else "count"  # a factor of the total, or the boxes that hold the goods
        if column.heading.role == "per_box" and self._counts_boxes():
            return ""
        if column.heading.role in COUNT_ROLES:
            return column.heading.role
        divides = all(
            goods % each == 0 for goods, each in zip(count.values, column.values, strict=True) if goods and each
        )
        return "per_box" if self.dimension == 3 and divides else "multiplier"

    def _may_tell_boards_apart(self, column: ColumnProfile) -> bool:
        role = column.heading.role
        if role not in ("", "material", "finish", "category", "section") or not column.splits(
            board_columns(self.table, self.roles)
        ):
            return False
        if column.is_numeric:
            return role == "material" or looks_like_thickness(self.table, self.roles, column)
        repeats = column.variety < len(column.cells) and column.variety <= 12
        return bool(role) or column.share_of_boards > 0 or (repeats and column.holds_words and column.is_mostly_filled)

    def _name_settings(self) -> None:
        known = (*section("headings")["saw"], *section("headings")["stock_size"], *section("roles")["multiplier"])
        for row in self.table.preamble[:20]:
            is_pair = len(row.cells) > 1 or ":" in row.text
            if is_pair and mentions(row.text, known) and any(map(str.isdigit, row.text)):
                self.findings.warn(f"Row {row.number}, {quoted(row.text)}, looks like a setting, and is not read.")


def _as_typed(column: int) -> str:
    """With # a number is never taken for a heading, as a letter such as B may be."""
    return f"#{column + 1}"


def _states_rule(remark: str) -> bool:
    known = section("roles")
    return any(mentions(remark, known[role]) for role in ("upright", "fragile", "fixed", "grain"))
