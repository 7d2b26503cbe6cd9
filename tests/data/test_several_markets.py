"""Several files, sheets or members of an archive in one table."""

import numpy as np
import pandas as pd
import pytest
from containers import BOOK, JAPAN, SPAIN, rows, xlsx, zipped
from data_sidebar import Visitor
from invented_prices import calendar, closes

import mdh_core as mdh
from mdh_core.data.join import market_names
from mdh_core.data.options import AmbiguousInput


def csv(series, heading="Close"):
    return series.rename(heading).rename_axis("Date").to_csv().encode()


def assert_both(table, names=("Close Japan", "Close Spain")):
    assert tuple(table.frame) == table.series == names
    assert list(table.frame.index) == list(calendar())
    for name, series in zip(names, (JAPAN, SPAIN), strict=True):
        assert table.frame[name].dropna().to_dict() == series.to_dict()


def test_files_of_any_format_keep_their_own_dates(tmp_path):
    (tmp_path / "Japan Historical Data.csv").write_bytes(csv(JAPAN, "Price"))
    (tmp_path / "Spain.xlsx").write_bytes(xlsx(A=rows(SPAIN)))
    assert_both(mdh.read_table(sorted(tmp_path.iterdir())), ("Price Japan", "Close Spain"))
    assert_both(mdh.read_table({"Japan": csv(JAPAN), "Spain": csv(SPAIN)}))
    assert_both(mdh.read_table([csv(JAPAN), csv(SPAIN)]), ("Close File 1", "Close File 2"))
    assert_both(mdh.read_table(zipped({"Japan.csv": csv(JAPAN), "Spain.csv": csv(SPAIN)}), member="all"))
    assert list(mdh.read_table([csv(JAPAN)]).frame) == ["Close"]


def test_a_workbook_gives_its_first_sheet_and_offers_all():
    table = mdh.read_table(BOOK)
    assert list(table.frame) == ["Open", "Close", "Volume"]
    assert any("choose the sheet 'all'" in note for note in table.notes)
    assert_both(mdh.read_table(BOOK, sheet="all"))
    assert list(mdh.read_table(xlsx(Japan=rows(JAPAN), all=rows(SPAIN)), sheet="all").frame["Close"]) == list(
        SPAIN
    )


def test_names():
    paths = ["a/prices.csv", "b/prices.csv", "BRK.B.csv.gz", "data.csv", "data (1).csv", "x.csv", "x.xlsx"]
    assert market_names(paths) == ["a prices", "b prices", "BRK.B", "data", "data (1)", "x", "x (2)"]
    table = mdh.read_table({"DGS10": csv(JAPAN, "DGS10"), "Gold": csv(SPAIN, "Value")})
    assert_both(table, ("DGS10", "Gold"))


def test_months_and_days_that_are_stamped_differently_meet():
    firsts = pd.Series(closes()[:30], pd.date_range("2020-01-01", periods=30, freq="MS"))
    table = mdh.read_table([csv(firsts), csv(firsts.set_axis(firsts.index + pd.offsets.MonthEnd()))])
    assert list(table.frame.dropna().index) == list(firsts.index)
    assert_both(mdh.read_table({"Japan": csv(JAPAN), "Spain": csv(SPAIN.shift(17, "h"))}))


def test_one_market_with_a_sheet_for_each_year_is_one_series():
    series = pd.Series(closes()[:40], pd.bdate_range("2023-12-01", periods=40))
    table = mdh.read_table(xlsx(Y2024=rows(series["2024":]), Y2023=rows(series[:"2023"])), sheet="all")
    assert table.frame["Close"].to_dict() == series.to_dict()


def test_undated_files_are_joined_by_row_and_never_with_dated_ones():
    table = mdh.read_table([b"r\n0.5\n-1.5\n0.25", b"r\n1.5\n-2.5"])
    np.testing.assert_array_equal(table.frame, [[0.5, 1.5], [-1.5, -2.5], [0.25, np.nan]])
    with pytest.raises(mdh.InputError, match="No dates were found in 'File 2'"):
        mdh.read_table([csv(JAPAN), b"r\n1.5\n-2.5"])


def test_trouble_names_its_file():
    with pytest.raises(mdh.InputError, match=r"'Spain': .*empty"):
        mdh.read_table({"Japan": csv(JAPAN), "Spain": b""})
    with pytest.raises(AmbiguousInput, match=r"'Spain': .*duplicates="):
        mdh.read_table({"Japan": csv(JAPAN), "Spain": csv(pd.concat([SPAIN, SPAIN[-1:] + 1]))})


def test_the_first_page_offers_all_sheets():
    visitor = Visitor("File")
    visitor.upload("markets.xlsx", BOOK)
    assert visitor.chosen.recipe.columns == ("Close",)
    visitor.choose("Use all sheets")
    assert_both(visitor.chosen.table)


def test_a_page_for_many_series_joins_sheets_unasked_and_hands_one_on():
    visitor = Visitor("File")
    visitor.upload("markets.xlsx", BOOK)
    visitor.run(mode="many")
    assert visitor.chosen.recipe.columns == ("Close Japan", "Close Spain")
    assert visitor.chosen.source.options == {"sheet": "all"}
    visitor.run(mode="one", to_restore=(visitor.chosen.source, mdh.Recipe(("Close Spain",), "log_return")))
    assert len(visitor.chosen.prepared.frame) == len(SPAIN) - 1


def test_a_first_sheet_of_many_markets_is_not_joined_unasked():
    wide = [["Date", "Japan", "Spain"], *([day, close, 2 * close] for day, close in JAPAN.items())]
    visitor = Visitor("File")
    visitor.run(mode="many")
    visitor.upload("markets.xlsx", xlsx(Prices=wide, Volumes=wide))
    assert visitor.chosen.recipe.columns == ("Japan", "Spain")


def test_a_file_that_is_dropped_later_is_the_one_tested():
    visitor = Visitor("File")
    visitor.upload("Japan.csv", csv(JAPAN))
    visitor.choose(
        "Data file", [("Japan.csv", csv(JAPAN), "text/csv"), ("Spain.csv", csv(SPAIN), "text/csv")]
    )
    assert_both(visitor.chosen.table)
    assert visitor.chosen.recipe.columns == ("Close Spain",)
