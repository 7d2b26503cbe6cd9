"""Workbooks, typed formats and archives; the limits; and files that are refused by name."""

import bz2
import datetime as dt
import gzip
import io
import lzma

import openpyxl
import pandas as pd
import pytest
import xlwt
from containers import saved, xlsx, zipped
from invented_prices import assert_closes, calendar, closes, write

from mdh_core.data.files import limits
from mdh_core.data.options import AmbiguousInput
from mdh_core.data.read import read_table
from mdh_core.errors import InputError

FRAME = pd.DataFrame({"Open": closes(seed=9), "Close": closes()}, index=calendar().rename("Date"))
CSV = FRAME.to_csv().encode()


def xls():
    book = xlwt.Workbook()
    sheet, as_date = book.add_sheet("Prices"), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for row, (date, close) in enumerate(FRAME["Close"].items()):
        sheet.write(row + 2, 1, date.to_pydatetime(), as_date)
        sheet.write(row + 2, 2, close)
    return saved(book.save)


FORMATS = {
    "xlsx": lambda: saved(FRAME.to_excel),
    "xls": xls,
    "ods": lambda: saved(FRAME.to_excel, engine="odf"),
    "parquet": FRAME.to_parquet,
    "parquet with a zone": FRAME.tz_localize("Asia/Tokyo").to_parquet,
    "parquet with periods": FRAME.to_period("D").to_parquet,
    "parquet with two levels": pd.concat({"AB": FRAME}, axis=1).swaplevel(axis=1).to_parquet,
    "parquet with number names": FRAME.set_axis(["x", "7203"], axis=1)[["7203"]].to_parquet,
    "stata": lambda: saved(FRAME.to_stata, convert_dates={"Date": "td"}),
    "new stata": lambda: saved(FRAME.to_stata, version=118),
    "gzip": lambda: gzip.compress(CSV),
    "bzip2": lambda: bz2.compress(CSV, 1),
    "xz": lambda: lzma.compress(CSV),
    "zip": lambda: zipped({"README.txt": "Hello", "__MACOSX/._a.csv": "x", "data/a.csv": CSV}),
    "workbook in a zip": lambda: zipped({"a.xlsx": saved(FRAME.to_excel)}),
    "csv in one column": lambda: xlsx(A=[[line] for line in CSV.decode().split()]),
    "text cells": lambda: xlsx(
        A=[line.split(";") for line in write("Datum;Kurs", "{d:%d.%m.%Y};{c:de}").split()]
    ),
}


@pytest.mark.parametrize("name", FORMATS)
def test_format(name):
    assert_closes(read_table(FORMATS[name]()))


def test_paths_and_open_files(tmp_path):
    path = tmp_path / "prices.xlsx"  # the content decides, not the name
    path.write_bytes(CSV)
    for source in (path, str(path), io.BytesIO(CSV), io.StringIO(CSV.decode())):
        assert_closes(read_table(source))


def test_the_first_sheet_with_data_is_read_unless_another_is_asked_for():
    rows = [["Date", "Close"], *zip(calendar(), closes(), strict=True)]
    book = xlsx(Notes=[["Made in", 2024]], Prices=rows, Short=rows[:30])
    assert read_table(book).options.sheet == "Prices"
    assert len(read_table(book, sheet="Short").frame) == len(read_table(book, sheet=2).frame) == 29
    with pytest.raises(InputError, match=r"no sheet 'Other'.*'Prices'"):
        read_table(book, sheet="Other")


def test_a_summary_full_of_numbers_is_not_the_data():
    summary = [[f"Measure {i}", 1.5 * i] for i in range(25)]
    assert_closes(read_table(xlsx(Summary=summary, Data=list(FRAME.itertuples()))), column="Column 3")


def test_true_numbers_in_a_workbook_ignore_the_decimal_mark_of_its_text():
    rows = [[dt.date(2024, 1, day), 1.001 + day, "1,5"] for day in range(1, 9)]
    assert list(read_table(xlsx(A=rows)).frame.iloc[0]) == [2.001, 1.5]


def test_dates_that_a_spreadsheet_half_converted_are_mended():
    cells = [
        date.replace(month=date.day, day=date.month) if date.day <= 12 else f"{date:%d/%m/%Y}"
        for date in calendar()
    ]
    table = read_table(xlsx(A=zip(cells, closes(), strict=True)))
    assert_closes(table)
    assert "swapped" in table.warnings[0]


def test_an_archive_of_several_files_asks_which():
    archive = zipped({"a.csv": b"1\n2\n", "b.csv": CSV})
    with pytest.raises(AmbiguousInput, match=r"member='b\.csv'"):
        read_table(archive)
    assert_closes(read_table(archive, member="b.csv"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n,,\r\n", "empty"),
        (b"Date,Close\n", "empty"),
        (zipped({}), "empty"),
        (xlsx(A=[]), "empty"),
        (b"\n<!DOCTYPE html><html><body>Sign in, 2024</body></html>", "web page"),
        (b'{"chart": {"error": 404}}', "JSON"),
        (b"%PDF-1.7 1 0 obj", "PDF"),
        (bytes(range(256)) * 9, "not text"),
        (saved(FRAME.to_excel)[:3000], "workbook is cut off"),
        (xls()[:3000], "workbook is cut off"),
        (gzip.compress(CSV)[:200], "archive is cut off"),
        (FRAME.to_parquet()[:900], "Parquet file is cut off"),
        (saved(FRAME.to_stata, version=118)[:900], "Stata file is cut off"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refused_by_name(content, cause):
    with pytest.raises(InputError, match=cause):
        read_table(content)


def test_a_missing_file_or_a_folder(tmp_path):
    for path in (tmp_path / "none.csv", tmp_path):
        with pytest.raises(InputError, match="Cannot open"):
            read_table(path)


def test_too_many_bytes_are_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="100 MB"):
        read_table(tmp_path / "big.csv")


def test_too_many_rows():
    with pytest.raises(InputError, match="1,000,000 rows"):
        read_table(b"1\n" * 1_002_000)


def test_the_limit_on_columns_counts_only_values():
    def table(columns):
        return "\n".join(f"2024-01-0{day}" + f",{day}.5" * columns for day in (1, 2, 3)).encode()

    assert read_table(table(2000)).frame.shape == (3, 2000)
    for columns in (2001, 50_000):
        with pytest.raises(InputError, match="2,000 columns"):
            read_table(table(columns))


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped({"a.csv": content})])
def test_the_unpacked_size_is_capped(pack, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        read_table(pack(CSV))


def test_a_stray_cell_in_the_far_corner_of_a_sheet_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    with pytest.raises(InputError, match="cells"):
        read_table(saved(book.save))


def test_repeated_cells_in_an_ods_sheet_are_counted_before_loading():
    cell = (
        '<table:table-cell table:number-columns-repeated="1000" office:value-type="float" office:value="1"/>'
    )
    with pytest.raises(InputError, match="cells"):
        read_table(zipped({"content.xml": f'<table:table-row table:number-rows-repeated="90000">{cell}'}))


def test_blank_lines_and_empty_cells_count_towards_the_limits(monkeypatch):
    with pytest.raises(InputError, match="rows"):
        read_table(CSV + b"\n" * 4_000_000)
    monkeypatch.setattr(limits, "MAX_CELLS", 100_000)
    with pytest.raises(InputError, match="cells"):
        read_table(CSV + (b"," * 300 + b"\n") * 400)
