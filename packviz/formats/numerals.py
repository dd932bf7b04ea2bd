"""Numbers as people type them: `1 200,5`, `11 1/4`, `11½`."""

from __future__ import annotations

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction

from packviz.formats.source import quoted
from packviz.model.errors import InputError
from packviz.model.numbers import Number, exact

_LONGEST = 80
_VULGAR = re.compile("[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+(?=[⁄/])")
_SIGNS = str.maketrans(
    {"⁄": "/", "∕": "/", "−": "-", "–": "-", "‐": "-", "’": "'", "‘": "'", "′": "'", "´": "'", "`": "'", "٫": "."}
    | dict.fromkeys("”“″", '"')
    | dict.fromkeys("\u200b\u200e\u200f\u202a\u202c\u2060\ufeff", "")
)
_FRACTION = re.compile(r"(?:(\d+)(?: ?[-+] ?| ))?(\d+) ?/ ?(\d+)")
_COMMON = re.compile(r"([0-9]{1,12})[.,]([0-9]{1,15})")  # the quick way, unless it could be a thousand
_PLAIN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,4})?")
_SPACED = re.compile(r"\d{1,3}(?:[ '_]\d{3})+(?:[.,]\d*)?")
_GROUPED = {
    "point": re.compile(r"[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d*)?"),
    "comma": re.compile(r"[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_MARKED = re.compile(r"[\d.,]*[.,]\d+")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def tidy(text: str) -> str:
    """Lower case, with one spelling for each digit, space, dash and quote."""
    if not text.isascii():
        text = _VULGAR.sub(lambda found: " " + found[0], text.translate(_SIGNS))
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    return " ".join(text.lower().split())


def parse_number(text: str, decimal: str | None = None) -> Number:
    """`decimal` is "point" or "comma", and matters only to a number that could be either, such as `1,200`."""
    if len(text) < _LONGEST and text.isdecimal():
        return int(text)
    if (plain := _COMMON.fullmatch(text)) and (len(plain[2]) != 3 or decimal == ("point" if "." in text else "comma")):
        scaled, scale = int(plain[1] + plain[2]), 10 ** len(plain[2])
        return Fraction(scaled, scale) if scaled % scale else scaled // scale
    digits = tidy(text)
    sign = -1 if digits.startswith("-") else 1
    digits = digits[1:].lstrip() if digits.startswith(("-", "+")) else digits
    if len(digits) > _LONGEST:
        raise InputError(f"{quoted(text)} is too long for a number")
    if (parts := _FRACTION.fullmatch(digits)) and int(parts[3]) and (not parts[1] or int(parts[2]) < int(parts[3])):
        return exact(sign * (int(parts[1] or 0) + Fraction(int(parts[2]), int(parts[3]))))
    if _SPACED.fullmatch(digits):
        digits = re.sub("[ '_]", "", digits)
    if decimal is None and "," in digits and _EITHER.fullmatch(digits):
        raise InputError(
            f"{quoted(text)} could be {digits.replace(',', '')} or {digits.replace(',', '.')}: write it as one of these"
        )
    style = decimal_sign(digits) or decimal or "point"
    if _GROUPED[style].fullmatch(digits):
        digits = digits.replace("," if style == "point" else ".", "")
    if style == "comma":
        digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits):
        raise InputError(f"{quoted(text)} is not a number")
    return sign * exact(Decimal(digits), quoted(text))


def decimal_sign(digits: str) -> str | None:
    """Which decimal sign this number proves, if any."""
    if _EITHER.fullmatch(digits):
        return None
    for style, grouped in _GROUPED.items():
        if grouped.fullmatch(digits):
            return style
    return "comma" if "," in digits else "point" if "." in digits else None


def marked_numbers(text: str) -> list[str]:
    """The numbers in a text that hold a point or a comma."""
    return _MARKED.findall(tidy(text[: 4 * _LONGEST]))
