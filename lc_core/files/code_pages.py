"""Finding the encoding of a text file."""

import codecs
import re
from contextlib import suppress
from typing import Any

# Byte order marks; UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"  # the code page that is assumed if no other fits
_LATIN = {_WESTERN, "cp1250", "cp1254", "cp1257"}  # the Windows code pages for Latin alphabets
# What Windows, DOS and old Macs save in. A few names would fit many rarer code pages by chance.
_USUAL = _LATIN | {"cp874", "cp1251", "cp1253", "cp1255", "cp1256", "cp437", "cp850", "cp866", "mac-roman"}
_USUAL |= {"cp932", "shift_jis", "gb18030", "gb2312", "cp949", "euc_kr", "big5", "koi8-r", "iso8859-2"}
# A table's cell with a byte outside ASCII.
_FOREIGN_CELL = re.compile(rb"(?<![^\r\n,;\t\"])[^\r\n,;\t\"\x80-\xff]*[\x80-\xff][^\r\n,;\t\"]*")
# Text that could be West European: its letters, and never three outside ASCII in a row.
_WESTERN_WORD = re.compile(r"(?!.*[^ -~]{3})[ -~À-ÿ°²³µß€\xa0\u2013\u2014\u2019\u201c\u201d\u0152\u0153]*")
_KANA = re.compile(rb"(\x82[\x9f-\xf1]|\x83[\x40-\x96]){3}")  # in cp932; chardet misses names of only these
_CELLS_JUDGED = 200  # cells from which the code page is guessed; more add time but no certainty


def unicode_encoding(sample: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, for a file that begins with `sample`; empty if it is none of them."""
    for mark, encoding in _MARKS:
        if sample.startswith(mark):
            return encoding
    if b"\0" in sample[:2]:
        return "utf-16-be" if sample[0] == 0 else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(sample)
    except UnicodeDecodeError:
        return ""
    return "utf-8-sig"


def guess_code_page(sample: bytes) -> tuple[str, str]:
    """The likeliest legacy code page, and a cell as it reads in that, by which a person can judge."""
    cells = [cell[:100] for cell in dict.fromkeys(_FOREIGN_CELL.findall(sample))][:_CELLS_JUDGED]
    text = b"\n".join(cells)
    looks_western = all(_WESTERN_WORD.fullmatch(cell.decode(_WESTERN, "replace")) for cell in cells)
    chosen = _WESTERN
    for guess in (["cp932"] if _KANA.search(text) else []) + _guesses(text):
        with suppress(LookupError, UnicodeDecodeError):
            name = codecs.lookup(guess).name
            if name in (_LATIN if looks_western else _USUAL) and text.decode(name):
                chosen = name
                break
    return chosen, cells[0].decode(chosen, "replace")[:40] if cells else ""


def _guesses(text: bytes) -> list[str]:
    try:
        import chardet  # rosdep has no key for it, so it may be missing
    except ImportError:
        return []
    every_guess: Any = {} if chardet.__version__.startswith("4.") else {"ignore_threshold": True}
    return [guess["encoding"] or "" for guess in chardet.detect_all(text, **every_guess)]
