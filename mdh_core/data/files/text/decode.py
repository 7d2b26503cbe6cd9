"""From bytes to text."""

import codecs
import re
from contextlib import suppress

from mdh_core.data import vocabulary as words
from mdh_core.data.files.grid.calendar_words import month_named
from mdh_core.data.options import ReadContext
from mdh_core.data.phrases import quoted
from mdh_core.errors import InputError

# In order of preference where the text does not tell them apart.
CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1254", "gb18030", "cp932", "cp949", "cp950", "euc_jp"),
    *("cp1253", "cp1255", "cp1256", "cp874", "koi8_r", "cp866", "mac_roman", "cp850"),
)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"Rar!|7z\xbc\xaf|\x28\xb5\x2f\xfd": "a rar, 7z or zstd archive",
    rb"\x89HDF": "an HDF5 file",
    rb"New MicroTSP|EViews File": "an EViews workfile",
    rb"\{\\rtf": "a rich-text document",
}
_WEB_PAGE = re.compile(
    r"\s*(?:<!doctype html|<!--|<(?:html|head|body|table|div|script|meta|style|h1)[\s>])", re.I
)
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\x1a\x00"
_COLOUR_CODE = re.compile("\x1b\\[[0-9;]*m")


def decode(data: bytes, context: ReadContext) -> str:
    """The text of a file with plain line ends, or a refusal that says what the file is instead."""
    for signature, name in _OTHER_FORMATS.items():
        if re.match(signature, data):
            raise InputError(
                f"This is {name}, which cannot be read as a table. Save the data as CSV or xlsx."
            )
    encoding = context.asked.encoding or _guess_encoding(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"Unknown encoding {quoted(encoding)}. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeError:
        raise InputError(
            f"The file is cut off, or is not {encoding} text. Choose another encoding."
        ) from None
    context.assume(None if encoding == "utf-8" else f"Read the text as {encoding}.", encoding=encoding)

    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:4000].rstrip("\x00"))) > len(text[:4000]) / 50:
        raise InputError("The file is not text, nor of a known format. Save the data as CSV or xlsx.")
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    text = _COLOUR_CODE.sub("", text).replace("\r\n", "\n").replace("\r", "\n")
    _refuse_markup(text[:2000])
    return text


def _refuse_markup(head: str) -> None:
    if _WEB_PAGE.match(head) or re.search(r"<html[\s>]", head, re.I):
        raise InputError(
            "This is a web page (HTML), not a data file; a site may have sent its log-in or error page. "
            "Download the data again, or copy the table from the page and paste it."
        )
    if re.match(r"\s*<\?xml", head):
        raise InputError("This is XML, not a table. Download the data as CSV or xlsx.")


def _guess_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:4000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 5 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    with suppress(UnicodeError):
        data.decode()
        return "utf-8"
    return _code_page(data)


def _code_page(data: bytes) -> str:
    """The code page that gives the most known words. Statistics alone fail on one line of headings."""
    lines = (line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(line[:2000] for line, _ in zip(lines, range(40), strict=False))
    known = {}
    for encoding in CODE_PAGES:
        with suppress(UnicodeError):
            known[encoding] = _known_words(sample.decode(encoding))
    ranked = sorted(known, key=lambda encoding: -known[encoding])
    if not known[ranked[0]] and re.search(rb"[\x80-\xff]{4}", sample):  # no Latin script has such runs
        from charset_normalizer import from_bytes

        ranked = [match.encoding for match in from_bytes(sample, cp_isolation=ranked)] + ranked
    for encoding in ranked:
        with suppress(UnicodeError):
            data.decode(encoding)
            return encoding
    return "latin-1"


def _known_words(text: str) -> int:
    foreign = {word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()}
    meanings = (
        words.CLOSE,
        words.PRICE,
        words.SIDE_PRICE,
        words.VOLUME,
        words.DATE,
        words.CHANGE,
        words.VALUE,
    )
    return sum(
        bool(month_named(folded)) or any(meaning.search(folded) for meaning in meanings)
        for folded in map(words.fold, foreign)
    )
