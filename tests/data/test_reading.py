"""The facts that show how a file was read."""

import io
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mdh_core as mdh
from mdh_core.data.reading import DATE, USED, Reading

HERE = Path(__file__).parent
SAMPLES = sorted(path for path in HERE.glob("files*/*") if not path.name.startswith(("bad_", "expected")))


def reading_of(source, columns=None, read=None, **steps):
    table = mdh.read_table(source, **read or {})
    return Reading(table, mdh.Recipe(columns or table.default_column, **steps))


def marked(reading, mark=USED):
    return [part.cells.to_numpy()[part.marks == mark].tolist() for part in reading.first_rows()]


def test_a_block_read_as_columns_shows_how_little_was_used():
    file = HERE / "files_more" / "day_to_a_column.xlsx"
    assert reading_of(file).line == "Read 'Value': 2011-01-01 to 2015-12-31, daily, all 1,826 values used."
    apart = reading_of(file, read={"layout": "columns"})
    assert apart.line == "Read '1.': 2011-01-01 to 2015-12-01, monthly, 60 of about 1,830 values used."
    assert marked(apart)[0][:3] == ["2.8", "2.7", "2"]
    assert marked(apart, DATE)[0][:4] == ["2011", "01", "2011", "02"]


def test_only_the_cells_that_were_used_are_marked():
    rows = ["Prices", "Date,Ticker,Open,Close"] + [
        f"2020-01-{day:02},{name},1.5,{-999 if day == 27 else base + day}.5".replace("999.5", "999")
        for day in range(28, 0, -1)
        for name, base in (("A", 100), ("B", 200))
    ]
    text = "\n".join(rows).encode()
    assert marked(reading_of(text, "Close B")) == [["228.5", "226.5"]]
    assert marked(reading_of(text, "Close A", end="2020-01-26")) == [["126.5"]]
    assert reading_of(text, "Close B").excerpt_lines()[4].split() == [
        "4",
        "2020-01-28",
        "B",
        "1.5",
        "[228.5]",
    ]


def test_a_bare_column():
    reading = reading_of(b"1.5\n2.5\n0.5\n")
    assert reading.line == "Read 'Column 1': row 1 to row 3, no dates, all 3 values used."
    assert marked(reading) == [["1.5", "2.5", "0.5"]]


def test_dates_along_a_row():
    reading = reading_of(b"Name,2001,2002,2003,2004\nA,1.5,2.5,,4.5\nB,5.5,6.5,7.5,8.5", "A")
    assert marked(reading) == [["1.5", "2.5", "4.5"]]
    assert reading.line == "Read 'A': 2001-01-01 to 2004-01-01, yearly, 3 of 7 values used."


@pytest.mark.parametrize(
    "path", [path for path in SAMPLES if path.suffix == ".csv"][::3], ids=lambda p: p.name
)
def test_the_facts_survive_a_worker_process(path):
    reading = reading_of(path)
    copy = Reading(pickle.loads(pickle.dumps(reading.table)), reading.recipe)
    assert copy.excerpt_lines() == reading.excerpt_lines()
    assert any(marked(copy))


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("month", "read as the dates"),
        ("Note", "text such as 'ok'"),
        ("ID", "numbers the rows"),
        ("Empty", "no values"),
        ("Other", "There is no column 'Other'"),
    ],
)
def test_a_column_that_was_left_out_says_why(name, reason):
    rows = [f"{i + 1},{2000 + i // 12},{i % 12 + 1},ok,,{i * i % 7}.5" for i in range(30)]
    table = mdh.read_table("\n".join(["ID,year,month,Note,Empty,Sales", *rows]).encode())
    with pytest.raises(mdh.InputError, match=reason):
        mdh.propose(table, [name])
    with pytest.raises(mdh.InputError, match=reason):
        mdh.prepare(table.frame, mdh.Recipe(name))


def test_each_sheet_gives_one_series_named_by_its_market():
    from mdh_core.data.options import ReadContext, ReadOptions
    from mdh_core.data.read import read_with

    book, dates = io.BytesIO(), pd.bdate_range("2020", periods=80, name="Date")
    with pd.ExcelWriter(book) as writer:
        for seed, market in enumerate(["Nifty 50", "Sensex"]):
            close = pd.Series(100 + np.random.default_rng(seed).normal(size=80).cumsum(), dates)
            pd.DataFrame({"Close": close, "Return": close.pct_change()}).to_excel(writer, sheet_name=market)
    for table in (mdh.read_table(book, sheet="all"), read_with(book, ReadContext(ReadOptions()), many=True)):
        assert table.labels == {"Close Nifty 50": "Nifty 50", "Close Sensex": "Sensex"}
        assert mdh.propose(table, each=True).columns == tuple(table.labels)
        assert "Return Sensex" in table.frame
        assert [part.name for part in Reading(table, mdh.Recipe("Close Sensex")).first_rows()] == ["Sensex"]


def test_a_predictor_counts_as_used_on_the_rows_of_the_series():
    table = mdh.read_table(
        b"y,x,z\n" + b"".join(b"%d.5,%d.25,%d.1\n" % (k % 7, k % 5, k % 3) for k in range(40))
    )
    reading = Reading(table, mdh.Recipe("y", end=29), others=("x",))
    assert reading.share == "60 of 120 values used"
    assert (reading.first_rows()[0].marks == "used").any().tolist() == [True, True, False]
