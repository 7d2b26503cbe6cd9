import json
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from mdh_core.data.content import guess_content, likely_unit_root
from mdh_core.data.examples import EXAMPLES, load_example
from mdh_core.data.prepare import Recipe, prepare, propose
from mdh_core.data.table import Table, digest_of
from mdh_core.data.transforms import transform
from mdh_core.errors import InputError

DATES = pd.bdate_range("2020-01-01", periods=400)
SHOCKS = np.random.default_rng(0).normal(0, 0.01, 400)
PRICES = pd.Series(50 * np.exp(np.cumsum(SHOCKS)), DATES, name="y")


def prepared(series, kind="log_return", **more):
    return prepare(series.to_frame("y"), Recipe(("y",), kind, **more))


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("none", [2, 4, 1]),
        ("log_return", np.log([2, 0.25])),
        ("simple_return", [1, -0.75]),
        ("difference", [2, -3]),
        ("log", np.log([2, 4, 1])),
        ("square", [4, 16, 1]),
        ("absolute", [2, 4, 1]),
        ("squared_log_return", np.log([2, 4]) ** 2),
        ("absolute_log_return", np.log([2, 4])),
    ],
)
def test_transforms_span_gaps_and_keep_the_type(kind, expected):
    series = pd.Series([2, np.nan, 4, 1], DATES[:4], name="y")
    for y in (series.to_numpy(), series, series.to_frame()):
        result = transform(y, kind)
        assert type(result) is type(y)
        np.testing.assert_allclose(np.ravel(result), expected)
    assert list(transform(series, kind).index[-2:]) == list(DATES[2:4])


@pytest.mark.parametrize(
    ("y", "kind", "message"),
    [
        (PRICES.mask(DATES == "2020-04-20", -37.63), "log_return", "'y' is -37.63 on 2020-04-20"),
        ([1, 0, 2], "simple_return", "0 in row 2"),
        ([1, np.inf], "none", "inf in row 2"),
        (["a"], "none", "real numbers"),
        (DATES, "none", "real numbers"),
        ([1, 2], "cube", "Unknown transform"),
    ],
)
def test_transform_refusals(y, kind, message):
    with pytest.raises(InputError, match=message):
        transform(y, kind)


@pytest.mark.parametrize(
    ("series", "content", "kind"),
    [
        (PRICES, "prices", "log_return"),
        (PRICES.mask(np.arange(400) % 150 == 70, 5000), "prices", "log_return"),
        (PRICES.rename("10-year yield"), "level", "difference"),
        (PRICES - 48, "level", "difference"),
        (pd.Series(SHOCKS, name="Close"), "returns", "none"),
        (pd.Series(100 * SHOCKS, name="y"), "percent_returns", "none"),
        (pd.Series(SHOCKS, name="log_ret"), "log_returns", "none"),
        (pd.Series(SHOCKS**2, name="duration"), "level", "none"),
        (pd.Series(np.ones(50), name="y"), "level", "none"),
    ],
)
def test_guess_and_proposal(series, content, kind):
    assert guess_content(series) == content
    assert propose(Table(series.to_frame(), series.name)) == Recipe((series.name,), kind)


@pytest.mark.parametrize(
    ("name", "kind"), [("10 Yr", "difference"), ("Bank rate", "difference"), ("Taxa de câmbio", "log_return")]
)
def test_an_exchange_rate_is_a_price_and_an_interest_rate_is_not(name, kind):
    assert propose(Table(pd.DataFrame({name: np.linspace(1, 5, 200) ** 2}), name)).transform == kind


def test_unit_root_check_tells_walks_from_noise():
    shocks = np.random.default_rng(1).standard_t(4, (300, 200))
    assert np.mean([likely_unit_root(row) for row in shocks.cumsum(axis=1)]) > 0.97
    assert not any(likely_unit_root(row) for row in shocks)


def test_gaps_are_dropped_counted_and_never_filled():
    result = prepared(PRICES.mask(np.isin(np.arange(400), [0, 10, 11])))
    assert len(result.frame) == 396
    assert result.frame.loc[DATES[12], "y"] == pytest.approx(SHOCKS[10:13].sum())
    assert "Dropped 3 rows" in result.notes[0]
    assert "Nothing was filled in" in result.notes[1]


def test_columns_are_aligned_before_returns_are_taken():
    frame = pd.DataFrame({"a": PRICES, "b": 2 * PRICES.mask(np.arange(400) == 5)})
    result = prepare(frame, Recipe(("b", "a"), "log_return")).frame
    assert list(result.columns) == ["b", "a"]
    np.testing.assert_allclose(result["a"], result["b"], atol=1e-12)


@pytest.mark.parametrize("sampling", ["weekly", "monthly"])
@pytest.mark.parametrize(
    ("kind", "scale", "content"),
    [("simple_return", 1, None), ("simple_return", 100, None), ("log_return", 1, "log_returns")],
)
def test_sampled_returns_equal_returns_of_sampled_prices(sampling, kind, scale, content):
    prices = PRICES.drop(PRICES["2020-06-01":"2020-07-05"].index)  # whole weeks, and a month, with no data
    from_prices = scale * prepared(prices, kind, sampling=sampling).frame
    from_returns = prepared(scale * transform(prices, kind), "none", sampling=sampling, content=content).frame
    pd.testing.assert_frame_equal(from_returns.iloc[1:], from_prices)
    assert (from_prices != 0).all(axis=None)
    assert from_prices.index.isin(prices.index).all()


def test_the_dates_are_those_of_the_tested_series():
    whole = prepared(PRICES).frame
    window = prepared(PRICES, start="2020-03-02", end="2020-03-31")
    pd.testing.assert_frame_equal(window.frame, whole["2020-03-02":"2020-03-31"])
    assert window.description == "Log returns of y, 2020-03-02 to 2020-03-31, 22 observations"
    assert list(prepared(PRICES.reset_index(drop=True), start=5, end=7).frame.index) == [5, 6, 7]


def test_an_end_date_includes_its_whole_day():
    hourly = PRICES.set_axis(pd.date_range("2020-01-01", periods=400, freq="h"))
    assert len(prepared(hourly, "none", end="2020-01-02").frame) == 48


def test_a_negative_price_outside_the_dates_does_no_harm():
    prices = PRICES.mask(DATES == "2020-04-20", -37.63)
    assert prepared(prices, start="2020-04-21").frame.index[0] == pd.Timestamp("2020-04-22")


@pytest.mark.parametrize(
    ("series", "kind", "warning"),
    [
        (PRICES, "none", "Likely unit root"),
        (PRICES[:50], "log_return", "Short sample: 49"),
        (
            PRICES.mask((DATES > "2020-03-02") & (DATES < "2020-03-14")).ffill(),
            "log_return",
            "9 rows, from 2020-03-03",
        ),
        (PRICES / np.where(DATES >= "2020-08-31", 4, 1), "log_return", "Possible split.*2020-08-31"),
        (PRICES / np.where(DATES >= "2020-08-31", 100, 1), "log_return", "pence to pounds"),
        (PRICES * np.where(DATES == "2020-08-31", 10, 1), "log_return", "Possible bad tick.*2020-08-31"),
        (PRICES.mask(DATES == "2020-08-31", 0), "difference", "is 0 on 2020-08-31"),
        (transform(PRICES, "log_return"), "difference", "returns already"),
    ],
)
def test_each_warning_comes_alone(series, kind, warning):
    (only,) = prepared(series, kind).warnings
    assert pd.Series([only]).str.contains(warning).all(), only


def test_sound_data_get_no_warning():
    assert not prepared(PRICES).warnings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": ()}, "at least one column"),
        ({"columns": ("z",)}, "no column 'z'"),
        ({"start": "2021-01-01", "end": "2020-01-01"}, "after the end"),
        ({"start": "2030-01-01"}, "No rows"),
        ({"start": "soon"}, "must be dates"),
        ({"sampling": "hourly"}, "Unknown sampling"),
    ],
)
def test_bad_recipes(options, message):
    with pytest.raises(InputError, match=message):
        prepare(PRICES.to_frame(), Recipe(**{"columns": ("y",)} | options))


def test_sampling_needs_dates():
    with pytest.raises(InputError, match="needs dates"):
        prepared(PRICES.reset_index(drop=True), sampling="weekly")


def test_a_recipe_survives_json():
    recipe = Recipe(("a", "b"), "difference", "2020-01-01", None, "weekly", "level")
    assert Recipe(**json.loads(json.dumps(asdict(recipe)))) == recipe


def test_the_digest_sees_every_value_and_no_storage_detail():
    frame = pd.DataFrame({"y": np.arange(60_000.0)}, pd.date_range("2020", periods=60_000, freq="min"))
    edited = frame.copy()
    edited.iloc[31_234] += 1e-9
    assert digest_of(frame) == digest_of(frame.set_axis(frame.index.as_unit("ns"))) != digest_of(edited)


@pytest.mark.parametrize("key", EXAMPLES)
def test_every_example_is_ready_to_test(key):
    table = load_example(key)
    result = prepare(table.frame, EXAMPLES[key].recipe)
    assert table.frame.index.is_monotonic_increasing
    assert len(result.frame) > 200
    assert np.isfinite(result.frame).all(axis=None)
    assert not any("unit root" in warning for warning in result.warnings)


def test_the_first_example_is_the_one_that_arch_loads():
    from arch.data import sp500

    assert next(iter(EXAMPLES)) == "sp500"
    ours, theirs = load_example("sp500").frame, sp500.load()
    assert list(ours.index) == list(theirs.index)
    np.testing.assert_allclose(ours, theirs, rtol=1e-14)


@pytest.mark.parametrize(("fall", "aftershocks"), [(0.3, 1), (0.42, 1), (0.6, 1), (1 / 3, 5), (0.5, 5)])
def test_a_crash_is_not_called_a_split(fall, aftershocks):
    moves = 0.01 * np.random.default_rng(0).standard_normal(len(DATES))
    moves[100] = np.log(1 - fall)
    moves[101:120] *= aftershocks
    prices = pd.Series(100 * np.exp(moves.cumsum()), DATES, name="Close")
    assert "split" not in " ".join(prepared(prices, "log_return").warnings)


@pytest.mark.parametrize("ratio", [1.5, 2, 3, 10, 1 / 2, 1 / 10])
def test_a_round_ratio_in_calm_trading_may_be_a_split(ratio):
    (only,) = prepared(PRICES / np.where(DATES >= "2020-08-31", ratio, 1), "log_return").warnings
    assert only.startswith("Possible split")
