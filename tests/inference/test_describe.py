import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats
from series import garch

import mdh_core as mdh

Y = garch(300, phi=0.3) + 0.1


def test_moments_and_normality():
    row, z, n = mdh.describe(Y).loc["y"], stats.zscore(Y), len(Y)
    skewness, kurtosis = np.mean(z**3), np.mean(z**4)
    statistic = n * (skewness**2 + (kurtosis - 3) ** 2 / 4) / 6
    assert_allclose(
        row["count":"jarque_bera_pvalue"],
        [
            n,
            Y.mean(),
            Y.std(ddof=1),
            Y.min(),
            Y.max(),
            skewness,
            kurtosis,
            statistic,
            stats.chi2.sf(statistic, 2),
        ],
    )


def test_arch_lm_regresses_squared_deviations_on_their_lags():
    squares = (Y - Y.mean()) ** 2
    x = np.column_stack([np.ones(len(Y) - 2), squares[1:-1], squares[:-2]])
    statistic = len(x) * (
        1 - np.var(squares[2:] - x @ np.linalg.lstsq(x, squares[2:])[0]) / squares[2:].var()
    )
    row = mdh.describe(Y, lags=2).iloc[0]
    assert_allclose(row[["arch_lm", "arch_lm_pvalue"]], [statistic, stats.chi2.sf(statistic, 2)])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_unit_roots_are_those_of_statsmodels(trend):
    from statsmodels.tsa.stattools import adfuller, kpss

    row = mdh.describe(Y, trend=trend).iloc[0]
    for prefix, values, regression in (("", Y, "c"), ("level_", np.cumsum([0, *Y]), trend)):
        assert_allclose(
            row[[f"{prefix}adf", f"{prefix}adf_lags"]], adfuller(values, regression=regression)[0:3:2]
        )
        assert_allclose(row[[f"{prefix}kpss", f"{prefix}kpss_lags"]], kpss(values, regression)[0:3:2])


def test_each_column_keeps_its_own_rows_and_its_own_level():
    frame = pd.DataFrame({"a": Y, "b": Y[::-1]}, dtype="Float64")
    frame.loc[[0, 50, 51], "b"] = pd.NA
    prices = np.exp(frame.astype(float).cumsum() / 100)
    table = mdh.describe(frame, level=prices[["b", "a"]])
    assert table["count"].tolist() == [300, 297]
    assert_frame_equal(
        table.loc[["b"]], mdh.describe(frame["b"].dropna(), level=prices["b"].dropna().to_numpy())
    )
    assert table.loc["a", "level_adf"] == pytest.approx(mdh.describe(prices["a"]).loc["a", "adf"])


def test_a_column_without_tests_gives_its_reason_and_stops_no_other():
    columns = {"good": Y, "flat": [0.1] * 50, "short": Y[:5], "empty": [np.nan], "prices": np.cumsum(Y)}
    table = mdh.describe(pd.DataFrame({name: pd.Series(values) for name, values in columns.items()}))
    assert table["adf"].notna().tolist() == [True, False, False, False, True]
    assert table.loc["good", "note"] == ""
    for name, reason in {
        "flat": "constant",
        "short": "fewer",
        "empty": "no values",
        "prices": "level",
    }.items():
        assert reason in table.loc[name, "note"]


def test_units_do_not_matter():
    tests = np.s_[:, "skewness":]
    assert_frame_equal(mdh.describe(Y * 1e-9).loc[tests], mdh.describe(Y * 1e9).loc[tests])


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (["a", "b"], {}, "real numbers"),
        (pd.date_range("2020", periods=20), {}, "real numbers"),
        (np.zeros((4, 4, 4)), {}, "real numbers"),
        ([], {}, "empty"),
        ([1, np.inf], {}, "infinite"),
        (Y, {"level": np.ones((300, 2))}, "one for each"),
        (Y, {"lags": 0}, "ARCH-LM"),
    ],
)
def test_bad_input_is_named(y, options, cause):
    with pytest.raises(mdh.InputError, match=cause):
        mdh.describe(y, **options)


@pytest.mark.filterwarnings("error")
@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.sampled_from([0, 1, -1, np.nan]), min_size=1, max_size=12), st.integers(1, 8))
def test_every_missing_figure_has_a_note(pattern, repeats):
    row = mdh.describe(pattern * repeats).iloc[0]
    assert row.notna().all() or row["note"]
