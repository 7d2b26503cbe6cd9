"""Kinds of misreading, each in layouts other than its sample's, beside lookalikes that must be left alone."""

import calendar
import io

import numpy as np
import pandas as pd
import pytest

import mdh_core as mdh


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def read(frame, **options):
    return mdh.read_table(frame.to_csv(index=False).encode(), **options)


def series_of(table):
    return table.frame[table.default_column].dropna()


def walk(dates, step=0.01):
    return pd.Series(100 * np.exp(step * noise(len(dates)).cumsum()), dates, name="Close").round(4)


def assert_same(found, expected):
    assert list(found.index) == list(expected.index)
    np.testing.assert_allclose(found, expected)


def warnings_of(series, transform="log_return"):
    return " ".join(mdh.prepare(series.to_frame(), mdh.Recipe(series.name, transform)).warnings)


@pytest.mark.parametrize("long", [False, True], ids=["a year to a row", "a month to a row"])
@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(
    ("first", "label"),
    [(4, "{0}"), (7, "{0}/{2:02}"), (10, "{0}-{1}"), (10, "FY{0}-{2:02}"), (10, "{1}"), (12, "{1}")],
)
def test_months_that_wrap_past_december(first, label, newest_first, long):
    series = walk(pd.date_range(f"2005-{first}", periods=96, freq="MS"))
    years = [label.format(year, year + 1, (year + 1) % 100) for year in range(2005, 2013)]
    months = [calendar.month_abbr[month] for month in series.index.month[:12]]
    frame = pd.DataFrame(series.to_numpy().reshape(8, 12), pd.Index(years, name="Year"), months)
    frame = frame.rename_axis(columns="Month").stack().rename("Value") if long else frame
    table = read(frame.reset_index().iloc[:: -1 if newest_first else 1])
    assert_same(series_of(table), series)
    assert_same(series_of(read(frame.reset_index().iloc[:, ::-1])), series)
    assert f"run from {calendar.month_name[first]}" in " ".join(table.notes)


DAYS = pd.Series((5 + noise(1096)).round(2), pd.date_range("2018", "2020-12-31"))
HOURS = pd.Series((5 + noise(24 * 30)).round(2), pd.date_range("2020", periods=24 * 30, freq="h"))
HALF_HOURS = HOURS.set_axis(pd.date_range("2020", periods=len(HOURS), freq="30min"))
MONTHS = DAYS[:120].set_axis(pd.date_range("2001", periods=120, freq="MS"))
WEEKDAYS = DAYS[:200].set_axis(pd.bdate_range("2020-01-06", periods=200))


def block(series, rows, columns, heading="{}"):
    wide = series.groupby([rows(series.index), columns(series.index)], sort=False).first().unstack(sort=False)
    return wide.rename(columns=heading.format).rename_axis("Date").reset_index()


def by_month(heading):
    return block(DAYS, lambda t: t.strftime("%Y-%m"), lambda t: t.day, heading)


BLOCKS = {
    "days": (DAYS, by_month("{}")),
    "named days, newest first": (DAYS, by_month("Day {}")[::-1].assign(Mean=5.5)),
    "days with a filler": (DAYS, by_month("VALUE{}").fillna(-9999)),
    "days of the year": (DAYS, block(DAYS, lambda t: t.year, lambda t: t.day_of_year, "D{}")),
    "hours": (HOURS, block(HOURS, lambda t: t.date, lambda t: t.hour)),
    "hours ending": (HOURS, block(HOURS, lambda t: t.date, lambda t: t.hour + 1, "HE{:02}")),
    "clocks": (HALF_HOURS, block(HALF_HOURS, lambda t: t.date, lambda t: t.strftime("%H:%M"))),
    "numbered months": (MONTHS, block(MONTHS, lambda t: t.year, lambda t: t.month, "M{:02}")),
    "weekdays": (
        WEEKDAYS,
        block(WEEKDAYS, lambda t: t.to_period("W").start_time, lambda t: t.strftime("%a")),
    ),
}


@pytest.mark.parametrize("name", BLOCKS)
def test_a_block_of_columns_that_is_one_series(name):
    series, frame = BLOCKS[name]
    assert_same(series_of(read(frame)), series)
    assert read(frame, layout="columns").frame.shape[1] >= 5


def test_stacked_blocks_give_a_series_each():
    table = read(pd.concat([by_month("{}").assign(Station=name) for name in ("North", "South")]))
    assert list(table.frame) == ["Value North", "Value South"]
    assert_same(series_of(table), DAYS)


@pytest.mark.parametrize(
    ("frequency", "heading", "values"),
    [
        ("D", "{}", 2 + np.arange(24) / 10 + 0.02 * noise(60, 1).cumsum(axis=0) + 0.01 * noise(60, 24)),
        ("MS", "Asset {}", noise(60, 31)),
        ("YS", "P{}", noise(60, 1) + 0.2 * noise(60, 12, seed=1)),
        ("YS", "{}", np.exp(noise(12) + 0.02 * noise(60, 12).cumsum(axis=0))),
    ],
    ids=["a yield curve", "returns", "portfolios", "prices"],
)
def test_numbered_series_stay_apart(frequency, heading, values):
    frame = pd.DataFrame(values, columns=[heading.format(i + 1) for i in range(values.shape[1])]).round(4)
    frame.insert(0, "Date", pd.date_range("1960", periods=60, freq=frequency))
    assert read(frame).frame.shape == values.shape


def test_a_slip_in_one_label_does_not_split_a_series():
    stacked = pd.concat([walk(DAYS.index[:30]).reset_index().assign(Name=name) for name in ("Oil", "Gas")])
    stacked.iloc[[3, 9], -1] = "OIL", "Oil."
    assert read(stacked).frame.count().to_dict() == {"Close Oil": 30, "Close Gas": 30}


def with_code(code, centre, spread, name="Reading"):
    values = (centre + spread * noise(200)).round(1)
    values[[7, 50, 51, 120]] = code
    return pd.DataFrame({"Date": DAYS.index[:200], name: values})


@pytest.mark.parametrize(
    ("code", "centre", "spread"),
    [
        (-200, 900, 200),
        (-888, 0, 8),
        (-32768, 10, 3),
        (8888, 50, 10),
        (6999, 50, 10),
        (-1e30, 0, 1),
        (5000, 3, 1),
    ],
)
def test_a_repeated_value_far_from_the_rest_is_missing(code, centre, spread):
    frame = with_code(code, centre, spread)
    table = read(frame)
    assert len(series_of(table)) == 196
    assert f"Read {code:g} as missing in 4 rows" in table.warnings[0]
    assert len(series_of(read(frame, missing="none"))) == 200


@pytest.mark.parametrize(("code", "name"), [(-500, "P&L"), (-100, "Return"), (150, "Spending")])
def test_a_repeated_value_that_may_be_real_is_kept_with_a_warning(code, name):
    series = series_of(read(with_code(code, 0, 3, name)))
    assert len(series) == 200
    assert f"is {code} in 4 rows" in warnings_of(series, "none")


@pytest.mark.parametrize("mark", [" (1)", "[2]", "*", "¹", " 3)", " (a)", "†", " (1)(2)"])
@pytest.mark.parametrize(("frequency", "spelling"), [("D", "%Y-%m-%d"), ("MS", "%b %Y"), ("YS", "%Y")])
def test_footnote_marks_after_a_date(mark, frequency, spelling):
    series = walk(pd.date_range("1980", periods=30, freq=frequency))
    dates = [day + mark * (row in (4, 5, 29)) for row, day in enumerate(series.index.strftime(spelling))]
    assert_same(series_of(read(pd.DataFrame({"Date": dates, "Close": series}))), series)


@pytest.mark.parametrize("spelling", ["{0}Q{1}", "{0} Q{1}", "Q{1} {0}", "{0}-T{1}", "{1}Q{0}", "{0} ({2})"])
def test_spellings_of_quarters(spelling):
    series = walk(pd.date_range("1995", periods=24, freq="QS"))
    dates = [
        spelling.format(t.year, ["I", "II", "III", "IV"][t.quarter - 1], t.quarter) for t in series.index
    ]
    assert_same(series_of(read(pd.DataFrame({"Period": dates, "Close": series}))), series)


def test_true_and_false_in_every_format():
    frame = pd.DataFrame({"Date": DAYS.index[:60], "Hit": noise(60) > 1})
    book = io.BytesIO()
    frame.to_excel(book, index=False)
    german = frame.assign(Hit=frame["Hit"].map({True: "WAHR", False: "FALSCH"})).to_csv(sep=";", index=False)
    records = frame.to_json(orient="records", date_format="iso")
    for file in (book, frame.to_parquet(), records.encode(), german.encode()):
        np.testing.assert_array_equal(series_of(mdh.read_table(file)), frame["Hit"])


@pytest.mark.parametrize(
    ("headings", "default"),
    [
        (["True", "Forecast"], "True"),
        (["Value at risk", "P&L"], "P&L"),
        (["VaR", "PnL"], "PnL"),
        (["IBM", "GE", "PX", "RET", "KO"], "IBM"),
        (["Demand", "Gas price"], "Demand"),
        (["Sentiment", "Bitcoin price"], "Bitcoin price"),
        (["Staff", "Stores", "Share price"], "Share price"),
    ],
)
def test_the_default_column(headings, default):
    frame = pd.DataFrame(noise(60, len(headings)).round(3), columns=headings)
    frame.insert(0, "Holiday", noise(60) > 1)
    assert read(frame.assign(Date=DAYS.index[:60])).default_column == default


def test_our_own_rates_are_no_prices():
    table = mdh.load_example("macro")
    recipe = mdh.propose(table, ["tbilrate"])
    assert recipe.transform == "difference"
    assert not mdh.prepare(table.frame, recipe).warnings


def test_a_rebound_amid_turmoil_is_no_bad_tick():
    calm = 0.008 * noise(1000)
    calm[500:502] = -0.136, 0.134
    crash = calm.copy()
    crash[[*range(488, 500), *range(502, 514)]] *= 6
    ticks, turmoil = (pd.Series(100 * np.exp(moves.cumsum()), name="Close") for moves in (calm, crash))
    assert "bad tick" in warnings_of(ticks)
    assert not warnings_of(turmoil)


@pytest.mark.parametrize("frequency", ["B", "MS", "YS"])
def test_a_long_gap_is_named(frequency):
    dates = pd.date_range("1900", "1990" if frequency == "YS" else "1935", freq=frequency)
    series = walk(dates[(dates.year < 1920) | (dates.year >= 1929)])
    assert "years, between 1919" in warnings_of(series)
    assert "gap" not in warnings_of(series[:"1919"].drop(series.index[10:13]))


@pytest.mark.parametrize(
    ("values", "transform"),
    [(100 * 1.0002 ** np.arange(500), "log_return"), (7 + np.arange(500) / 3, "difference")],
)
@pytest.mark.parametrize("digits", [2, 6, 15])
def test_steady_growth_is_refused_however_it_was_rounded(values, transform, digits):
    frame = pd.DataFrame({"Close": values.round(digits)})
    with pytest.raises(mdh.InputError, match="rounding error"):
        mdh.mddm_test(mdh.prepare(frame, mdh.Recipe("Close", transform)).frame, draws=19)
