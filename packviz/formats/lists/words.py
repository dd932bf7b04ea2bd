"""The vocabulary of lists, from resources/list_words.toml, and text made plain enough to look up in it."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from fractions import Fraction
from functools import cache, lru_cache

from packviz.formats.numerals import tidy
from packviz.model.bundled import RESOURCES

_LONGEST = 200
_UNSPACED = r"\u0e00-\u0e7f\u3040-\u30ff\u4e00-\u9fff\uac00-\ud7a3"  # Thai, Japanese, Chinese and Korean
_STROKED = str.maketrans("łıđ", "lid")  # letters that Unicode does not take apart


@lru_cache(maxsize=2**14)
def folded(text: str) -> str:
    """Lower case and without accents."""
    plain = tidy(text[:_LONGEST]).casefold().translate(_STROKED)
    if plain.isascii():
        return plain
    letters = (c for c in unicodedata.normalize("NFD", plain) if not "\u0300" <= c <= "\u036f")
    return unicodedata.normalize("NFC", "".join(letters))


def words_of(text: str) -> list[str]:
    """`maxLoad_kg` gives max, load and kg."""
    spaced = re.sub(r"(?<=[a-z]{2}|[A-Z][a-w])(?=[A-Z])", " ", text[:_LONGEST])
    spaced = re.sub(r"(?i)\b([gn])[./] ?w\b", r"\1w", spaced)  # gross and net weight, not a width
    return re.findall(rf"[{_UNSPACED}]+|[^\W_{_UNSPACED}]+", folded(spaced))


@lru_cache(maxsize=2**14)
def is_unspaced(word: str) -> bool:
    return re.match(f"[{_UNSPACED}]", word) is not None


@cache
def section(name: str) -> dict[str, tuple[str, ...]]:
    text = (RESOURCES / "list_words.toml").read_text("utf-8")
    return {
        key: tuple(folded(word).replace("_", " ") for word in words.split())
        for key, words in tomllib.loads(text)[name].items()
    }


@lru_cache(maxsize=2**14)
def says(cell: str, meaning: str) -> bool:
    """Whether the whole cell is one of the words for `meaning`."""
    plain, known = re.sub(r"(?<=\d)[.,]0+$", "", folded(cell)), section("cells")[meaning]
    return plain in known or (re.sub(r"[-_]", " ", plain).strip(" :.") in known and not plain.startswith("-"))


def mentions(text: str, known: tuple[str, ...]) -> bool:
    spaced = f" {' '.join(words_of(text))} "
    return _pattern(known).search(spaced) is not None


@lru_cache(maxsize=256)
def _pattern(known: tuple[str, ...]) -> re.Pattern[str]:
    spaced = (word if is_unspaced(word) else f" {word} ".replace(" *", "").replace("* ", "") for word in known)
    return re.compile("|".join(map(re.escape, spaced)))


def is_blank(cell: str) -> bool:
    return not cell or (not cell[0].isdecimal() and says(cell, "nothing"))


@cache
def kilograms() -> dict[str, Fraction]:
    return {word: Fraction(factor) for factor, words in section("kilograms").items() for word in words}
