"""Spellings, names in words, equality, and equations."""

import pickle

import numpy as np
import pandas as pd
import pytest
from series import garch, noise

import mdh_core as mdh
from mdh_core.models import presets

OUTSIDE = pd.DataFrame(noise(200, 2, seed=1), columns=["Oil", "market mean"])
MORE = ["ar(1,intercept=false)", "garch(1,1,intercept=false)", "garch(1,1,ar=1,intercept=false)", "seasonal"]
MORE += ["tar(1,1,delay=2)", "tar(1,1,thresholds=[0])", "mem(sqrt)", "mem(weights=[1,2])", "har([1,7])"]
MORE += ["seasonal(weekday)+ar(bic)+gjr(1,1)", "sarma(1,0,1,1,4,intercept=false)", "zero+egarch(1,0)"]


def test_no_two_models_share_a_name_in_words():
    models = [mdh.parse_model(spelling) for spelling in [*presets(), *MORE]]
    models += [mdh.AR(order, regressors=OUTSIDE[name]) for order in (0, 1) for name in OUTSIDE]
    models += [mdh.TAR(variable=OUTSIDE[name]) for name in OUTSIDE]
    assert len({model.in_words() for model in models}) == len({m.short_name for m in models}) == len(models)
    assert len(set(models)) == len(models)


@pytest.mark.parametrize("spelling", [*presets(), *MORE])
def test_a_spelling_reads_back(spelling):
    model = mdh.parse_model(spelling)
    assert mdh.parse_model(model.spelling.upper()) == model == pickle.loads(pickle.dumps(model))
    assert eval(repr(model), vars(mdh)) == model


@pytest.mark.parametrize(
    ("written", "spelling"),
    [
        ("ar(1)+garch(1,1)", "garch(1,1,ar=1)"),
        ("gjr + zero", "gjr(1,1,intercept=false)"),
        ("constant+egarch", "egarch(1,1)"),
        ("egarch(1,1,ar=2)", "ar(2)+egarch(1,1)"),
        ("garch(1,1,ar=1)+seasonal(12)", "seasonal(12)+ar(1)+garch(1,1)"),
        ("ar(1) seasonal('Month')", "seasonal(month)+ar(1)"),
        ("seasonal(4)+ar(0)", "seasonal(4)"),
        ("ar([2,1])", "ar(2)"),
        ("har(1,5,22)", "har"),
        ("sarma(p=1,q=0,P=2,Q=0,period=4)", "sarma(1,0,2,0,4)"),
    ],
)
def test_one_model_has_one_spelling(written, spelling):
    assert mdh.parse_model(written).spelling == spelling


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("ar(1)+arma(1,1)", "same thing twice"),
        ("seasonal(4)+seasonal(12)", "same thing twice"),
        ("garch+egarch", "one equation for the variance"),
        ("tar(1,1)+garch(1,1)", "stands alone"),
        ("garch(1,1)+acd", "stands alone"),
        ("seasonal(4)+mem", "stands alone"),
        ("seasonal(4)+ar(1,intercept=false)", "intercept"),
        ("ar([1,401])", "to 400"),
        ("ar([0,1])", "1 or more"),
        ("sarma(0,0,4,0,12)", "0 to 3"),
        ("seasonal(367)", "2 to 366"),
        ("seasonal(moon)", "moon.*month"),
        ("egarch(13,1)", "1 to 12"),
        ("acd(0,1)", "1 to 12"),
        ("mem(1,1)", "takes no orders"),
        ("ar(x)", "whole number, a list of lags"),
        ("ar(1,12)", r"too many numbers.*ar\(\[1,12\]\)"),
        ("garch(1,1,1,1)", "too many numbers"),
        ("ARIMA(0,1,1)", "difference as the transform"),
        ("ar(1)-garch", "Unknown model"),
        ("ar(1)+", "Unknown model"),
    ],
)
def test_a_spelling_that_makes_no_model_says_why(written, words):
    with pytest.raises(mdh.InputError, match=words):
        mdh.parse_model(written)


@pytest.mark.parametrize("spelling", ["constant", "ar(1)", "garch(1,1,ar=1)", "seasonal(4)+arma(1,1)+egarch"])
def test_models_with_regressors_are_values_that_name_them(spelling):
    bare = mdh.parse_model(spelling)
    model, same, other = (bare.with_columns(regressors=x) for x in (OUTSIDE, OUTSIDE.copy(), OUTSIDE + 1))
    assert model == same and hash(model) == hash(same) and bare != model != other
    fit = model.fit(garch(200))
    assert "Oil and market mean" in fit.label and "constant" not in fit.label and not fit.is_raw
    assert "x1 is Oil; x2 is market mean" in fit.equation
    assert model.map_columns(lambda x: x + 1) == other


@pytest.mark.parametrize(
    ("spelling", "equation"),
    [
        ("ar([1,3])", "y(t) = {} {} y(t-1) {} y(t-3) + e(t)"),
        ("har([1,5])", "y(t) = {} {} y(t-1) {} mean[y(t-1), ..., y(t-5)] + e(t)"),
        ("arma(1,1)", "y(t) = {} {} y(t-1) + e(t) {} e(t-1)"),
        ("arch(1)", "y(t) = {} + e(t)\ne(t) = sigma(t) z(t)\nsigma(t)^2 = {} {} e(t-1)^2"),
        ("acd(1,0)", "y(t) = psi(t) u(t)\npsi(t) = {} {} y(t-1)"),
        ("tar(0,0)", "y(t) = {0} + e(t) if y(t-1) <= {2}\ny(t) = {1} + e(t) if y(t-1) > {2}"),
    ],
)
def test_the_equation_holds_the_estimates(spelling, equation):
    fit = mdh.parse_model(spelling).fit(np.abs(garch(300, phi=0.5)))
    written = equation.format(*(f"{value:.4g}" for value in fit.coefficients))
    assert fit.equation.partition("\nwhere")[0].replace("+ ", "").replace("- ", "-") == written.replace(
        "+ ", ""
    )


def test_a_seasonal_equation_is_multiplied_out():
    fit = mdh.SARMA(period=4, intercept=False).fit(garch(300, phi=0.5))
    assert f"{abs(np.prod(fit.coefficients)):.4g} e(t-5)" in fit.equation
