"""Rows are ordered and joined by the instant, and shown by the local clock."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mdh_core as mdh
from mdh_core.data.clocks import without_zone

ZONES = st.sampled_from(
    ["UTC", "Europe/London", "Europe/Paris", "America/New_York", "Asia/Kolkata", "Australia/Lord_Howe"]
)
CHANGES = st.sampled_from(
    ["2023-03-12", "2023-03-26", "2023-04-01", "2023-10-29", "2023-11-05", "2023-07-01"]
)
WRITERS = {
    "csv": lambda frame: frame.to_csv().encode(),
    "newest first": lambda frame: frame[::-1].to_csv().encode(),
    "compact offsets": lambda frame: frame.to_csv(date_format="%Y-%m-%dT%H:%M:%S%z").encode(),
    "parquet": lambda frame: frame.to_parquet(),
}


def prices(start, frequency="h", seed=0, rows=100):
    instants = pd.date_range(start, periods=rows, freq=frequency, tz="UTC", name="Date")
    moves = np.random.default_rng(seed).normal(0, 0.01, rows)
    return pd.DataFrame({"Close": (100 * np.exp(moves.cumsum())).round(4)}, instants)


def pvalue(y):
    return mdh.portmanteau_test(y, lags=2, draws=39).pvalue


@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(CHANGES, st.sampled_from(["10min", "h", "4h"]), ZONES, ZONES, st.sampled_from(list(WRITERS)))
def test_no_result_depends_on_the_zones(start, frequency, one, other, writer):
    a, b = prices(start, frequency), prices(start, frequency, seed=1)[3:]
    expected = pd.concat([a, b], axis=1, keys=["Close A", "Close B"], sort=True).droplevel(1, axis=1)
    files = {"A": WRITERS[writer](a.tz_convert(one)), "B": WRITERS["csv"](b.tz_convert(other))}
    stacked = pd.concat([a.tz_convert(one).assign(Ticker="A"), b.tz_convert(other).assign(Ticker="B")])
    recipe = mdh.Recipe(("Close A", "Close B"), "log_return")
    frames = [
        mdh.read_table(files).frame,
        mdh.read_table(stacked.to_csv().encode()).frame,
        without_zone(expected.tz_convert(one)[::-1]),
    ]
    for frame in frames:
        assert frame.index.tz is None and frame.index.is_unique and frame.index.is_monotonic_increasing
        np.testing.assert_array_equal(frame, expected)
    ys = [
        mdh.prepare(frame, recipe).frame["Close B"] for frame in (expected, expected.tz_convert(one), *frames)
    ]
    assert len(set(map(pvalue, ys))) == 1


def test_a_study_does_not_depend_on_the_zone():
    frame = prices("2023-11-05 04:00", "min", rows=300)
    studies = [mdh.efficiency_study(frame.tz_convert(zone), draws=39) for zone in ("UTC", "America/New_York")]
    np.testing.assert_array_equal(*(study.table["pvalue"] for study in studies))


def test_joined_files_show_the_clock_of_the_first():
    frame = prices("2023-03-24")
    files = {zone: frame.tz_convert(f"Europe/{zone}").to_csv().encode() for zone in ("Paris", "London")}
    table = mdh.read_table(files)
    assert list(table.frame.index) == list(frame.tz_convert("Europe/Paris").index.tz_localize(None))
    assert "by the instant" in table.notes[1]


def test_days_at_local_midnight_stay_days():
    days = prices("2023-10-01", "D").tz_localize(None)
    zoned = {zone: days.tz_localize(zone) for zone in ("Asia/Tokyo", "America/New_York")}
    stacked = pd.concat([frame.assign(Ticker=zone) for zone, frame in zoned.items()])
    for source in (
        {zone: frame.to_csv().encode() for zone, frame in zoned.items()},
        stacked.to_csv().encode(),
    ):
        frame = mdh.read_table(source).frame
        assert list(frame.index) == list(days.index) and frame.notna().all(axis=None)


@pytest.mark.parametrize("spelling", ["%Y-%m-%d %H:%M %Z", "unix"])
def test_a_named_zone_or_unix_time_is_an_instant_too(spelling):
    frame = prices("2023-11-04")
    local = frame.tz_convert("America/New_York")
    stamps = local.index.as_unit("s").asi8 if spelling == "unix" else local.index.strftime(spelling)
    files = {"A": local.set_axis(pd.Index(stamps, name="Date")), "B": frame.tz_convert("Asia/Tokyo")}
    joined = mdh.read_table({name: part.to_csv().encode() for name, part in files.items()}).frame
    np.testing.assert_array_equal(joined, np.hstack([frame, frame]))


def test_times_with_no_zone_beside_times_with_one_are_warned_of():
    frame = prices("2023-07-01")
    table = mdh.read_table({"A": frame.to_csv().encode(), "B": frame.tz_localize(None).to_csv().encode()})
    assert "'B' have no time zone" in table.warnings[0]
