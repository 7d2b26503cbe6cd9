"""The files in files/, files_hard/ and files_more/, against their right answers."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

from mdh_core.data.default_column import like_default
from mdh_core.data.options import AmbiguousInput
from mdh_core.data.prepare import propose
from mdh_core.data.read import read_table
from mdh_core.errors import InputError

FILES = Path(__file__).with_name("files")
EXPECTED = {
    folder / name: answer
    for folder in (FILES, FILES.with_name("files_hard"), FILES.with_name("files_more"))
    for name, answer in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items()
}
each_good_file = pytest.mark.parametrize(
    "path", [path for path, answer in EXPECTED.items() if answer["rows"]], ids=lambda path: path.name
)


@each_good_file
def test_default_column_is_the_right_series(path):
    answer, table = EXPECTED[path], read_table(path)
    series = table.frame[table.default_column].dropna()
    if path.parent != FILES:
        assert re.search(answer.get("column", ""), table.default_column)
        assert propose(table).transform == answer["transform"]
    else:
        assert table.default_column.startswith(answer["column"] or "Column")
    assert len(series) == answer["rows"]
    found = series.iloc[0], series.iloc[-1], series.sum()
    assert found == pytest.approx((answer["first_value"], answer["last_value"], answer["sum"]), rel=1e-9)
    if answer["first_date"]:
        assert list(series.index[[0, -1]]) == [
            pd.Timestamp(answer[end]) for end in ("first_date", "last_date")
        ]
        assert series.index.tz is None
        assert series.index.is_monotonic_increasing
    else:
        assert isinstance(table.frame.index, pd.RangeIndex)
    assert (table.frame.dtypes == "float64").all()
    assert len(table.warnings) == path.name.startswith(("zeros", "minus_one", "missing_code"))


@each_good_file
def test_the_guesses_as_keywords_give_the_same_table(path):
    table = read_table(path)
    assert read_table(path, **vars(table.options)).digest == table.digest


@pytest.mark.parametrize(
    ("name", "column", "rows", "total"),
    [
        ("yfinance_two_tickers.csv", "Close BBBB", 55, 16679.45644002),
        ("worldbank_wide.csv", "Borea, Rep.", 60, 95477.076559),
        ("crsp_long.csv", "RET BBBB", 59, 0.152275),
        ("crsp_long.csv", "RET CCCC", 59, 0.459568),
    ],
)
def test_other_series_in_a_file(name, column, rows, total):
    series = read_table(FILES / name).frame[column]
    assert (series.count(), series.sum()) == (rows, pytest.approx(total))


def test_crsp_midpoints_are_prices():
    assert (read_table(FILES / "crsp_long.csv").frame.filter(like="PRC").min() > 0).all()


@pytest.mark.parametrize(
    ("name", "transform"),
    [
        ("yahoo_classic_null.csv", "log_return"),
        ("binance_klines_us.csv", "log_return"),
        ("french_factors.csv", "none"),
        ("crsp_long.csv", "none"),
        ("bare_column.txt", "none"),
        ("fred_new_empty.csv", "difference"),
    ],
)
def test_proposed_transform(name, transform):
    assert propose(read_table(FILES / name)).transform == transform


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("yahoo_classic_null.csv", ("Adj Close",)),
        ("yfinance_two_tickers.csv", ("Close AAAA", "Close BBBB")),
        ("crsp_long.csv", ("RET AAAA", "RET BBBB", "RET CCCC")),
        ("french_factors.csv", ("Mkt-RF", "SMB", "HML", "RF")),
    ],
)
def test_columns_worth_screening(name, columns):
    table = read_table(FILES / name)
    assert like_default(list(table.frame), table.default_column) == columns


def test_ambiguous_dates_offer_both_orders():
    with pytest.raises(AmbiguousInput, match=r"day/month or as month/day.*date_order='dmy'") as raised:
        read_table(FILES / "bad_ambiguous_dates.csv")
    starts = {
        order: read_table(FILES / "bad_ambiguous_dates.csv", **{raised.value.option: order}).frame.index[0]
        for order in raised.value.choices
    }
    assert starts == {"dmy": pd.Timestamp("2008-02-05"), "mdy": pd.Timestamp("2008-05-02")}


def test_repeated_dates_offer_a_choice():
    file = FILES / "bad_duplicate_dates.csv"
    with pytest.raises(
        AmbiguousInput, match=r"4 dates appear twice with different values.*2022-02-08"
    ) as raised:
        read_table(file)
    kept = {
        how: list(read_table(file, duplicates=how).frame.loc[["2022-02-08"], "Price"])
        for how in raised.value.choices
    }
    assert kept == {"first": [69.6], "last": [70.79], "keep": [69.6, 70.79]}


def test_text_only_is_refused():
    with pytest.raises(InputError, match="No column contains numbers"):
        read_table(FILES / "bad_text_only.csv")
