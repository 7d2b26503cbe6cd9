"""The size of a workbook's sheets, judged before they are loaded.

A sheet is loaded as a full rectangle, so one stray cell in its far corner would exhaust memory, and the
library that loads it would end the process.
"""

import io
import re
import zipfile

from mdh_core.data.files import limits


def check_extent(data: bytes) -> None:
    """Refuse an xlsx or ods file with a sheet that spans too many cells."""
    if not data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                limits.check_cells(_xlsx_cells(archive.read(name)))
            elif name == "content.xml":
                limits.check_cells(sum(map(_ods_cells, archive.read(name).split(b"</table:table>"))))


def _xlsx_cells(sheet: bytes) -> int:
    """From the cells' own addresses, since the size that a sheet declares may be missing or wrong."""
    last_value = max(sheet.rfind(b"v>"), sheet.rfind(b"is>"), 0)
    last_row = re.search(rb'r="(\d+)"', sheet[max(sheet.rfind(b"row ", 0, last_value), 0) : last_value])
    # Up to column Z no sheet can pass the limit. Empty cells that only carry a style are not loaded.
    columns = set(re.findall(rb' r="([A-Z]{2,3})\d+"[^>/]*>', sheet))
    widths = (sum((letter - 64) * 26**i for i, letter in enumerate(reversed(name))) for name in columns)
    return max(widths, default=1) * int(last_row[1]) if last_row else 0


def _ods_cells(sheet: bytes) -> int:
    """Rows and cells may each be marked as repeated any number of times."""
    passed = height = width = 0
    for row in sheet.split(b"<table:table-row")[1:]:
        passed += 1 + _repeats(row, b"rows")
        if (last_value := row.rfind(b"value-type")) >= 0:
            filled = row[: row.find(b">", last_value)]
            height, width = (
                passed,
                max(width, filled.count(b"<table:table-cell") + _repeats(filled, b"columns")),
            )
    return height * width


def _repeats(xml: bytes, what: bytes) -> int:
    return sum(int(times) - 1 for times in re.findall(what + rb'-repeated="(\d{1,12})"', xml))
