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
_KOREAN = (  # the syllables of nearly all everyday and trade words
    "가각간갈감갑강개객거걸검것게격견결경계고곡골공과관광교구국군굴권귀규그극근글금급기긴길김깊깔나난날남납내냉너널넓"
    "네노녹높농뉴는늘능니다단달담당대더덕덮데도독돌동되된두둥뒤뒷드득들등디딩뚜껑라락란람랍랑래랙량러럭런레렉렛력련렬"
    "로록롤료루류륨르른를름리린릴림립링마막만말망매머메멜며면명모목몰몸못무문물미민밀밑바박반받발밥방배백버번벌범법베"
    "벽변별병보복본볼봉부북분불붙브블비빈빔사산살삼상새색생샘서석선설섬성세센셀소속손솔송쇄쇠수숙순술스슬습승시식신실"
    "심싱아안알암압앞애액앵야약양어언얼업없엄에엔엘여역연열염엽영옆예오옥온올옷와완왼외요용우운울움원월위윗유육윤율으"
    "은을음의이인일임입있자작잔잠장재저적전절점접정제조족종좌주죽준줄중즈증지직진질짐집짝쪽차착찬참창채책처척천철첨청"
    "체초총최추축출충취측층치칙침칭카칸캐커컨컴컵케코콘콤크큰클키킹타탁탄탈탑태택터턴테텍텐토톤톱통투트특틀티틸팅파판"
    "팔패팩팬퍼펌페편평폐포폭폼표품풍퓨프플피필핑하학한할함합항해핸행향허헤현형호혼홀홈화확환활황회효후훈휴흑흰히"
)
# Each code page, with the runs of characters that are ordinary in the languages that use it.
_CODE_PAGES = {
    "cp1252": rf"(?<![^\x00-\x7f])[{_WESTERN}{_SIGNS}]{{1,3}}(?![^\x00-\x7f])",
    "cp1251": rf"(?<![A-Za-z])(?:[А-ЯЁІЄЇ]?[а-яёієїґў]{{2,}}|[А-ЯЁІЄЇ]{{2,}}(?![а-яё]))(?![A-Za-z])|[{_SIGNS}]",
    "gb18030": r"[\u3001-\u3011\uff01-\uff5e×]|(?<![a-z])[\u4e00-\u9fff]+(?![a-z]{3})",
    "cp1250": rf"[äöüßáéíóúýąćęłńśźżŁŚŻčďěňřšťůžČŘŠŽőű{_SIGNS}]",
    "mac_roman": rf"[{_WESTERN}]",
    "cp850": rf"[{_WESTERN}]",
    "cp866": r"[А-ЯЁ]?[а-яё]{2,}",
    "koi8_r": r"[А-ЯЁ][а-яё]{2,}",
    "big5": r"(?<![a-z])[\u4e00-\u9fff]{2,}",
    "cp932": r"[\u3040-\u30ff]+|(?<![a-z])[\u4e00-\u9fff]{2,}",
    "cp949": f"[{_KOREAN}×]",
    "cp1254": rf"[çğıöşüÇĞİÖŞÜâ{_SIGNS}]",
    "cp1257": rf"[ąčęėįšųūžāēģīķļņõäöüČĖŠŽĀĒ{_SIGNS}]",
    "cp1253": r"(?<![A-Za-z])(?:[Ά-Ω]?[ά-ώ]{2,}|[Α-Ω]{2,}(?![ά-ώ]))(?![A-Za-z])|×",
    "cp1255": r"(?<![A-Za-z])[א-ת]{2,}(?![A-Za-z])",
    "cp1256": r"(?<![A-Za-z])[ء-ي]{2,}(?![A-Za-z])",
    "cp874": r"(?<![A-Za-z])[ก-๎]{3,}(?![A-Za-z])",
}
# Several alphabets fill the same bytes. In the right one, the language's commonest letters make most of the text.
_COMMONEST = {
    "cp1251": "оеаинтсрвлкдпбі",
    "cp1253": "αοιετσνηυρπκλάόίέ",
    "cp1255": "יוהלמארתבשד",
    "cp1256": "اليمونرتبةع",
    "cp874": "านรอกเง่มย้ลัว",
}
# The same for pages with no such list. Two bytes are seldom a common Korean syllable by chance.
_PRESUMED = {"cp1252": 1.0, "cp949": 0.95, "gb18030": 0.6, "cp1250": 0.5}
CODE_PAGES = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp1258": "Vietnamese",
    "gb18030": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
    "mac_roman": "Western (old Mac)",
    "cp850": "Western (DOS)",
    "cp866": "Cyrillic (DOS)",
    "koi8_r": "Cyrillic (KOI8)",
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
        commonest = sum(map(text.casefold().count, _COMMONEST.get(page, ""))) / max(foreign, 1)
        scores[page] = (familiar(text[:2000]), usual / max(foreign, 1), _PRESUMED.get(page, commonest))
    for page in sorted(scores, key=scores.__getitem__, reverse=True):
        try:
            data.decode(page)
        except UnicodeError:
            continue
        return page
    raise _binary()


def _is_common(character: str, page: str) -> bool:
    """Nearly any two bytes are some Chinese character, but few pairs are one in daily use."""
    if page == "big5":
        return b"\xa4" <= character.encode("big5", "ignore") < b"\xc7"
    return not character.isascii() and (page != "gb18030" or b"\xa1" <= character.encode("gb2312", "ignore") < b"\xd8")
