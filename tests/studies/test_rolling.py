from functools import partial
from types import SimpleNamespace

import joblib
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mdh_core as mdh

RNG = np.random.default_rng(0)
Y = pd.Series(RNG.standard_normal(300), pd.bdate_range("2020-01-01", periods=300), name="r")


def test_each_window_is_the_test_run_alone_and_is_labelled_by_its_end():
    options = {"model": mdh.AR(1), "lags": 3, "draws": 99}
    table = mdh.rolling(Y, window=100, step=70, test=mdh.mddm_test, **options).table

    assert list(table.index) == list(Y.index[[99, 169, 239]])
    assert list(table["start"]) == list(Y.index[[0, 70, 140]])
    assert table["seed"].is_unique
    for end, row in table.iterrows():
        alone = mdh.mddm_test(Y[row["start"] : end], seed=row["seed"], **options)
        assert (row["pvalue"], row["statistic"], row["nobs"]) == (alone.pvalue, alone.statistic, 99)


def test_the_default_is_the_verdict_and_it_dates_a_change():
    y = np.random.default_rng(1).standard_normal(5000)
    for t in range(4000, 5000):
        y[t] += 0.7 * y[t - 1]
    study = mdh.rolling(y, window=100, step=100, draws=99)
    table = study.table

    assert table["rejected"].iloc[:40].sum() <= 7  # more has a chance of 0.001 at the 5% level
    assert table["rejected"].iloc[40:].all()
    assert table["pvalue"].iloc[0] == mdh.verdict(y[:100], draws=99, seed=table["seed"].iloc[0]).pvalue
    assert study.share_rejected == table["rejected"].mean()
    assert f"{table['rejected'].sum()} of 50 windows" in study.conclusion
    assert "Chance alone would give about 5%" in study.conclusion


def test_workers_do_not_change_the_numbers_and_the_seed_does():
    run = partial(mdh.rolling, Y, window=60, step=30, test=mdh.mdd_test, draws=99)
    here = run().table
    with joblib.parallel_config(backend="threading", n_jobs=3):
        pd.testing.assert_frame_equal(run().table, here)
    assert not run(seed=1).table["pvalue"].equals(here["pvalue"])


def test_any_function_will_do_and_gets_its_options():
    table = mdh.rolling(
        Y.to_numpy(), window=100, step=100, test=lambda y, mean: stats.ttest_1samp(y, mean), mean=0.1
    ).table
    assert table["pvalue"].tolist() == [
        stats.ttest_1samp(part, 0.1).pvalue for part in np.split(Y.to_numpy(), 3)
    ]
    assert mdh.rolling(Y, window=300, test=lambda y: 0.25).table["pvalue"].tolist() == [0.25]


@pytest.mark.parametrize("dress", [np.asarray, lambda series: series], ids=["arrays", "pandas"])
def test_other_columns_move_with_the_window(dress):
    other = pd.Series(np.random.default_rng(2).standard_normal(300), Y.index)
    options = {"test": mdh.mddm_test, "draws": 19, "lags": 2}
    study = mdh.rolling(
        dress(Y),
        window=100,
        step=200,
        exog=dress(other),
        model=mdh.AR(1, regressors=dress(other**2)),
        **options,
    )
    last = other.to_numpy()[200:]
    alone = mdh.mddm_test(
        Y.to_numpy()[200:], exog=last, model=mdh.AR(1, regressors=last**2), draws=19, lags=2
    )
    assert study.table["statistic"].iloc[-1] == pytest.approx(alone.statistic, rel=1e-12)


def test_a_window_that_fails_keeps_its_reason_and_is_not_counted():
    y = Y.copy()
    y.iloc[100:200] = 0.0
    study = mdh.rolling(y, window=100, step=100, test=mdh.mddm_test, draws=19, alpha=0.999)

    assert study.table["pvalue"].isna().tolist() == [False, True, False]
    assert "constant" in study.table["note"].iloc[1]
    assert "of 2 windows" in study.conclusion
    assert study.warnings[0].startswith("1 window could not be tested")


def test_missing_rows_and_overlap_are_noted():
    notes = partial(lambda **k: " ".join(mdh.rolling(Y.diff(), window=100, test=lambda y: 0.5, **k).notes))
    assert "not independent" in notes(step=50)
    assert "only 2 windows with no rows in common" in notes(step=50)
    assert "not independent" not in notes(step=100)
    assert "Left out 1 row" in notes(step=100)
    assert "ends 99 rows before" in notes(step=100)


def test_progress_reaches_one_and_raising_from_it_stops_the_work():
    seen, tested = [], []
    mdh.rolling(Y, window=50, step=50, test=lambda y: 0.5, progress=seen.append)
    assert seen == sorted(seen)
    assert seen[-1] == 1

    def stop(fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mdh.rolling(Y, window=50, test=lambda y: tested.append(1) or 0.5, progress=stop)
    assert len(tested) < 10


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"window": 301}, "longer than the series"),
        ({"window": 50.5}, "whole number"),
        ({"step": 0}, "step must be"),
        ({"window": 3}, "No window of 3 rows"),
        ({"draws": -1}, "draws"),
        ({"colour": "red"}, "colour"),
        ({"alpha": 5}, "alpha"),
        ({"seed": -1}, "seed"),
        ({"test": 3}, "must be a function"),
        ({"test": lambda y: SimpleNamespace(pvalue=7.0)}, "7.0 for a p-value"),
        ({"exog": np.ones(5)}, "a row for each"),
    ],
)
def test_bad_input_is_refused(options, cause):
    with pytest.raises(mdh.InputError, match=cause):
        mdh.rolling(Y, **{"window": 100, "step": 100, "test": mdh.mddm_test} | options)


def test_it_prints_and_plots_with_the_rejected_runs_shaded():
    pvalues = iter([0.5, 0.01, 0.02, 0.5, 0.01, 0.9])
    study = mdh.rolling(Y, window=50, step=50, test=lambda y: next(pvalues))

    assert "3 of 6 windows" in repr(study)
    assert "2020-03-10" in study._repr_html_()
    figure = study.plot()
    assert list(next(trace for trace in figure.data if trace.name == "Rejected").y) == [0.01, 0.02, 0.01]
    assert sum(shape.type == "rect" for shape in figure.layout.shapes) == 2
