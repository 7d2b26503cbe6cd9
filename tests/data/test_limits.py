"""What is past a limit is refused before it is loaded, and for the true cause."""

import gzip
import struct

import numpy as np
import oversized as big
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
from containers import saved, xlsx, zipped

from mdh_core.data import read
from mdh_core.data.files import limits
from mdh_core.data.files.containers import extents, isolation, typed, workbook
from mdh_core.data.read import read_table
from mdh_core.errors import InputError

LONG = "x" * 5000
ONES = pd.DataFrame({"a": np.ones(300, "i1"), "b": np.arange(300) % 7.0})


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    small = {"ROWS": 400, "COLUMNS": 30, "CELLS": 9000, "UNPACKED_BYTES": 2**20}
    for name, limit in small.items():
        monkeypatch.setattr(limits, f"MAX_{name}", limit)
    monkeypatch.setattr(limits, "_SPARE_ROWS", 5)
    monkeypatch.setattr(extents, "TOP_ROWS", 70)
    monkeypatch.setattr(extents, "_TOP_TEXT", 2**18)


@pytest.fixture
def parsed(monkeypatch):
    """One item for each file or sheet that has been parsed."""
    seen, parse = [], read._read_cells
    monkeypatch.setattr(read, "_read_cells", lambda *given: seen.append(1) or parse(*given))
    return seen


def numbers(width):
    return big.ods_row(big.ODS_NUMBER * width)


SHEETS = {
    "xlsx columns": lambda: big.xlsx(big.rows(140, 60)),
    "xlsx with no addresses, columns": lambda: big.xlsx(big.rows(140, 60, addresses=False)),
    "xlsx with no addresses, cells": lambda: big.xlsx(big.rows(390, 28, addresses=False)),
    "xlsx rows": lambda: big.xlsx(big.rows(600, 2)),
    "xlsx with a prefix, rows": lambda: big.xlsx(big.rows(600, 2), prefix="x"),
    "xlsx unpacks": lambda: big.xlsx(big.SHARED_ROW * 300, LONG),
    "xlsx whose first row unpacks": lambda: big.xlsx(big.SHARED_ROW * 2, "x" * 600_000),
    "xlsb whose first row unpacks": lambda: big.xlsb(2, 2, "x" * 300_000),
    "xlsb columns": lambda: big.xlsb(140, 60),
    "xlsb rows": lambda: big.xlsb(600, 2),
    "xlsb unpacks": lambda: big.xlsb(300, 1, LONG),
    "ods columns": lambda: big.ods(numbers(60) * 140),
    "ods rows": lambda: big.ods(numbers(2) * 600),
    "ods in a group, rows": lambda: big.ods(
        f"<table:table-row-group>{numbers(2) * 600}</table:table-row-group>"
    ),
    "ods unpacks": lambda: big.ods(big.ods_row(big.ods_text(LONG), 300)),
}


@pytest.mark.parametrize("name", SHEETS)
def test_only_the_top_of_a_sheet_past_a_limit_is_loaded(name, parsed):
    book = SHEETS[name]()
    assert len(workbook._Book(book, {}).top(0)) < 100
    with pytest.raises(InputError, match=name.split()[-1]):
        read_table(book)
    assert not parsed


def test_a_small_sheet_beside_one_past_a_limit_is_read():
    for book in (
        big.xlsx(big.rows(600, 60), others=[big.rows(20, 1)]),
        big.ods(numbers(20) * 600, numbers(1) * 20),
    ):
        assert read_table(book, sheet="S1").frame.shape == (20, 1)


def test_empty_cells_with_a_style_and_a_stray_note_are_no_columns():
    styled = '<row r="900000"><c r="XFD900000" s="0"/><c r="XFC900000" s="0"></c></row>'
    note = '<row r="101"><c r="BZ101" t="s"><v>0</v></c></row>'
    assert read_table(big.xlsx(big.rows(100, 2) + note + styled, "note")).frame.shape[1] == 2


def test_a_wide_sheet_is_read_if_its_columns_are_dates_or_text(monkeypatch):
    monkeypatch.setattr(limits, "MAX_COLUMNS", 110)
    monkeypatch.setattr(limits, "MAX_CELLS", 20_000)
    values, days = (
        np.random.default_rng(0).normal(size=(100, 140)).tolist(),
        pd.date_range("2020", periods=140),
    )
    across = xlsx(A=[["Name", *days], *([f"S{at}x", *row] for at, row in enumerate(values))])
    assert read_table(across).frame.shape == (140, 100)
    noted = xlsx(A=[[day, row[0], *["note"] * 140] for day, row in zip(days, values, strict=False)])
    assert read_table(noted).frame.shape == (100, 1)


def parquet(column, **options):
    table = pa.table({"a": column, "b": ONES["b"]})
    return saved(lambda file: pq.write_table(table, file, store_schema=False, **options))


TEXTS = {
    "Parquet": lambda: parquet([LONG] * 300),
    "Parquet lists": lambda: parquet([[LONG]] * 300),
    "Parquet of one width": lambda: parquet(pa.array([LONG.encode()] * 300, pa.binary(len(LONG)))),
    "Parquet deltas": lambda: parquet(
        [LONG] * 300, use_dictionary=False, column_encoding={"a": "DELTA_BYTE_ARRAY"}
    ),
    "R": lambda: big.factor(LONG, 300),
    "Stata labels": lambda: saved(ONES.to_stata, value_labels={"a": {1: LONG}}),
    "Stata long texts": lambda: big.stata_text(LONG, 300),
    "xls": lambda: big.xls(1, {(row, 0): LONG for row in range(300)}),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_that_is_stored_once_counts_for_every_row(name, monkeypatch):
    monkeypatch.setattr("mdh_core.data.files.containers.r_data.read_isolated", isolation.attempt)
    with pytest.raises(InputError, match="unpacks to more"):
        read_table(TEXTS[name]())


def test_an_spss_file_that_does_not_tell_its_rows(tmp_path):
    pyreadstat.write_sav(pd.concat([ONES, ONES]), path := tmp_path / "a.sav")
    with pytest.raises(InputError, match="400 rows"):
        typed._spss_block(big.without_row_count(path.read_bytes()))


@pytest.mark.parametrize(
    "error", [MemoryError(), pa.ArrowMemoryError(), OSError("ZSTD failed: not enough memory")], ids=repr
)
def test_running_out_of_memory_is_not_damage(error, monkeypatch):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(pq.ParquetFile, "read", fail)
    monkeypatch.setattr(workbook, "reserve", fail)
    for file in (ONES.to_parquet(), big.xlsx(big.rows(9, 1)), big.xls(1, {(0, 0): 1})):
        with pytest.raises(InputError, match="computer's memory"):
            read_table(file)
    assert "computer's memory" in str(isolation.attempt(fail, b"", "R file"))


@pytest.mark.parametrize("in_a_zip", [False, True])
def test_files_that_unpack_to_too_much_together_are_not_parsed(in_a_zip, parsed):
    files = {f"{name}.gz": gzip.compress(b"1.5\n" * 100_000) for name in "abc"}
    with pytest.raises(InputError, match="Together the files unpack"):
        read_table(zipped(files) if in_a_zip else files, member="all")
    assert not parsed


@pytest.mark.parametrize(("height", "width", "cause"), [(150, 1, "400 rows"), (20, 11, "30 columns")])
def test_a_join_stops_at_the_part_that_passes_a_limit(height, width, cause, parsed):
    files = {name: big.csv(height, width, start=at * height) for at, name in enumerate("abcde")}
    sheets = {name: [line.split(",") for line in text.decode().split("\n")] for name, text in files.items()}
    for source in (files, zipped(files), xlsx(**sheets)):
        parsed.clear()
        with pytest.raises(InputError, match=f"Joined.*{cause}"):
            read_table(source, member="all", sheet="all")
        assert len(parsed) == 3


def test_parts_that_will_share_rows_or_columns_are_counted_once():
    days = big.csv(300, step="D")
    closes = days.replace(b",", b" 16:00,").replace(b"Date 16:00", b"Date")
    assert read_table({"a": days, "b": closes}).frame.shape == (300, 2)
    years = {str(2000 + at): big.csv(20, 20, start=366 * at, step="D") for at in range(3)}
    assert read_table(years).frame.shape == (60, 20)


@pytest.mark.parametrize(("kind", "is_filled"), [(5, True), (1, False)], ids=["a number", "a style"])
def test_the_last_row_of_an_xlsb_sheet_counts_only_if_it_holds_a_value(kind, is_filled):
    last = big._record(0, struct.pack("<I13x", 1_040_000)) + big._record(kind, bytes(16))
    assert extents._xlsb_ends_in_values(big._record(145) + last + big._record(146), 1_040_001) == is_filled
