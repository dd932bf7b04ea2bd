"""Which columns count the pieces: the parts of the whole job, or the boxes and not the goods inside them.

The count is `count` × `multiplier` ÷ `per_box`, or else it follows from `box_numbers`. Headings propose these roles,
and arithmetic overrules them: a row's area or volume shows which column counts its pieces.
"""

from __future__ import annotations

import re
from itertools import pairwise

from packviz.formats.lists.cells import BOX_NUMBERS
from packviz.formats.lists.content import ColumnProfile
from packviz.formats.lists.findings import Findings
from packviz.formats.lists.headings import SIDES, ratio_of, speaks_of
from packviz.formats.lists.inference import free_columns, looks_like_thickness
from packviz.formats.lists.products import Extents, derivation, is_product, numeric_columns
from packviz.formats.lists.tables import ListTable
from packviz.formats.lists.words import words_of

COUNT_ROLES = ("count", "multiplier", "per_box", "box_numbers")
_MOST_LIKELY_COUNT = 5_000
_MOST_CANDIDATES = 8  # the search for products tries each against the others


def looks_like_count(column: ColumnProfile) -> bool:
    """Whole numbers under a heading that is a count's or unknown, which do not number the rows or their groups."""
    if not column.is_whole or column.counts_up or column.heading.length_unit or column.heading.weight_unit:
        return False
    if column.heading.role in COUNT_ROLES:
        return True
    is_plural = column.title.lower().endswith("s") and column.heading.role in ("name", "group")
    is_unknown = not column.heading.role and not speaks_of(column.title, "numbering") and column.title not in ("#", "№")
    return (is_unknown or is_plural) and max(column.amounts) <= _MOST_LIKELY_COUNT


class CountChooser:
    """Leaves in `roles` only the columns that the number of pieces follows from. The user's own choices stay."""

    def __init__(self, table: ListTable, roles: dict[str, int], stated: dict[int, str], findings: Findings) -> None:
        self.table, self.roles, self.stated, self.findings = table, roles, stated, findings

    def settle(self, dimension: int) -> None:
        roles = self.roles
        if not self._is_stated(*COUNT_ROLES) and self._prove(dimension):
            return
        if "count" not in roles and "multiplier" in roles and not self._is_stated("multiplier"):
            self._count_by_multipliers()
        elif "count" in roles and not self._is_stated("count") and self._column("count").heading.is_loose:
            self._doubt_loose_count()
        if dimension == 3:
            self._settle_boxes()
        else:
            self._settle_parts()
        if "count" not in roles and "box_numbers" not in roles:
            self._guess(dimension)
        for role, words in (("multiplier", "times {}"), ("per_box", "divided by {}, rounded up")):
            if {"count", role} <= roles.keys():
                how = f"{self._column('count').name} {words.format(self._column(role).name)}"
                self.findings.warn(f"The number of {'boxes' if dimension == 3 else 'parts'} is {how}.")

    def _column(self, role: str) -> ColumnProfile:
        return self.table.column(self.roles[role])

    def _is_stated(self, *roles: str) -> bool:
        return any(role in self.stated.values() for role in roles)

    def _drop(self, *roles: str) -> None:
        for role in roles:
            if not self._is_stated(role):
                self.roles.pop(role, None)

    def _spare(self) -> list[ColumnProfile]:
        return [column for column in free_columns(self.table, self.roles, self.stated) if looks_like_count(column)]

    def _take(self, column: ColumnProfile, proof: str) -> None:
        is_news = self.roles.get("count") != column.at
        self._drop(*COUNT_ROLES)
        self.roles["count"] = column.at
        if is_news:
            self.findings.warn(f"The column {column.name} is taken as the quantity, {proof}; --columns changes that.")

    def _count_by_multipliers(self) -> None:
        """`Sets` alone is the quantity, and beside `Cartons per set` it is multiplied by that."""
        columns = [self._column("multiplier"), *(c for c in self._spare() if c.heading.role == "multiplier")]
        sets, *others = sorted(columns, key=lambda column: bool(ratio_of(column.title)[1]))
        del self.roles["multiplier"]
        self.roles["count"] = sets.at
        if others and ratio_of(others[-1].title)[1]:
            self.roles["multiplier"] = others[-1].at

    def _doubt_loose_count(self) -> None:
        """`Photos qty` counts something, but perhaps not the pieces."""
        count = self._column("count")
        if not any(speaks_of(count.title, topic) for topic in ("boxes", "pallets", "goods", "per", "total")):
            self.findings.warn(f"The column {count.name} is taken as the quantity; --columns changes that.")

    def _prove(self, dimension: int) -> bool:
        """By a column that is the volume or the area of one piece, times some column."""
        roles, extents = self.roles, Extents(self.table, self.roles)
        if dimension < 3 and "count" in roles:
            return False  # an area is as often that of one cabinet's parts as that of the whole job's
        sides = {roles.get(role) for role in SIDES}
        candidates = [*(self._column(role) for role in COUNT_ROLES[:2] if role in roles), *self._spare()][
            :_MOST_CANDIDATES
        ]
        for total in (column for column in numeric_columns(self.table) if column.at not in sides):
            for count in candidates:
                if count.at != total.at and extents.power_in(total, count) >= dimension:
                    if dimension < 3 and looks_like_thickness(self.table, roles, count):
                        continue  # that product is a volume
                    self._take(count, f"as {total.name} is worked out from it")
                    return True
        return False

    def _settle_parts(self) -> None:
        """A cut list may count the parts of one cabinet, the cabinets, and the parts in all."""
        if "count" not in self.roles or self._is_stated("count", "multiplier"):
            return self._drop("multiplier")
        known = [self._column(role) for role in COUNT_ROLES[:2] if role in self.roles]
        columns = [*known, *self._spare()][:_MOST_CANDIDATES]
        for total in columns:
            others = [column for column in columns if column.at != total.at]
            factors = ((a, b) for a in others for b in others if a.at < b.at)
            if found := next((pair for pair in factors if is_product(total, [f.values for f in pair])), None):
                return self._take(total, f"as it is {found[0].name} × {found[1].name}")
        if speaks_of(known[0].title, "total"):
            return self._drop("multiplier")
        for each in (column for column in columns if column.heading.role == "count"):
            stems = [word[:5] for word in words_of(ratio_of(each.title)[1]) if len(word) > 2]
            for sets in (column for column in columns if column.at != each.at and not ratio_of(column.title)[1]):
                if any(word.startswith(stem) for word in words_of(sets.title) for stem in stems):
                    self.roles.update(count=each.at, multiplier=sets.at)
                    return None
        return None

    def _settle_boxes(self) -> None:
        roles, warn = self.roles, self.findings.warn
        title = self._column("count").title if "count" in roles else ""
        counts_boxes = speaks_of(title, "boxes") or speaks_of(title, "pallets")
        if "multiplier" in roles and (counts_boxes or not speaks_of(self._column("multiplier").title, "boxes")):
            self._drop("multiplier")  # the sets in a packing list are its goods
        numbers = self._box_numbers()
        has_ranges = any(number and number[2] for number in numbers)
        are_labels = not title and not has_ranges and len({number and number[0] for number in numbers}) == len(numbers)
        if not numbers or not all(numbers) or are_labels:
            self._drop("box_numbers")
        counts_goods = self._is_stated("per_box") or speaks_of(title, "goods") or self._fills_whole_boxes()
        if self._is_stated("count") or counts_boxes:
            self._drop("per_box", "box_numbers", "multiplier")
        elif "box_numbers" in roles and (has_ranges or counts_goods or not title or self._is_stated("box_numbers")):
            self._drop("per_box", "count", "multiplier")
            warn(f"The boxes are counted by their numbers in the column {self._column('box_numbers').name}.")
        else:
            doubt = next((role for role in COUNT_ROLES[2:] if role in roles and not self._is_stated(role)), "")
            if doubt and title and not counts_goods:
                count, other = self._column("count").name, self._column(doubt).name
                warn(f"{count} is taken to count boxes. If it counts the goods in them, give {other} the role {doubt}.")
            self._drop("box_numbers", *(() if counts_goods else ("per_box",)))
            self._prefer_boxes_beside_goods()

    def _box_numbers(self) -> list[re.Match[str] | None]:
        """Of the rows that have a size: under them there is often a total, such as `25 CTNS`."""
        sides = [self._column(role) for role in (*SIDES, "size") if role in self.roles]
        cells = (
            zip(self._column("box_numbers").by_row, sides[0].by_row, strict=True) if "box_numbers" in self.roles else ()
        )
        return [BOX_NUMBERS.fullmatch(cell) for cell, size in cells if cell and size]

    def _prefer_boxes_beside_goods(self) -> None:
        """When the goods are the goods in a box times some column, that column counts the boxes."""
        if {"count", "per_box"} <= self.roles.keys() and not self._is_stated("per_box"):
            goods, per_box = self._column("count"), self._column("per_box")
            if boxes := next((c for c in self._spare() if is_product(goods, [per_box.values, c.values])), None):
                self._take(boxes, f"as it is {goods.name} ÷ {per_box.name}")

    def _fills_whole_boxes(self) -> bool:
        if not {"count", "per_box"} <= self.roles.keys():
            return False
        rows = zip(self._column("count").values, self._column("per_box").values, strict=True)
        pairs = [(count, per_box) for count, per_box in rows if count and per_box]
        is_whole = [count % per_box == 0 for count, per_box in pairs]  # the last box of a row may be part full
        return bool(pairs) and all(count >= per_box for count, per_box in pairs) and 2 * sum(is_whole) >= len(pairs)

    def _guess(self, dimension: int) -> None:
        """A list with no quantity is rare, so a lone column that could be one most likely is."""
        spare = [
            column
            for column in self._spare()
            if column.is_mostly_filled
            and column.heading.role != "per_box"
            and 0 not in column.amounts
            and not speaks_of(column.title, "not_counts")
            and not _numbers_groups(column)
            and not derivation(self.table, self.roles, column)
            and (dimension == 3 or not looks_like_thickness(self.table, self.roles, column))
        ]
        may_be_weight = dimension == 3 and self.roles.keys().isdisjoint(("weight", "total_weight"))
        if len(spare) == 1 and (min(spare[0].amounts) <= 4 or (spare[0].title and not may_be_weight)):
            self._take(spare[0], "by its cells")


def _numbers_groups(column: ColumnProfile) -> bool:
    """1, 1, 2, 2, 2, 3."""
    values = column.amounts
    return len(values) > 4 and values[0] == 1 and values[-1] > 2 and all(0 <= b - a <= 1 for a, b in pairwise(values))
