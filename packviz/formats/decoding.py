"""Bytes to text, in whichever encoding they were saved."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable
from typing import NamedTuple

from packviz.model.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROLS = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b]")  # terminal colours, and characters that are no text
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_SAMPLE_BYTES = 20_000
_WESTERN = "äöüßÄÖÜéèêëàâçîïôùûœÉÈÀÇáíóúñÁÍÓÚÑãõåøæÅØÆ"
_SIGNS = "×°²³½¼¾€£–—’‘“”„«»№µº´\xa0"
# Each code page, with the runs of characters that are ordinary in the languages that use it.
_CODE_PAGES = {
    "cp1252": rf"(?<![^\x00-\x7f])[{_WESTERN}{_SIGNS}]{{1,3}}(?![^\x00-\x7f])",
    "cp1251": rf"(?<![A-Za-z])(?:[А-ЯЁ]?[а-яё]{{2,}}|[А-ЯЁ]{{2,}}(?![а-яё]))(?![A-Za-z])|[{_SIGNS}]",
    "gb18030": r"[\u3001-\u3011\uff01-\uff5e×]|(?<![a-z])[\u4e00-\u9fff]+(?![a-z]{3})",
    "cp1250": rf"[äöüßáéíóúýąćęłńśźżŁŚŻčďěňřšťůžČŘŠŽőű{_SIGNS}]",
    "mac_roman": rf"[{_WESTERN}]",
    "cp850": rf"[{_WESTERN}]",
    "cp866": r"[А-ЯЁ]?[а-яё]{2,}",
    "koi8_r": r"[А-ЯЁ][а-яё]{2,}",
    "big5": r"(?<![a-z])[\u4e00-\u9fff]{2,}",
    "cp932": r"[\u3040-\u30ff]+|(?<![a-z])[\u4e00-\u9fff]{2,}",
}


class Decoded(NamedTuple):
    text: str
    notes: tuple[str, ...] = ()


def decode(data: bytes, encoding: str | None = None, familiar: Callable[[str], int] = lambda text: 0) -> Decoded:
    """`familiar` counts the words of a text that the caller knows, which settles a code page better than letters do."""
    marked = encoding or next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    marked = marked or _wide_encoding(data)
    notes: tuple[str, ...] = ()
    try:
        text = data.decode(marked or "utf-8")
    except LookupError:
        raise InputError(f"there is no text encoding called {encoding!r}") from None
    except ValueError:
        mended = None if encoding or marked not in (None, "utf-8") else _mended_utf8(data)
        if marked and not mended:
            raise InputError(f"the file is not {marked} text; name its encoding with --encoding") from None
        page = "UTF-8 with some cp1252 letters" if mended else _code_page(data, familiar)
        text = mended or data.decode(page)
        notes = (f"The file is not plain UTF-8, and was read as {page}. If names look wrong, give --encoding.",)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if _is_binary(text):
        raise _binary()
    text = _CONTROLS.sub("", text)
    if not text.strip():
        raise InputError("the file is empty")
    return Decoded(text, notes)


def _is_binary(text: str) -> bool:
    sample = text[:_SAMPLE_BYTES]
    return len(_CONTROLS.findall(sample)) > len(sample) / 40


def _mended_utf8(data: bytes) -> str | None:
    """UTF-8 into which an editor has put a few letters of its own code page."""
    text = data.decode("utf-8", "surrogateescape")
    sample = text[: 50 * _SAMPLE_BYTES]
    stray = len(_STRAY_BYTE.findall(sample))
    if (
        not 0 < 3 * stray < len(re.findall(r"[^\x00-\x7f]", sample))
        or len(re.findall("[À-ÿА-я一-鿿]", sample)) < 2 * stray
    ):
        return None
    return text.translate({0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)})


def _binary() -> InputError:
    return InputError("this is a binary file, not an instance, a list or a workbook")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 with no mark shows by the zero half of each digit."""
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes, familiar: Callable[[str], int]) -> str:
    if _is_binary(data[:_SAMPLE_BYTES].decode("latin-1")):
        raise _binary()
    sample = b"\n".join(line for line in data[: 50 * _SAMPLE_BYTES].splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    scores = {}
    for page, ordinary in _CODE_PAGES.items():
        text = sample.decode(page, "replace")
        foreign = sum(not character.isascii() for character in text)
        usual = sum(_is_common(character, page) for run in re.findall(ordinary, text) for character in run)
        scores[page] = (familiar(text[:2000]), usual / max(foreign, 1))
    for page in sorted(scores, key=scores.__getitem__, reverse=True):
        try:
            data.decode(page)
        except UnicodeError:
            continue
        return page
    raise _binary()


def _is_common(character: str, page: str) -> bool:
    """Nearly any two bytes are some Chinese character, but few pairs are one in daily use."""
    return page != "gb18030" or b"\xa1" <= character.encode("gb2312", "ignore") < b"\xd8"
