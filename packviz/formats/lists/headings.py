"""What a column's heading says: its role, its unit, and how good a claim to that role it has.

A heading is cut into words, which are looked up in the vocabulary. The words that name no role qualify it: `raw` or
`net`, `per carton` or `total`. One with a word that is not known at all is loose, and yields to one without.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import cache, lru_cache
from typing import NamedTuple

from packviz.formats.lengths import UNIT_WORDS
from packviz.formats.lists.words import folded, is_unspaced, kilograms, mentions, section, words_of

ROLES = {
    "name": "Name",
    "code": "Code or SKU",
    "length": "Length",
    "width": "Width",
    "height": "Height",
    "depth": "Depth",
    "thickness": "Thickness",
    "size": "Whole size",
    "count": "Quantity",
    "multiplier": "Multiplier",
    "per_box": "Goods in one box",
    "box_numbers": "Numbers of the boxes",
    "material": "Material",
    "finish": "Colour or decor",
    "section": "Profile of a bar",
    "grain": "Grain",
    "rotate": "May rotate",
    "fixed": "Must not rotate",
    "upright": "This side up",
    "tilt": "May tilt",
    "edge_l1": "Long edge 1",
    "edge_l2": "Long edge 2",
    "edge_w1": "Short edge 1",
    "edge_w2": "Short edge 2",
    "edges": "Edges, as 2L1W",
    "tape": "Edge tape",
    "weight": "Weight of one",
    "total_weight": "Weight of the row",
    "max_load": "Weight it may bear",
    "stackable": "Stackable",
    "fragile": "Not stackable",
    "floor": "On the floor only",
    "stop": "Delivery stop",
    "value": "Value",
    "cost": "Cost of stock",
    "offcut": "Stock is an offcut",
    "trim": "Trim of stock",
    "payload": "Payload",
    "enabled": "Switched on",
    "disabled": "Switched off",
    "category": "Type of row",
    "order": "Order",
    "unit": "Unit of length",
    "weight_unit": "Unit of weight",
}
SIDES = ("length", "width", "depth", "height", "thickness")
EDGES = ("edge_l1", "edge_l2", "edge_w1", "edge_w2")
WEIGHTS = ("weight", "total_weight", "max_load", "payload")
_EXACT_ROLES = ("stop", "floor", "offcut", "trim")
_NUMBER_WORDS = ("no", "nos", "nr", "number", "id")
_AXIS = re.compile(r"(?:size|dim|dimension|dimensione|side|mass|seite|cote|lado|lato|размер|сторона) ?([xyz123abc])")
_SIDE_LETTERS = {"length": "lд", "width": "wbш", "height": "hв", "depth": "dpг", "thickness": "tт"}
_LENGTH_UNITS = {folded(word): unit for word, unit in UNIT_WORDS.items()}


class Heading(NamedTuple):
    """`role` may also be one that is recognised and not read: unused, position, rule, group, notes, or x, y and z."""

    role: str = ""
    rank: tuple[int, ...] = ()  # of the columns with one role, the least is used
    length_unit: str | None = None
    weight_unit: str | None = None
    is_loose: bool = False  # it has words that are not known
    stage: int = 0  # -1 for a raw size or a gross weight, and 1 for a finished size or a net weight


def has_sizes(roles: Collection[str]) -> bool:
    """Whether these roles give two sides or more."""
    return "size" in roles or len({*roles} & {*SIDES} - {"thickness"}) > 1


@lru_cache(maxsize=4096)
def heading_of(text: str) -> Heading:
    words, length_unit, weight_unit = _without_units(text)
    if len(words) == 1 and words[0] in "xyz":
        return Heading(words[0], (0,), length_unit)
    if not words:
        return Heading("weight" if weight_unit else "", (2,), length_unit, weight_unit)
    if axis := _AXIS.fullmatch(" ".join(_without_units(re.sub(r"\(.*", "", text))[0])):
        return Heading("xyz"["xyz123abc".index(axis[1]) % 3], (0,), length_unit)
    if axis := re.fullmatch(
        r"(?:bound(?:ing)?box|bbox)?(?:len(?:gth)?([xyz])|([xyz])(?:len|length|size))", "".join(words)
    ):
        return Heading(axis[1] or axis[2], (0,), length_unit)
    if words == ["n"] and "°" in text:
        return Heading()
    spelt_out = [_spelt_out(word) if f"{word}." in folded(text) else word for word in words]
    is_abbreviated, words = spelt_out != words, list(map(_singular, spelt_out))
    matches = {role: match for role in section("roles") if (match := _match(role, words))}
    sides = [role for role in matches if role in SIDES]
    if _lists_sides(words, sides):
        return Heading("size", (0,), length_unit)
    # These few are rules of their own only when nothing else is said: not so `Drop height` or `Trim colour`.
    matches = {role: match for role, match in matches.items() if role not in _EXACT_ROLES or not match[0]}
    role = next(iter(matches), "")
    for longer in matches:  # "max weight on top" is a load, though "max weight" is a payload
        if role and not matches[longer][0] and matches[role][0] and (longer, role) in _OVERRIDES:
            role = longer
    if role == "grain" and sides and _hits(sides[0], words[:1]):
        role = sides[0]  # "Length (with the grain)"
    is_numbering = text.endswith("#") or (len(words) == 2 and words[1] in _NUMBER_WORDS)
    if is_numbering and words[0] in ("c", "ctn", "carton", "karton", "box", "case", "pkg", "package", "pc"):
        role = "" if words[0] == "pc" else "box_numbers"
    elif role in ("", "name") and (text.endswith("#") or words[-1] in _NUMBER_WORDS) and _hits("name", words):
        role = "code"  # "Part #"
    if role in ("", "name", "code", "count", "order", "multiplier", "group") and not (weight_unit or length_unit):
        role = _role_of_ratio(text) or role
    if role == "size" and (weight_unit or words == ["mass"]) and "mass" in "".join(words) and "ß" not in text:
        role = "size" if length_unit else "weight"
    if weight_unit and role in ("", "name", "count") and not length_unit and _is_all_qualifiers(words):
        role = "weight"  # "Gross (kg)", "kg per carton"
    if role == "weight" and speaks_of(text, "total") and not ("/" in text or speaks_of(text, "per")):
        role = "total_weight"
    if not role:
        return Heading("", (), length_unit, weight_unit)
    loose, preference = matches.get(role, (False, 0))
    loose = (loose or is_abbreviated) and role != "name"
    stage = _stage(words)
    return Heading(role, (*_merits(role, text, stage, loose), preference), length_unit, weight_unit, loose, stage)


@cache
def _vocabulary() -> frozenset[str]:
    lists = (*section("roles").values(), *section("headings").values())
    return frozenset(word.strip("*") for words in lists for word in words)


def _spelt_out(short: str) -> str:
    """`Szer.` and `Esp.`: the start of a word for one side only, or for the weight."""
    if len(short) < 3 or short in _vocabulary():
        return short
    words = {role: word for role in (*SIDES, "weight") for word in section("roles")[role] if word.startswith(short)}
    return words.popitem()[1] if len(words) == 1 else short


def _singular(word: str) -> str:
    """`names` and `quantities`, when only the singular is known."""
    if len(word) < 5 or not word.endswith("s") or word in _vocabulary():
        return word
    return next((form for form in (word[:-1], word[:-2], word[:-3] + "y") if form in _vocabulary()), word)


def ratio_of(text: str) -> tuple[str, str]:
    """What stands before and after a `per` or a slash; the second is empty when there is none."""
    plain = " ".join(words_of(text.replace("/", " per ")))
    if each := re.search("每(.)", plain):
        return plain.replace(each[0], ""), each[1]
    above, *below = re.split(rf"\b(?:{'|'.join(section('headings')['per'])}|in|в)\b", plain, maxsplit=1)
    return above, "".join(below)


def _role_of_ratio(text: str) -> str:
    """Anything per box divides the quantity, and boxes per item multiply it."""
    above, below = ratio_of(text)
    if not above.strip():
        return ""
    if speaks_of(below, "one_box") and not (speaks_of(above, "boxes") and not speaks_of(above, "contents")):
        return "per_box"
    return "multiplier" if speaks_of(above, "boxes") and speaks_of(below, "one_item") else ""


def sides_named(text: str) -> list[str]:
    """The roles of the sides in the order in which a heading lists them, as `HxWxD` and `Alto x Ancho x Fondo` do."""
    named: list[str] = []
    for word in words_of(re.sub(r"(?<=[a-zA-Z])[xX](?=[A-Z]\b|[A-Z][xX])", " ", text)):
        parts = list(word) if is_unspaced(word) or _is_letters(word) or re.fullmatch(".x|x.", word) else [word]
        for part in parts:
            by_letter = (role for role, letters in _SIDE_LETTERS.items() if len(part) == 1 and part in letters)
            by_word = (role for role in SIDES if part in _known(role)[0] and part not in section("headings")["filler"])
            named += [role] if (role := next(by_letter, None) or next(by_word, None)) else []
    return named


def _is_letters(word: str) -> bool:
    """`hxwxd` or `hwd`: two or three letters of sides in one word."""
    letters = re.sub("[xх]", "", word)
    is_sides = 1 < len(letters) < 4 and set(letters) <= set("".join(_SIDE_LETTERS.values()))
    return is_sides and (
        len(letters) < len(word)
        or (len(set(letters)) == 3 and not {"h", "в"}.isdisjoint(letters) and word not in _vocabulary() - {"lwh"})
    )


def _is_all_qualifiers(words: list[str]) -> bool:
    known = section("headings")
    return all(
        any(word in known[key] for key in ("filler", "raw", "finished", "each", "total", "boxes")) for word in words
    )


def _merits(role: str, text: str, stage: int, loose: bool) -> tuple[int, ...]:
    """What is packed is the outer box at its gross weight, and all that the job needs of it."""
    of_contents = speaks_of(text, "contents")
    if role == "count":
        is_each = speaks_of(text, "per") or (speaks_of(text, "each") and not speaks_of(text, "boxes"))
        return not speaks_of(text, "boxes") or of_contents or is_each, loose, is_each, not speaks_of(text, "total")
    if role in ("weight", "total_weight"):
        return stage > 0, of_contents, loose, not speaks_of(text, "each"), stage
    return (loose, of_contents, stage) if role in (*SIDES, "size") else (loose, stage)


@lru_cache(maxsize=4096)
def speaks_of(text: str, topic: str) -> bool:
    return mentions(text, section("headings")[topic])


_OVERRIDES = {("max_load", "payload"), ("rotate", "rule"), ("max_load", "rule"), ("tilt", "upright")}


def _lists_sides(words: list[str], sides: list[str]) -> bool:
    """`L x W x H`, `Length/Width` or `长*宽*高`."""
    letters = [word for word in words if len(word) == 1 and word in "lwhbdtдшвг"]
    if any(map(_is_letters, words)) and not _match("rule", words) and not _match("unused", words):
        return True
    named = [role for role in sides if any(len(word) > 1 or is_unspaced(word) for word in _hits(role, words))]
    return (len(letters) > 1 and len(words) <= len(letters) + 4) or (len(named) > 1 and not _match("rule", words))


def _without_units(text: str) -> tuple[list[str], str | None, str | None]:
    words = words_of(re.sub(r"(?<=[a-z]{3})(mm|cm|kg)$|(毫米|厘米|公斤|千克|英寸)", r" \1\2 ", text[:200]))
    units = [w for at, w in enumerate(words) if (at or len(w) > 1) and (w in _LENGTH_UNITS or w in kilograms())]
    if len(units) > 1:
        units = [word for word in units if word != "in"] or units  # "length in mm"
    weight_unit = next((word for word in units if word in kilograms()), None)
    length_unit = next((_LENGTH_UNITS[word] for word in units if word in _LENGTH_UNITS), None)
    if re.search(r"[a-z (\[][\"″”]\W*$", text[:200], re.IGNORECASE) and sum(map(text.count, '"″”“')) == 1:
        length_unit = "in"
    is_area = re.search(r"\b(?:sq|square|cubic|cu)\b|(?<![a-z])(?:[mcd]?m|in|ft)[23]\b", folded(text))
    return ["area"] if is_area else [word for word in words if word not in units], length_unit, weight_unit


@cache
def _known(role: str) -> tuple[dict[str, int], list[str]]:
    """A role's words with their preference, and how those that are looked for inside longer text appear there."""
    known = section("roles")[role]
    preference = {word.strip("*"): at for at, word in reversed(list(enumerate(known)))}
    endings = [f"{word[1:]} " for word in known if word.startswith("*")]
    endings += [f" {word[:-1]}" for word in known if word.endswith("*")]
    return preference, [*filter(is_unspaced, known), *endings, *(f" {word} " for word in known if " " in word)]


def _hits(role: str, words: list[str]) -> list[str]:
    preference, inner = _known(role)
    spaced = f" {' '.join(words)} "
    return [word for word in words if word in preference] + [word.strip() for word in inner if word in spaced]


def _match(role: str, words: list[str]) -> tuple[bool, int] | None:
    """Whether the heading has other words too, and the preference of its best word; None when it has none."""
    if not (hits := _hits(role, words)):
        return None
    neutral = section("headings")
    taken = {*" ".join(hits).split(), *neutral["filler"], *neutral["raw"], *neutral["finished"], *neutral["each"]}
    compounds = tuple(hit for hit in hits if len(hit) > 1)
    loose = any(
        word not in taken and not word.endswith(compounds) and not _is_named(role, word, hits) for word in words
    )
    faint = all((len(hit) == 1 and not is_unspaced(hit)) or hit in neutral["only_alone"] for hit in hits)
    if faint and (loose or (role == "count" and len(words) > 1)) and not _is_glossed(role, words):
        return None
    if role == "unit" and " ".join(words) not in (*hits, "unit of measure"):
        return None  # "Unit weight" and "Unit price" are those of one piece
    return loose, min(_known(role)[0][hit] for hit in hits)


def _is_named(role: str, word: str, hits: list[str]) -> bool:
    """`Materialname` and `Nom de la matière` say no more than `Material`."""
    rest = next((word.removeprefix(hit) for hit in hits if word.startswith(hit)), word)
    return role == "material" and (
        len(rest) < 3 or rest in ("name", "naam", "nom", "nombre", "nome", "nazwa", "название", "назва")
    )


def _is_glossed(role: str, words: list[str]) -> bool:
    """Whether a side's letter stands beside a word for size, as in `Dimension L`."""
    return role in SIDES and len(words) < 4 and bool(_hits("size", words)) and min(map(len, _hits(role, words))) == 1


def _stage(words: list[str]) -> int:
    text = " ".join(words)
    for stage, key in ((-1, "raw"), (1, "finished")):
        known = section("headings")[key]
        if mentions(text, known) or text.startswith(tuple(word for word in known if len(word) > 5 or word == "roh")):
            return stage
    return 0


def header_score(cells: list[str]) -> int:
    """How many roles a row names, or 0 when it is no header: one names the sizes and holds no measurements."""
    if sum(cell[:1].isdigit() for cell in cells) > len(cells) // 4:
        return 0
    roles = {heading_of(cell).role for cell in cells if cell and len(cell) < 80} - {""}
    names_sizes = len(roles & {*SIDES}) > 1 or roles >= {"x", "y"} or ("size" in roles and len(roles) > 1)
    if not names_sizes and roles >= {"length", "count"} and not any(map(str.isdigit, "".join(cells))):
        return 1  # bars
    is_lone_size = len(cells) == 1 and "size" in roles and not heading_of(cells[0]).is_loose
    return len(roles) if names_sizes or is_lone_size else 0


def familiar_words(text: str) -> int:
    """How many words of another alphabet in a text's start are headings: none are, in the wrong code page."""
    cells = re.split(r"[;,|\t\r\n]", text)[:60]
    foreign = (word for cell in cells for word in re.findall(r"[^\W\d_]{2,}", cell[:200]) if not word.isascii())
    return sum(bool(heading_of(word).role) for word in foreign)
