"""Files that hold more than they seem to, written directly. The benchmark of the limits uses them too."""

import struct

import numpy as np
import pandas as pd
import xlwt
from containers import saved, zipped
from openpyxl.utils import get_column_letter
from r_objects import data_frame, r, rds

SHARED_ROW = '<row><c t="s"><v>0</v></c></row>'
ODS_NUMBER = '<table:table-cell office:value-type="float" office:value="1.5"/>'
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def csv(height, width=1, start=0, step="min"):
    dates = pd.date_range(pd.Timestamp("2000") + start * pd.Timedelta(1, step), periods=height, freq=step)
    values = np.random.default_rng(start).normal(size=(height, width)).round(3)
    return pd.DataFrame(values, dates.rename("Date")).add_prefix("S").to_csv().encode()


def rows(height, width, *, addresses=True):
    if not addresses:
        return f"<row>{'<c><v>1.5</v></c>' * width}</row>" * height
    cells = "".join(f'<c r="{get_column_letter(at + 1)}@"><v>1.5</v></c>' for at in range(width))
    return "".join(f'<row r="@">{cells}</row>'.replace("@", str(at + 1)) for at in range(height))


def _package(ending, book, sheets, shared):
    def links(targets):
        tags = (
            f'<Relationship Id="r{at}" Type="{_OFFICE}/{kind}" Target="{to}"/>' for at, kind, to in targets
        )
        return f"<Relationships>{''.join(tags)}</Relationships>"

    paths = [f"worksheets/s{at}.{ending}" for at in range(len(sheets))]
    return zipped(
        {
            "_rels/.rels": links([(0, "officeDocument", f"xl/workbook.{ending}")]),
            f"xl/workbook.{ending}": book,
            f"xl/_rels/workbook.{ending}.rels": links((at, "worksheet", to) for at, to in enumerate(paths)),
            f"xl/sharedStrings.{ending}": shared,
        }
        | {f"xl/{path}": sheet for path, sheet in zip(paths, sheets, strict=True)}
    )


def xlsx(first, shared="", others=(), prefix=""):
    """From the XML of each sheet's rows. The sheets are named S0, S1 and so on, and declare a wrong size."""
    sheets = [
        f'<worksheet><dimension ref="A1:XFD1048576"/><sheetData>{xml}</sheetData></worksheet>'
        for xml in (first, *others)
    ]
    if prefix:
        sheets = [xml.replace("<", f"<{prefix}:").replace(f"<{prefix}:/", f"</{prefix}:") for xml in sheets]
    names = "".join(f'<sheet name="S{at}" r:id="r{at}"/>' for at in range(len(sheets)))
    book = f'<workbook xmlns:r="{_OFFICE}"><sheets>{names}</sheets></workbook>'
    return _package("xml", book, sheets, f"<sst><si><t>{shared}</t></si></sst>")


def _record(kind, body=b""):
    def number(n):
        return bytes([n]) if n < 128 else bytes([n & 127 | 128]) + number(n >> 7)

    return number(kind) + number(len(body)) + body


def xlsb(height, width, shared=""):
    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    kind, value = (7, bytes(4)) if shared else (5, struct.pack("<d", 1.5))
    cells = b"".join(_record(kind, struct.pack("<2I", at, 0) + value) for at in range(width))
    body = b"".join(_record(0, struct.pack("<I13x", at)) + cells for at in range(height))
    declared = _record(148, struct.pack("<4I", 0, height - 1, 0, width - 1))
    sheet = _record(129) + declared + _record(145) + body + _record(146) + _record(130)
    book = _record(131) + _record(156, bytes(8) + wide("r0") + wide("S0")) + _record(144) + _record(132)
    texts = _record(159, struct.pack("<2I", 1, 1)) + _record(19, b"\0" + wide(shared))
    return _package("bin", book, [sheet], texts)


def ods_text(text):
    return f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'


def ods_row(cells, times=1):
    repeats = f' table:number-rows-repeated="{times}"' if times > 1 else ""
    return f"<table:table-row{repeats}>{cells}</table:table-row>"


def ods(*sheets):
    tables = "".join(f'<table:table table:name="S{at}">{xml}</table:table>' for at, xml in enumerate(sheets))
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:spreadsheet>{tables}</office:spreadsheet>",
        }
    )


def xls(sheets, cells):
    book = xlwt.Workbook()
    for at in range(sheets):
        sheet = book.add_sheet(f"S{at}")
        for (row, column), value in cells.items():
            sheet.write(row, column, value)
    return saved(book.save)


def factor(level, height):
    codes = r(np.ones(height, "i4"), levels=[level], class_="factor")
    return rds(data_frame({"name": codes, "Close": np.arange(height) % 7.0}, height))


def stata_text(text, height):
    frame = pd.DataFrame({"name": pd.Series([text] * height, dtype=object), "x": np.arange(height) % 7.0})
    return saved(frame.to_stata, version=118, convert_strl=["name"])


def without_row_count(spss):
    return spss[:80] + struct.pack("<i", -1) + spss[84:]
