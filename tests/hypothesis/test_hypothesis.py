"""A result keeps what was asked and what was fitted, and its sentences follow from them."""

import pickle

import numpy as np
import pandas as pd
import pytest
from series import garch

import mdh_core as mdh
from mdh_core.hypothesis import VARIANCE, Hypothesis, Quantile
from mdh_core.inference.catalogue import TESTS
from mdh_core.studies.settings import Settings

Y = pd.Series(garch(200), name="CAD")
X = pd.Series(garch(200, seed=1), name="Oil")


@pytest.mark.parametrize("name", ["X", "market mean", "intercept"])
def test_the_name_of_a_regressor_does_not_change_the_null(name):
    model = mdh.AR(0, intercept=False, regressors=X.rename(name))
    result = mdh.mddm_test(Y, model=model, draws=19)
    assert result.null.startswith("The model (") and name in result.null
    assert result.hypothesis == Hypothesis(model) != Hypothesis(mdh.AR(0, intercept=False))


def test_a_test_of_linearity_keeps_the_fit_that_it_tested():
    result = mdh.tsay_test(Y, model=mdh.AR(0, regressors=X))
    assert result.hypothesis.model == result.fit.model == mdh.AR(1, regressors=X)


@pytest.mark.parametrize("function", [mdh.check, mdh.spectral_test, mdh.amdcf, mdh.spectral_modulus])
def test_a_result_keeps_its_hypothesis_across_processes(function):
    outcome = function(Y, model="ar(1)", target="quantile", quantile=0.25, horizon=2, draws=19)
    copy = pickle.loads(pickle.dumps(outcome))
    assert copy.hypothesis == Hypothesis(mdh.AR(1), Quantile(0.25), horizon=2)
    assert copy.fit.label == "AR(1)"
    again = function(Y, model=copy.fit, draws=19, **copy.hypothesis.options)
    assert again.settings == outcome.settings


def test_sentences_name_the_target_and_the_horizon():
    result = mdh.mddm_test(Y, target="quantile", quantile=0.5, horizon=3, lags=4, draws=99)
    assert result.null == "The past does not predict the median 3 rows ahead."
    assert result.reach == "back at lags 3 to 6"
    tails = mdh.mddm_test(garch(3_000), target="quantile", quantile=0.1, draws=199)
    assert tails.rejected and tails.qualifier.endswith(Quantile.caveat)


def test_exog_says_that_it_tests_both_pasts_together():
    result = mdh.mddm_test(Y, exog=X, draws=19)
    assert result.null == "The past of CAD and Oil, taken together, does not predict the mean."
    assert result.hypothesis == Hypothesis(predictors=("Oil",), jointly=True)
    assert any("both pasts together" in warning for warning in result.warnings)


@pytest.mark.parametrize("function", [mdh.verdict, mdh.mddm_test, mdh.hong_lee_test, mdh.portmanteau_test])
def test_released_tests_say_that_they_do_not_test_a_zero_mean(function):
    def warns(model):
        return any("average zero" in warning for warning in function(Y + 1, model=model, draws=99).warnings)

    assert warns("zero") and not warns("constant")


@pytest.mark.parametrize("asked", [{"horizon": 2}, {"target": "direction"}, {"target": "quantile"}])
@pytest.mark.parametrize("entry", TESTS.values(), ids=TESTS)
def test_a_test_serves_a_question_or_says_why_not(entry, asked):
    y = np.abs(Y) if entry.name == "mem_test" else Y
    hypothesis = Settings(entry.name, options=asked).hypothesis
    if reason := entry.unavailable(y, hypothesis):
        with pytest.raises(mdh.InputError) as error:
            entry.function(y, **asked)
        assert reason in str(error.value)
    else:
        assert entry.function(y, draws=19, **asked).hypothesis == hypothesis


def test_settings_know_their_hypothesis_without_the_data():
    asked = Settings("mddm_test", "ar(1)", {"target": "variance"}, regressors=("Oil",)).hypothesis
    assert (asked.target, asked.model.outside_names) == (VARIANCE, ("Oil",))


def test_a_horizon_and_a_quantile_are_written_only_where_they_matter():
    assert not {"horizon", "quantile"} & Settings(options={"horizon": 1, "quantile": 0.2}).all_options.keys()
    spelt = Settings(options={"horizon": 3, "target": "quantile"}).all_options
    assert (spelt["horizon"], spelt["quantile"]) == (3, 0.05)


@pytest.mark.parametrize(
    ("test", "name", "value"),
    [
        ("tsay_test", "lags", 88),
        ("hamilton_test", "lags", 300),
        ("dominguez_lobato_test", "lags", 2_000),
        ("adcv_test", "bandwidth", 1e9),
        ("variance_ratio_test", "horizons", list(range(2, 2_000))),
        ("mddm_test", "horizon", 5_000),
        ("mddm_test", "draws", 10**8),
    ],
)
def test_work_is_bounded_in_calls_settings_and_links(test, name, value):
    option = TESTS[test].option(name)
    for ask in (
        lambda: TESTS[test].function(Y, **{name: value}),
        lambda: Settings(test, options={name: value}),
        lambda: option.parse(option.format(value)),
    ):
        with pytest.raises(mdh.InputError, match=r"at most|from 1 to"):
            ask()
