"""Kinds of layout that give a confident answer about the wrong thing, and their harmless look-alikes."""

import numpy as np
import pandas as pd
import pytest
from invented_prices import assert_closes, calendar, closes, write
from scipy.signal import lfilter

from mdh_core.data.options import AmbiguousInput
from mdh_core.data.prepare import Recipe, prepare, propose
from mdh_core.data.read import read_table

ROWS = 70
DAYS = calendar("D", "2021-03-01")
WORKDAY = np.asarray(DAYS.day_of_week < 5)
HOLIDAY = np.isin(np.arange(ROWS), [0, 17, 18, 45])
RNG = np.random.default_rng(5)
PRICE = closes()
RATE = np.round(3 + np.cumsum(RNG.normal(0, 0.04, ROWS)), 3)
RETURN = np.round(RNG.normal(0, 1, ROWS), 2)
COUNT = RNG.poisson(40, ROWS)
CLOCK = calendar("15min", "2020-01-01 06:00").strftime("%H%M")
SHUFFLE = RNG.permutation(ROWS)


def read(text, **options):
    return read_table(text.encode(), **options)


def table_of(columns, title="", **options):
    return read(title + pd.DataFrame(columns).to_csv(index=False), **options)


def series(table):
    return table.frame[table.default_column].dropna()


@pytest.mark.parametrize(
    ("name", "values", "missing", "code", "transform"),
    [
        ("Schlusskurs", PRICE, ~WORKDAY | HOLIDAY, 0, "log_return"),
        ("x", PRICE.round(), HOLIDAY, 0, "log_return"),
        ("x", PRICE, np.arange(ROWS) < 25, 0, "log_return"),
        ("x", PRICE, np.arange(ROWS) == 30, 0, "log_return"),
        ("TASI", PRICE, np.isin(DAYS.day_of_week, (4, 5)), 0, "log_return"),
        ("利率", RATE, HOLIDAY, 0, "difference"),
        ("Yield", np.round(RATE - 3.0505, 4), ~WORKDAY, 0, "difference"),
        ("Bank rate", np.repeat([0.75, 0.5, 0.25, 0.1, 0.25], 14), ~WORKDAY, 0, "difference"),
        ("ret", RETURN, ~WORKDAY, 0, "none"),
        ("x", PRICE, HOLIDAY, -1, "log_return"),
        ("x", COUNT, HOLIDAY, -1, "none"),
        ("x", COUNT, ~WORKDAY, -9, "none"),
        ("cases", COUNT % 3, HOLIDAY, -1, "none"),
        ("x", np.abs(RETURN), HOLIDAY, -1, "none"),
    ],
)
def test_placeholders_are_dropped_with_a_warning_and_can_be_kept(name, values, missing, code, transform):
    columns = {"Date": DAYS, name: np.where(missing, code, values)}
    table = table_of(columns)
    assert list(series(table)) == list(values[~missing])
    assert f"Read {code} as missing in {missing.sum()} row" in table.warnings[0]
    assert propose(table).transform == transform
    assert list(series(table_of(columns, missing="none"))) == list(columns[name])


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Policy rate", np.repeat([1, 0.75, 0.25, 0, 0, 0.25, 0.5], 10)),
        ("x", np.r_[RATE[:30] - 2, np.zeros(40)]),
        ("DTB3", np.maximum(np.round(RATE - np.quantile(RATE, 0.2), 2), 0)),
        ("ret", np.where(HOLIDAY, 0, RETURN)),
        ("x", np.where(HOLIDAY, 0, COUNT)),
        ("x", COUNT % 2),
        ("Volume", np.where(HOLIDAY, 0, 1000 * PRICE).round()),
        ("rain", np.maximum(RETURN, 0)),
        ("x", np.where(HOLIDAY, -1, RETURN)),
        ("return", np.where(HOLIDAY, -1, np.abs(RETURN))),
        ("x", np.sign(RETURN)),
        ("x", np.where(RETURN > 0, 0.9 + np.abs(RETURN) / 4, -1).round(2)),
        ("x", np.round((RATE - RATE.min()) * 25) - 1),
    ],
)
def test_real_zeros_and_minus_ones_stay(name, values):
    table = table_of({"Date": DAYS, name: values})
    np.testing.assert_allclose(series(table), values)
    assert not table.warnings


def test_a_spell_at_a_zero_rate_that_covers_every_weekend_stays():
    rate = np.repeat([0.5, 0.25, 0.5, 0.25, 0, 0.25], [30, 30, 30, 20, 70, 60])
    table = table_of({"Date": calendar("h", "2021-03-01", 240), "x": rate})
    assert list(series(table)) == list(rate)


def test_counts_of_zero_on_weekends_stay_but_are_named():
    table = table_of({"Date": DAYS, "visitors": COUNT * WORKDAY})
    assert len(series(table)) == ROWS
    assert "0 every weekend" in table.warnings[0]


@pytest.mark.parametrize(
    ("head", "row", "frequency"),
    [
        ("Monthly closing prices;x", "{d:%Y%m};{c:c}", "MS"),
        ("x,PERIODO_ID", "{c},{d:%Y%m}", "MS"),
        ("x,y,Stichtag_Nr", "{c},{o},{d:%Y%m}", "MS"),
        ("x,when", "{c},{d:%y%m%d}", "B"),
        ("Index prices,x", "{serial:.0f},{c}", "B"),
        ("x,y,z", "{c},{unix},{o}", "h"),
        ("x,y,z", "{c},{year:.3f},{o}", "QS"),
        ("Annual closing prices,x", "{d:%Y},{c}", "YS"),
        ("sem,x", "{d:%G%V},{c}", "W-MON"),
        ("Date\tOpen\tClose", "{iso}\t\t{o}\t{c}", "B"),
        ("Jahr Tag x", "{d:%Y} {d.day_of_year} {c}", "B"),
        ("yr,jd,x", "{d:%Y},{d.day_of_year},{c}", "7D"),
        ("", "{d:%Y} {d.day_of_year} {c}", "D"),
        ("year doy hour min x", "{d:%Y %j %H %M} {c}", "50min"),
        ("#YY MM DD hh mm x", "{d:%Y %m %d %H %M} {c}", "50min"),
        ("Datum;Stunde;Minute;Sekunde;Kurs", "{d:%d.%m.%Y;%H;%M;%S};{c:c}", "1234s"),
        ("日期,时,分,秒,价格", "{d:%Y-%m-%d,%H,%M,%S},{c}", "17s"),
        ("date,h,m,s,x", "{d:%Y%m%d,%H,%M,%S},{c}", "1234s"),
        ("date,time,sec,x", "{d:%Y-%m-%d,%H:%M,%S},{c}", "17s"),
        ("", "{d:%Y %m %d %H %M %S} {c}", "1234s"),
        ("", "{d:%Y %m %d %H} {c}", "h"),
        ("Date Open Close", "{iso}\t{o}\t{c}", "B"),
        ("Date\tOpen Close\tVolume", "{iso}\t{o} {c}\t{v}", "B"),
        ("Date Open\tHigh Close", "{iso} {o}\t{h}\t{c}", "B"),
        ('"Date";"x";"a";"b";"c"', '"{iso}";"{c}";"";"";""', "B"),
        ('"Date","a","b","x"', '"{iso}","","","{c}"', "B"),
    ],
)
@pytest.mark.parametrize("newest_first", [False, True])
def test_dates_and_values_are_found(head, row, frequency, newest_first):
    dates = calendar(frequency, "2001-11-19" if frequency[0] in "B7DW" else "2001-11-19 06:00").floor("s")
    dates = dates.normalize() if frequency.endswith("S") else dates
    table = read(write(head, row, dates=dates, newest_first=newest_first))
    assert_closes(table, dates)
    assert not table.warnings


@pytest.mark.parametrize("frequency", ["D", "B", "7D"])
@pytest.mark.parametrize(("noon", "digits"), [(0, 3), (0.5, 3), (0.5, 4), (0, 6)])
def test_decimal_years_give_their_days(frequency, noon, digits):
    dates = calendar(frequency, "1987-12-01")
    years = dates.year + (dates.day_of_year - 1 + noon) / (365 + dates.is_leap_year)
    assert_closes(table_of({"a": np.round(years, digits), "b": PRICE}), dates)


@pytest.mark.parametrize(
    "counter",
    [np.arange(ROWS) * 0.25, 1 + np.arange(ROWS) % 12, calendar().day, 2001 + np.arange(ROWS) // 40, CLOCK],
    ids=["steps", "months", "days", "two years", "hhmm"],
)
def test_a_counter_is_passed_over(counter):
    assert list(series(table_of({"k": counter, "x": RETURN}))) == list(RETURN)
    assert "calendar or a counter" in table_of({"k": counter}).warnings[0]


@pytest.mark.parametrize(
    ("start", "step"), [(1600, 1), (1700, 0.09), (30_000, 30), (30_000, 365), (9e8, 1.6e7)]
)
def test_a_steadily_rising_total_is_no_calendar(start, step):
    total = np.round(start + np.cumsum(step * (1.03 + 0.03 * RETURN)), 2 if start < 2000 else 0)
    table = table_of({"a": total, "b": RETURN})
    assert list(series(table)) == list(total)
    assert not table.warnings


@pytest.mark.parametrize("name", ["uptime", "Lifetime", "updates", "Laufzeit date"])
def test_large_numbers_in_no_order_do_not_sort_the_rows(name):
    table = table_of({name: np.random.default_rng(0).integers(3e8, 2e9, ROWS), "x": RETURN})
    assert list(series(table)) == list(RETURN)


@pytest.mark.parametrize(("name", "values"), [("timestamp", RETURN), ("time", PRICE), ("uptime", PRICE)])
def test_real_unix_times_sort_the_rows(name, values):
    stamps = 1_600_000_000 + np.cumsum(COUNT**3)
    assert list(series(table_of({name: stamps[SHUFFLE], "x": values[SHUFFLE]}))) == list(values)


def test_dates_that_would_turn_a_price_into_noise_are_asked_about():
    columns = {"Maturity": DAYS[SHUFFLE], "x": PRICE}
    with pytest.raises(AmbiguousInput, match=r"date_column='Maturity'.*date_column='none'"):
        table_of(columns)
    assert list(series(table_of(columns, date_column="none"))) == list(PRICE)


@pytest.mark.parametrize(
    ("head", "row", "frequency"),
    [
        ("Année;x", "{d:%Y};{c:c}", "W"),
        ("x,Year", "{c},{d:%Y}", "MS"),
        ("Year,x", "{d:%Y},{c}", "B"),
        ("Year,Month,x", "{d:%Y,%m},{c}", "B"),
        ("Year,k,x", "{d:%Y},{d.week},{c}", "W"),
        ("", "{d:%Y} {c}", "QS"),
    ],
)
def test_a_year_or_a_month_alone_on_finer_rows(head, row, frequency):
    assert list(series(read(write(head, row, dates=calendar(frequency))))) == list(PRICE)


def test_a_yearly_panel_with_no_labels_is_not_one_series():
    values = np.column_stack([PRICE[:20] * size for size in (1, 5, 2, 9)]).ravel()
    with pytest.raises(AmbiguousInput, match="duplicates"):
        table_of({"Year": np.repeat(np.arange(1990, 2010), 4), "x": values})


@pytest.mark.parametrize(
    ("title", "name"),
    [
        *(("", name) for name in ("WIBOR 3M", "STIBOR3M", "€STR overnight rate", "Selic", "Ключевая ставка")),
        *(("", name) for name in ("US10Y", "10 Jahre", "T10YIE", "MORTGAGE30US", "Rata dobânzii", "x (%)")),
        *(("", name) for name in ("10年期国债收益率", "Lombard rate", "Rendite")),
        ("Renditen börsennotierter Bundeswertpapiere\n", "WT1010"),
        ("Taux d'intérêt à court terme\n", "FR"),
        ("Germany 10-Year Bond Yield\n", "Price"),
        ("Unit:,Percent per annum\n", "K1"),
        ("Exchange rates and interest rates\nV1,Spot price of gas\nV2,Prime rate\n", "V2"),
    ],
)
def test_a_rate_is_known_by_its_heading_or_its_title(title, name):
    table = table_of({"Date": DAYS, name: RATE}, title)
    recipe = propose(table)
    assert recipe.transform == "difference"
    assert recipe.content == ("level" if title else None)
    assert len(prepare(table.frame, recipe).frame) == ROWS - 1


@pytest.mark.parametrize(
    ("title", "name", "values"),
    [
        ("", "Exchange rate", RATE),
        ("", "EURUSD 3M", RATE),
        ("", "Spot rate", RATE),
        ("", "3M", PRICE),
        ("", "High Yield ETF", PRICE),
        ("Bond yields and the stock market\n", "SPX", PRICE),
        ("High Yield Bond Fund\n", "NAV", RATE),
        ("Acme plc\nYield,3.2%\n", "Close", RATE),
        ("Exchange rates and interest rates\nV1,Spot price of gas\nV2,Prime rate\n", "V1", RATE),
    ],
)
def test_a_price_near_such_words_is_still_a_price(title, name, values):
    assert propose(table_of({"Date": DAYS, name: values}, title)) == Recipe((name,), "log_return")


@pytest.mark.parametrize("row", ["{iso},{c}e-2,Long-term interest rates", "{iso},{c}e-2%,x"])
def test_a_label_or_a_percent_sign_on_every_row_marks_a_rate(row):
    assert propose(read(write("Date,Value,Subject", row))).transform == "difference"


@pytest.mark.parametrize(
    ("names", "default"),
    [
        ("Large,Mid,Small", "Large"),
        ("Growth,Value,Blend", "Growth"),
        ("M1,M2,Adjusted Base", "M1"),
        ("GDP,Wages,Participation Rate", "GDP"),
        ("Close,Sales,Adjusted EPS", "Close"),
        ("Bid,Ask,Mid", "Mid"),
        ("AB,AB Adjusted,CD", "AB Adjusted"),
        ("Open,Close,Adjusted", "Adjusted"),
    ],
)
def test_one_word_does_not_outrank_the_first_of_like_columns(names, default):
    assert read(write(f"Date,{names}", "{iso},{c},{o},{x}")).default_column == default


@pytest.mark.parametrize(
    ("head", "rows"),
    [
        ("证券,日期,收盘价", "000001,{iso},{c}\n600519,{iso},{x}"),
        ("date,k,x", "{iso},7203,{c}\n{iso},6758,{o}"),
        ("date,k,x", "{iso},1,{c}\n{iso},2,{v}"),
        ("date,T,x", "{iso},0.25,{c}\n{iso},0.5,{o}\n{iso},10,{x}"),
        ("", "14593,{iso},{c}\n10107,{iso},{o}"),
    ],
)
@pytest.mark.parametrize("duplicates", [None, "keep"])
def test_series_stacked_by_a_number(head, rows, duplicates):
    assert_closes(read(write(head, rows), duplicates=duplicates))


def test_a_number_that_may_count_the_rows_of_a_day_is_asked_about():
    columns = {"Date": DAYS[:14].repeat(5), "k": np.tile([1, 2, 3, 4, 5], 14), "x": RETURN}
    with pytest.raises(AmbiguousInput, match="series_column='k'"):
        table_of(columns)
    assert list(series(table_of(columns, series_column="k"))) == list(RETURN[::5])
    assert list(series(table_of(columns, series_column="none", duplicates="keep"))) == list(RETURN)


@pytest.mark.parametrize(
    "text",
    [
        write("who,x", "A,{c}\nB,{o}e1"),
        write("Ticker,x", "A,{c}") + write("", "B,{o}"),
        write("time,symbol,x", "{iso} 10:00,A,{c}\n{iso} 10:01,B,{o}e1"),
    ],
    ids=["in turn", "in blocks", "ticks"],
)
def test_series_with_no_repeated_date_are_parted(text):
    assert list(series(read(text))) == list(PRICE)


def test_series_in_turn_with_no_label_are_flagged():
    assert "2 series in turn" in read(write("x", "{c}\n{c}e1")).warnings[0]
    assert (
        "2 series in turn" in read(write("Date,x", "{iso},{c}\n{iso},{c}e1"), duplicates="keep").warnings[0]
    )


@pytest.mark.parametrize(
    ("head", "row", "name"),
    [
        ("# Prices of gold\n# all made up here today", "{iso} {c} {o}", "Column 2"),
        ("Daily values of the index", "{iso} {c} {o} {x} {h}", "Column 2"),
        ("# These numbers are made up, so beware", "{iso},{c}", "Column 2"),
        ("# date gold silver", "{iso} {c} {o}", "gold"),
        ("sasdate,GDP,PCE\nfactors,0,1\ntransform,5,5", "{iso},{c},{o}", "GDP"),
        (",GDP,PCE\ntcode,5,2", "{iso},{c},{o}", "GDP"),
        ("Reihe;BIP\nCode;5", "{iso};{c}", "BIP"),
    ],
)
def test_comments_and_codes_are_no_part_of_a_name(head, row, name):
    table = read(write(head, row))
    assert table.default_column == name
    assert_closes(table)


def test_last_rows_that_are_typed_differently_are_read_or_named():
    lines = write("Date\tOpen\tClose", "{iso}\t{o}\t{c}").splitlines()
    assert_closes(read("\n".join(lines[:-3] + [line.replace("\t", "  ") for line in lines[-3:]])))
    table = read("\n".join(lines[:-3] + [line.replace("\t", ";") for line in lines[-3:]]))
    assert "first line 69" in table.warnings[0]


@pytest.mark.parametrize("date", ["{serial:.0f}", "{d:%m%d%y}"])
def test_day_numbers_and_packed_dates_of_five_digits_are_told_apart(date):
    dates = calendar(start="2014-04-01")
    assert_closes(read(write("date,x", date + ",{c}", dates=dates)), dates)


@pytest.mark.parametrize("start", [0, 58_000.5, 1_600_000_000])
@pytest.mark.parametrize("direction", [1, -1])
def test_uneven_times_under_an_unknown_heading_are_passed_over(start, direction):
    times = start + np.cumsum(np.random.default_rng(0).geometric(0.03, ROWS))
    table = table_of({"k": times[::direction], "x": PRICE})
    assert (table.default_column, list(table.frame)) == ("x", ["k", "x"])
    assert "Passed over 'k'" in table.warnings[0]
    assert ("newest first" in table.warnings[0]) == (direction < 0)


@pytest.mark.parametrize(
    "columns",
    [
        {"Price": np.cumsum(np.abs(RETURN)) + 5, "x": RETURN},
        {"Date": DAYS, "total": np.cumsum(np.abs(RETURN)), "x": RETURN},
        {"total": np.cumsum(np.abs(RETURN)), "x": 1},
        {"people": (5000 * 1.01 ** np.arange(ROWS)).round(), "x": RETURN},
    ],
)
def test_a_series_that_never_falls_is_still_a_series(columns):
    table = table_of(columns)
    assert (table.default_column, table.warnings) == (list(columns)[-2], ())


def related_returns(markets):
    rng = np.random.default_rng(markets)
    return (rng.standard_t(4, (300, 1)) + rng.standard_t(4, (300, markets))).round(3)


@pytest.mark.parametrize("markets", [2, 3, 4, 6])
def test_returns_in_turn_are_parted_by_their_label_or_warned_of(markets):
    returns = related_returns(markets)
    assert f"hold {markets} series in turn" in table_of({"ret": returns.ravel()}).warnings[0]
    labelled = table_of({"g": list("UVWXYZ"[:markets]) * len(returns), "ret": returns.ravel()})
    np.testing.assert_array_equal(labelled.frame, returns)


@pytest.mark.parametrize("phi", [-0.8, 0, 0.3, 0.8, 1])
def test_one_dependent_series_is_not_taken_for_several(phi):
    values = lfilter([1], [1, -phi], np.random.default_rng(0).standard_t(3, 1200)).round(3)
    table = table_of({"shift": list("UVW") * 400, "ret": values})
    assert (list(series(table)), table.warnings) == (list(values), ())


@pytest.mark.parametrize("codes", ["5,5,2", "(1),(2),(3)", "1,1,1"])
def test_a_row_of_codes_is_no_observation_in_a_file_without_dates(codes):
    frame = pd.DataFrame({"output": 90 * PRICE, "cpi": PRICE, "growth": RETURN}).round(3)
    table = read(f"output,cpi,growth\n{codes}\n" + frame.to_csv(index=False, header=False))
    pd.testing.assert_frame_equal(table.frame, frame)


def test_round_starting_values_are_observations_and_codes_can_be_kept():
    rebased = pd.DataFrame({"a": 10 * PRICE / PRICE[0], "b": RATE / RATE[0]})
    assert len(read(rebased.to_csv(index=False, float_format="%.5g")).frame) == ROWS
    coded = "a,b\n70,70\n" + rebased.to_csv(index=False, header=False)
    assert (len(read(coded).frame), len(read(coded, header_rows=1).frame)) == (ROWS, ROWS + 1)


@pytest.mark.parametrize("period", [4, 7, 12, 24])
def test_a_season_is_not_taken_for_returns_in_turn(period):
    values = 3 * np.sin(2 * np.pi * np.arange(1200) / period) + np.random.default_rng(0).normal(size=1200)
    assert table_of({"x": values.round(3)}).warnings == ()


@pytest.mark.parametrize("spoilt", [np.inf, -np.inf])
def test_an_infinite_value_does_not_stop_the_check_of_shuffled_rows(spoilt):
    values = np.r_[spoilt, RETURN[1:]]
    table = table_of({"Date": DAYS[SHUFFLE], "ret": values[SHUFFLE]})
    assert list(series(table)) == list(values)
