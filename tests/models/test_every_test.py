"""Each composed model in every test, target and study that offers itself for it."""

import numpy as np
import pytest
from series import garch

import mdh_core as mdh
from mdh_core.hypothesis import TARGETS
from mdh_core.inference.catalogue import TESTS

Y = np.exp(garch(130, phi=0.5) / 2)
MODELS = ["seasonal(4)", "ar([1,4])", "seasonal(4)+har([1,5])", "sarma(1,0,0,1,4)", "arma(1,1)+egarch", "acd"]


@pytest.mark.parametrize("spelling", MODELS)
@pytest.mark.parametrize("target", TARGETS)
def test_a_test_that_is_offered_runs_and_says_what_it_tested(spelling, target):
    fit = mdh.parse_model(spelling).fit(Y)
    offered = [entry for entry in TESTS.values() if not entry.unavailable(Y, fit.model, target)]
    assert offered or (spelling, target) == ("acd", "variance")
    for entry in offered:
        result = entry.function(Y, model=fit, target=target, draws=19)
        assert 0 < result.pvalue <= 1, entry.name
        assert set(fit.model.parts) <= set(result.fit.model.parts), entry.name


@pytest.mark.parametrize("spelling", MODELS)
def test_the_studies_and_further_questions_take_it(spelling):
    few, x = {"model": spelling, "draws": 19}, garch(130, seed=1)
    model = mdh.parse_model(spelling)
    model = model if model.mean_only else model.with_columns(regressors=x)
    windows = mdh.rolling(Y, window=100, step=15, test="mddm", **few | {"model": model}).table
    assert windows["pvalue"].notna().all()
    last = mdh.mddm_test(Y[30:], model=model.map_columns(lambda column: column[30:]), draws=19)
    assert windows["statistic"].iloc[-1] == pytest.approx(last.statistic)
    assert mdh.check(Y, horizon=2, **few).hypothesis.model.spelling == mdh.parse_model(spelling).spelling
    assert len(mdh.check(Y, predictors=x, **few).table) == 1
    assert np.isfinite(mdh.forecast_check(Y, model, 100, horizon=2).r2)
    assert np.isfinite(mdh.amdcf(Y, lags=5, **few).values).all()


def test_a_test_of_linearity_keeps_the_seasons_and_regressors_when_it_adds_a_lag():
    x = garch(130, seed=1)
    tested = mdh.tsay_test(Y, model=mdh.Seasonal(4, regressors=x)).fit.model
    assert tested == mdh.Seasonal(4) + mdh.AR(1, regressors=x)
