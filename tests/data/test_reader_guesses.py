"""Cells and layouts that invite a silent misread, and the keywords that overrule a guess."""

import pickle

import numpy as np
import pandas as pd
import pytest
from invented_prices import assert_closes, calendar, closes, write

from mdh_core.data.options import AmbiguousInput
from mdh_core.data.read import read_table
from mdh_core.errors import InputError

LINES = write("Date,Close", "{iso},{c}").split()


def read(text, **options):
    return read_table((text if isinstance(text, str) else "\n".join(text)).encode(), **options)


def values(table):
    return list(table.frame[table.default_column])


def dated(*cells, separator=";"):
    return [f"Date{separator}y", *(f"2024-01-{day + 10}{separator}{cell}" for day, cell in enumerate(cells))]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("(1,234.5)", -1234.5),
        ("-$3.5", -3.5),
        ("$-3.5", -3.5),
        ("$(3.5)", -3.5),
        ("−3.5", -3.5),
        ("3.5-", -3.5),
        ("+.5%", 0.5),
        ("1.5K", 1500),
        ("2.5万", 25000),
        ("1.5D-02", 0.015),
        ("1e-3", 0.001),
        ("12,34,567.5", 1234567.5),
        ("３．５", 3.5),
        ("3.5*", 3.5),
        ("-Inf", -np.inf),
        ("0.1234567890123456789", 0.1234567890123456789),
        *(
            (marker, np.nan)
            for marker in ("", ".", "..", "-", "NA", "n/a", "ND", "#DIV/0!", "#NV", "NULL", "-999")
        ),
    ],
)
def test_spelling_of_a_number(cell, value):
    table = read(dated("1.25", cell, "2.75"))
    np.testing.assert_array_equal(values(table), [1.25, value, 2.75])
    assert not table.warnings


def test_a_series_that_crosses_a_thousand_shows_its_marks():
    assert values(read(dated("998", "1.002", "1.010", "995"))) == [998, 1002, 1010, 995]
    assert values(read(dated("998", "1,002", "1,010", "995"))) == [998, 1002, 1010, 995]
    assert values(read(dated("0,998", "1,002", separator="\t"))) == [0.998, 1.002]


def test_a_comma_before_three_digits_is_asked_about_or_flagged():
    lines = dated("1,002", "1,010", "1,005", separator="\t")
    with pytest.raises(AmbiguousInput, match="decimal=") as raised:
        read(lines)
    assert pickle.loads(pickle.dumps(raised.value)).choices == raised.value.choices
    assert values(read(lines, decimal=",")) == [1.002, 1.01, 1.005]
    assert values(read(lines, decimal=".")) == [1002, 1010, 1005]
    assert "decimal mark" in read(dated("1,002", "1,010", "1,005")).warnings[0]


def test_mixed_decimal_marks_are_flagged():
    table = read(dated("1.5", "2,5", "3.5"))
    assert values(table) == [1.5, 2.5, 3.5]
    assert "'2,5' on line 3" in table.warnings[0]


def test_nines_among_like_values_are_values():
    assert values(read(dated("99.99", "101.5", "999", "-99", "-120.5", "800")))[:4] == [
        99.99,
        101.5,
        999,
        -99,
    ]


def test_missing_values_can_be_declared():
    assert np.isnan(values(read(dated("5.5", "0", "6.5"), missing="0 -1"))[1])
    assert values(read(dated("5.5", "-999", "6.5"), missing=""))[1] == -999


@pytest.mark.parametrize("row", ["{iso},{c:us}", "{iso},{c:c}", "{d:%b %d, %Y},{c}"])
def test_an_unquoted_comma_inside_a_cell_is_refused(row):
    with pytest.raises(InputError):
        read(write("Date,Close", row))


def test_a_blank_in_aligned_text_does_not_shift_its_neighbours():
    lines = ["year     a     b", "1990   1.5  10.5", "1991        11.5", "1992   3.5  12.5", "1993   4.5"]
    np.testing.assert_array_equal(
        read(lines).frame, [[1.5, 10.5], [np.nan, 11.5], [3.5, 12.5], [4.5, np.nan]]
    )


@pytest.mark.parametrize(
    "inserted",
    ["Date,Close", "Page 2", "# a remark", "Note,market closed", ",", LINES[30], "2024-01-01,0.2 Dividend"],
)
def test_lines_inside_the_table_do_not_end_it(inserted):
    assert_closes(read([*LINES[:31], inserted, *LINES[31:]]))


def test_an_unreadable_close_is_not_replaced_in_silence():
    assert "Left out 'Close'" in read(write("Date,Close,Volume", "{iso},{c}~,{v}")).warnings[0]


def test_a_last_line_that_is_cut_off_is_left_out():
    table = read(write("Date,Close,Volume", "{iso},{c},{v}")[:-14])
    assert values(table) == list(closes()[:-1])
    assert "cut off" in table.warnings[0]


def test_a_comma_between_whole_numbers_parts_a_date_from_its_value():
    assert values(read(write("", "{unix},{n}0"))) == list(range(10, 701, 10))


def test_a_word_in_a_lone_column_does_not_end_it():
    table = read(["y", "1.5", "error", "2.5", "3.5", "4.5", "5.5", "error", "6.5", "Total", "24"])
    assert values(table) == [1.5, 2.5, 3.5, 4.5, 5.5, 6.5]


def test_a_second_table_is_reached_by_skipping_the_first():
    lines = [*LINES, "", *write("Date,Volume", "{iso},{v}").split()]
    assert_closes(read(lines))
    assert read(lines, skip_rows=len(LINES)).default_column == "Volume"


@pytest.mark.parametrize("row", [1, 30, 70])
@pytest.mark.parametrize("date", ["2024-02-30", "2O24-01-02"])
def test_a_spoilt_date_is_named(row, date):
    table = read([*LINES[:row], f"{date},1000.5", *LINES[row + 1 :]])
    assert len(table.frame) == 69
    assert f"line {row + 1}, where '{date}'" in table.warnings[0]


def test_dates_that_mix_two_orders_are_refused():
    lines = [f"{date:%d/%m/%Y}" if i < 35 else f"{date:%m/%d/%Y}" for i, date in enumerate(calendar())]
    with pytest.raises(InputError, match="mix day-first and month-first"):
        read([f"{date},1.5" for date in lines])


def test_an_impossible_date_order_is_refused():
    with pytest.raises(InputError, match="'20/11/2023' on line 2 is no date with the month first"):
        read(write("Date,Close", "{d:%d/%m/%Y},{c}"), date_order="mdy")


@pytest.mark.parametrize("date", ["{d:%d-%b}", "{d:%m/%d}", "{d.day} Xyz{d.month} {d.year}"])
def test_dates_that_cannot_be_read_are_not_passed_over(date):
    text = write("Date,Close", date + ",{c}")
    with pytest.raises(AmbiguousInput, match="date_column='none'"):
        read(text)
    assert values(read(text, date_column="none")) == list(closes())


def test_the_repeated_hour_of_autumn_keeps_its_order():
    moments = pd.date_range("2023-11-05 03:00", periods=8, freq="30min", tz="UTC") + pd.Timedelta("2h")
    table = read([f"{moment.tz_convert('America/New_York')},{i}.5" for i, moment in enumerate(moments)])
    assert list(table.frame.index) == list(moments.tz_convert("Etc/GMT+5").tz_localize(None))


@pytest.mark.parametrize("level", [1990, 45000, 199505, 20200115, 1.7e9])
@pytest.mark.parametrize("drift", [0, 0.003])
def test_values_of_the_size_of_dates_are_not_dates(level, drift):
    path = np.round(level * np.exp(np.cumsum(np.random.default_rng(0).normal(drift, 0.001, 60))))
    table = read([f"{value:.0f},{i * i}.5" for i, value in enumerate(path)])
    assert isinstance(table.frame.index, pd.RangeIndex)
    assert values(table) == list(path)


def test_times_that_count_down_are_reversed():
    assert values(read(write("time,y", "{i}.5,{c}", newest_first=True))) == list(closes())


def test_a_flag_on_a_revised_row_does_not_make_a_second_series():
    lines = [f"{line},final" for line in LINES] + ["2024-01-02,5.5,revised"]
    with pytest.raises(AmbiguousInput, match="1 date appears twice"):
        read(lines)


def test_tickers_that_follow_each_other_are_flagged_and_can_be_parted():
    lines = ["Date,Close,Ticker", *(f"{line},{'AB' if i < 40 else 'CD'}" for i, line in enumerate(LINES[1:]))]
    assert "'Ticker' changes" in read(lines).warnings[0]
    assert read(lines, series_column="Ticker").frame.count().to_dict() == {"Close AB": 40, "Close CD": 30}


def test_layout_keywords():
    assert values(read("1:2.5\n2:3.5\n4:1.5\n", separator=":")) == [1, 2, 4]
    assert read("7203\n1.5\n2.5\n", header_rows=1).frame.to_dict("list") == {"7203": [1.5, 2.5]}
    assert list(read("a,1.5,2.5,0.5\nb,4.5,3.5,6.5", layout="across").frame["b"]) == [4.5, 3.5, 6.5]
    assert_closes(read(write("Date,Paid,y", "1999-01-{d:%d},{iso},{c}"), date_column="Paid"))
    assert read_table("Ωμέγα\n1\n3\n2".encode("cp737"), encoding="cp737").default_column == "Ωμέγα"


@pytest.mark.parametrize(
    "options",
    [
        {"colour": 1},
        {"decimal": ";"},
        {"encoding": "nonsense"},
        {"separator": ",,"},
        {"skip_rows": -1},
        {"skip_rows": 500},
        {"date_column": "Close"},
        {"date_column": "Nowhere"},
        {"series_column": "Nowhere"},
        {"missing": 0},
    ],
    ids=str,
)
def test_bad_keywords(options):
    with pytest.raises(InputError):
        read(LINES, **options)
