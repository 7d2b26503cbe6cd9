"""How far the sheets of a workbook reach, found before the library that loads them sees them.

That library holds a sheet as a full rectangle, with a copy of a shared text in each cell, and ends the
process if memory runs out. The size that a sheet declares may be wrong, so its cells are measured.
"""

import io
import re
import struct
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from typing import IO, NamedTuple

import numpy as np

from mdh_core.data.files import limits
from mdh_core.data.files.containers.sheets import TOP_ROWS
from mdh_core.errors import InputError

_TOP_CELLS, _TOP_TEXT = 1_100_000, 50 * 2**20
_LONGEST_STRETCH = 2**20
_SHORT_TEXT = 40  # with its tags; it takes no more room than the cell that points to it
_XLSB_ROW, _XLSB_VALUES, _XLSB_SHARED, _XLSB_TEXT, _XLSB_END, _XLSB_SHEET = 0, range(2, 12), 7, 19, 146, 156
_XLSB_SMALLEST_CELL = 11
_XLSB_DECLARED = re.compile(rb"\x94\x01\x10.{4}(.{4}).{4}(.{4})", re.DOTALL)
_ODS_TEXT = re.compile(rb'<table:table-cell([^>]*value-type="string"[^>]*)>(.*?)</table:table-cell>', re.S)


class _Stretch(NamedTuple):
    """Whole rows that hold values."""

    end: int  # in the bytes of the sheet
    first_row: int
    last_row: int
    width: int
    rows: int
    values: int
    text: int  # bytes of shared or repeated text


@dataclass
class Extent:
    """A sheet, as far as it was measured. Only the top is kept of one that has a `refusal` or `is_wide`."""

    cells: int = 0
    values: int = 0
    text: int = 0
    top_end: int = 0
    refusal: str = ""
    is_wide: bool = False  # it has too many columns, unless they are dates or text

    @property
    def is_cut(self) -> bool:
        return self.is_wide or bool(self.refusal)


def reserve(extents: Iterable[Extent]) -> None:
    """Raise a MemoryError where loading these would end the process. Untouched memory costs nothing."""
    least = sum(32 * one.cells + 64 * one.values + 2 * one.text for one in extents if not one.is_cut)
    np.empty(least, np.uint8)


def measure(data: bytes, wide: Mapping[int, bool]) -> tuple[bytes, dict[int, Extent]]:
    """A zipped workbook that is safe to load, and the extent of each sheet by its position.

    The sheets in `wide` may have any width. It says of each whether its dates run across.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        is_ods = "content.xml" in archive.namelist()
        extents, cut = (_measure_ods if is_ods else _measure_excel)(archive, wide)
        if not cut:
            return data, extents
        with zipfile.ZipFile(file := io.BytesIO(), "w") as smaller:
            for name in dict.fromkeys(archive.namelist()):
                smaller.writestr(name, cut[name] if name in cut else archive.read(name))
    return file.getvalue(), extents


def _extent(stretches: Iterable[_Stretch], *, across: bool | None) -> Extent:
    """Measure no further than to the first limit, or than the top needs."""
    extent, first, last, width = Extent(), 0, 0, 0
    for stretch in stretches:
        first = first or stretch.first_row
        is_top = last - first < TOP_ROWS
        last, width = max(last, stretch.last_row), max(width, stretch.width)
        extent.cells = last * width
        extent.values += stretch.values
        extent.text += stretch.text
        if is_top := is_top and (last - first) * width <= _TOP_CELLS and extent.text <= _TOP_TEXT:
            extent.top_end = stretch.end or extent.top_end
        extent.is_wide |= across is None and stretch.values > stretch.rows * limits.MAX_COLUMNS
        try:
            limits.check_cells(extent.cells)
            limits.check_size(last - first, 0, raw=True)
            limits.check_size(0, extent.values // width if across else 0, raw=True)
            limits.check_unpacked(extent.text)
        except InputError as error:
            extent.refusal = extent.refusal or str(error)
        if extent.is_cut and not is_top:
            return extent
    extent.is_wide = False  # it is no more than its top, and costs little
    return extent


def _measure_excel(
    archive: zipfile.ZipFile, wide: Mapping[int, bool]
) -> tuple[dict[int, Extent], dict[str, bytes]]:
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def part(path: str) -> bytes:
        return archive.read(names[path]) if path in names else b""

    stretches: Callable[[IO[bytes]], Iterator[_Stretch]]
    if book := part("xl/workbook.xml"):
        ids = re.findall(rb"""<(?:\w+:)?sheet\s(?:[^>"']|"[^"]*"|'[^']*')*?:id=["']([^"']*)""", book)
        texts = part("xl/sharedstrings.xml")
        starts = (found.start() for found in re.finditer(b"<%bsi" % _prefix(texts), texts))
        lengths = np.diff(np.fromiter(starts, int), append=len(texts)).tolist()
        links, end = part("xl/_rels/workbook.xml.rels"), b"</sheetData></worksheet>"
        empty = b"<worksheet><sheetData>"
        stretches = partial(_xlsx_stretches, lengths=lengths, longest=max(lengths, default=0))
    else:
        ids = list(_xlsb_ids(part("xl/workbook.bin")))
        shared = _records(part("xl/sharedstrings.bin"))
        lengths = [(stop - start) // 2 for kind, start, stop in shared if kind == _XLSB_TEXT]
        links, end = part("xl/_rels/workbook.bin.rels"), b"\x92\x01\x00"
        empty = b"\x81\x01\x00\x94\x01\x10" + bytes(16) + b"\x91\x01\x00"
        stretches = partial(_xlsb_stretches, lengths=lengths)
    paths = {}
    for link in links.split(b"<"):
        about = dict(re.findall(rb"""(\w+)=["']([^"']*)""", link))
        target = about.get(b"Target", b"").decode(errors="replace").lower()
        paths[about.get(b"Id")] = "xl/" + target.removeprefix("/").removeprefix("xl/")
    extents, cut = {}, {}
    for position, path in enumerate(paths.get(one, "") for one in ids):
        if path not in names:
            continue
        with archive.open(names[path]) as sheet:
            extent = extents[position] = _extent(stretches(sheet), across=wide.get(position))
        if extent.is_cut:
            with archive.open(names[path]) as sheet:
                cut[names[path]] = (sheet.read(extent.top_end) or empty) + end
    return extents, cut


def _prefix(xml: bytes) -> bytes:
    """Some programs write <x:row> for <row>."""
    root = re.search(rb"<(\w+:|)\w", xml)
    return root[1] if root else b""


def _whole_rows(sheet: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    """Runs of rows with no prefix, and where each ends: short at the top, which may be cut off, then long."""
    rest, end = sheet.read(2**10), 0
    prefix = _prefix(rest)
    closing = b"</%brow>" % prefix
    while True:
        if closing in rest:
            length = rest.rfind(closing) + len(closing)
            xml, rest, end = rest[:length], rest[length:], end + length
            yield end, xml.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</") if prefix else xml
        if not (more := sheet.read(max(min(end // 4, _LONGEST_STRETCH), len(rest) // 4, 2**7))):
            return
        rest += more


def _xlsx_stretches(sheet: IO[bytes], lengths: list[int], longest: int) -> Iterator[_Stretch]:
    row = 0
    for end, xml in _whole_rows(sheet):
        if values := xml.count(b"</v>") + xml.count(b"</is>"):
            filled = xml[: max(xml.rfind(b"</v>"), xml.rfind(b"</is>")) + len(b"</is>")]
            rows = filled.count(b"<row")
            width = max(_xlsx_width(filled, values), 1)
            text = 0
            if longest > _SHORT_TEXT:
                uses = re.findall(rb"""t=["']s["'][^>]*>\s*<v>(\d{1,9})<""", xml)
                text = sum(lengths[at] for at in map(int, uses) if at < len(lengths))
            above = re.split(rb"</(?:v|is)>", xml, maxsplit=1)[0]
            first, last = _xlsx_last_row(above, row), _xlsx_last_row(filled, row)
            yield _Stretch(end, first, last, width, rows, values, text)
        row = _xlsx_last_row(xml, row)


def _xlsx_last_row(xml: bytes, before: int) -> int:
    """Rows and cells need not have addresses, and then follow each other."""
    numbered = re.compile(rb"""\sr=["'][A-Z]*(\d{1,10})""").search(xml, max(xml.rfind(b"<row"), 0))
    return int(numbered[1]) if numbered else before + xml.count(b"<row")


def _xlsx_width(xml: bytes, values: int) -> int:
    """Up to column Z no sheet can pass the limit. Empty cells that only carry a style are not loaded."""
    columns = set(re.findall(rb""" r=["']([A-Z]{2,3})\d[^>/]*>(?!</c>)""", xml))
    widths = [sum((letter - 64) * 26**i for i, letter in enumerate(reversed(name))) for name in columns]
    if xml.count(b" r=") < values:
        rows = xml.rpartition(b"<sheetData")[2].split(b"</row>")
        widths += (row.count(b"<c", 0, max(row.rfind(b"v>"), row.rfind(b"is>"), 0)) for row in rows)
    return max(widths, default=0)


def _records(data: bytes) -> Iterator[tuple[int, int, int]]:
    """The kind, start and end of each record of an xlsb part. Its numbers have seven bits to a byte."""
    at, size = 0, len(data)
    while at + 1 < size:
        kind, length = data[at], data[at + 1]
        at += 2
        if kind > 127 and at < size:
            kind, length, at = kind - 128 + (length << 7), data[at], at + 1
        shift = 7
        while length >> shift and at < size and shift < 28:
            length, at, shift = length - (1 << shift) + (data[at] << shift), at + 1, shift + 7
        yield kind, at, (at := at + length)


def _xlsb_ids(book: bytes) -> Iterator[bytes]:
    for kind, start, _ in _records(book):
        if kind == _XLSB_SHEET:
            (length,) = struct.unpack_from("<i", book, start + 8)
            if length >= 0:
                yield book[start + 12 : start + 12 + 2 * length : 2]


def _xlsb_stretches(file: IO[bytes], lengths: list[int]) -> Iterator[_Stretch]:
    """Stepping through the records is slow, and Excel, which alone writes them, declares a true bound."""
    sheet, lowest = file.read(), 0
    if declared := _XLSB_DECLARED.search(sheet[:1000]):
        height, width = (int.from_bytes(number, "little") + 1 for number in declared.groups())
        text = max(lengths, default=0) * len(sheet) // _XLSB_SMALLEST_CELL
        fits = height <= limits.MAX_ROWS and width <= limits.MAX_COLUMNS
        if fits and height * width <= limits.MAX_CELLS and text <= limits.MAX_UNPACKED_BYTES:
            return
        lowest = height if _xlsb_ends_in_values(sheet, height) else 0
    number = struct.Struct("<I").unpack_from
    row = values = text = last = end = 0
    for kind, start, stop in _records(sheet):
        if kind in _XLSB_VALUES:
            values, last, end = values + 1, start, stop
            if kind == _XLSB_SHARED and (at := number(sheet, start + 8)[0]) < len(lengths):
                text += lengths[at]
        elif kind in (_XLSB_ROW, _XLSB_END):
            if values:
                yield _Stretch(end, row, row, number(sheet, last)[0] + 1, 1, values, text)
            if row > 2 * TOP_ROWS and lowest:  # which spares stepping down to it
                yield _Stretch(0, row, lowest, 1, 1, 0, 0)
                lowest = 0
            if kind == _XLSB_END:
                return
            row, values, text = number(sheet, start)[0] + 1, 0, 0


def _xlsb_ends_in_values(sheet: bytes, last_row: int) -> bool:
    """Whether the last row that it declares holds values, and not styles alone."""
    start = sheet.rfind(struct.pack("<I", min(last_row - 1, 2**32 - 1))) - 2
    kinds = (kind for kind, _, _ in _records(sheet[start:])) if start > 0 else iter(())
    if next(kinds, None) != _XLSB_ROW:
        return False
    cells = list(takewhile(lambda kind: kind <= _XLSB_VALUES[-1], kinds))
    return _XLSB_ROW not in cells and any(kind in _XLSB_VALUES for kind in cells)


def _measure_ods(
    archive: zipfile.ZipFile, wide: Mapping[int, bool]
) -> tuple[dict[int, Extent], dict[str, bytes]]:
    """Its sheets are in one part, and are all loaded at once."""
    content = archive.read("content.xml")
    starts = [found.start() for found in re.finditer(rb"<table:table\s", content)] or [0]
    extents, kept, done = {}, [], 0
    for position, (start, following) in enumerate(zip(starts, [*starts[1:], len(content)], strict=True)):
        extent = _extent(_ods_stretches(content, start, following), across=wide.get(position))
        extents[position] = extent
        if extent.is_cut:
            kept.append(content[done : extent.top_end or content.find(b"<table:table-row", start)])
            if (done := content.rfind(b"</table:table>", start, following)) < 0:
                raise InputError(extent.refusal) if extent.refusal else zipfile.BadZipFile()
    limits.check_cells(sum(extent.cells for extent in extents.values() if not extent.is_cut))
    limits.check_unpacked(sum(extent.text for extent in extents.values() if not extent.is_cut))
    reserve(extents.values())
    return extents, {"content.xml": b"".join([*kept, content[done:]])} if kept else {}


def _ods_stretches(content: bytes, start: int, stop: int) -> Iterator[_Stretch]:
    """Rows and cells may each be marked as repeated any number of times."""
    passed, has_looked_ahead = 0, False
    while start < stop:
        end = content.find(b"</table:table-row>", start, stop)
        end = stop if end < 0 else end + len(b"</table:table-row>")
        xml, start = content[start:end], end
        repeats = _repeats if b"-repeated" in xml else lambda *_: 0
        passed += max(xml.count(b"<table:table-row"), 1) + repeats(xml, b"rows")
        if (last_value := xml.rfind(b"value-type")) < 0:
            continue
        filled = xml[max(xml.rfind(b"<table:table-row"), 0) : xml.find(b">", last_value)]
        rows = 1 + repeats(filled, b"rows")
        values = width = max(filled.count(b"<table:table-cell"), 1)
        text = 0
        if repeats is _repeats:
            width += _repeats(filled, b"columns")
            values = sum(
                1 + _repeats(cell, b"columns") for cell in filled.split(b"<") if b"value-type" in cell
            )
            text = sum(len(inner) * (1 + _repeats(tag, b"columns")) for tag, inner in _ODS_TEXT.findall(xml))
        yield _Stretch(end, passed - rows + 1, passed, width, rows, rows * values, rows * text)
        if passed > 2 * TOP_ROWS and not has_looked_ahead:  # counting rows is far quicker than measuring them
            last_value, has_looked_ahead = max(content.rfind(b"value-type", start, stop), start), True
            below = content.count(b"</table:table-row>", start, last_value)
            yield _Stretch(0, passed, passed + below, 1, 1, 0, 0)


def _repeats(xml: bytes, what: bytes) -> int:
    return sum(int(times) - 1 for times in re.findall(what + rb'-repeated="(\d{1,12})"', xml))
