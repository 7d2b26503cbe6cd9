"""Forecasts several rows ahead: against a literal recursion, and blind to the future."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from series import garch, noise

import mdh_core as mdh
from mdh_core.models.sample import as_sample

ROWS, TRAINING, HORIZON = 150, 125, 4
Y = np.exp(garch(ROWS, phi=0.8) / 3) + np.resize([0, 0.2, 0.1], ROWS)
SPELLINGS = ["constant", "ar(bic)", "ar([1,3])", "seasonal(3)+har([1,5])", "arma(1,1)", "sarma(1,1,1,1,3)"]
SPELLINGS += ["seasonal(3)+ar(bic)+egarch", "arma(1,1)+gjr", "tar(2,1,delay=2)", "mem(sqrt)", "acd(2,1)"]


def forecasts(model, y, horizon):
    return mdh.parse_model(model).recursive_forecasts(as_sample(y), TRAINING, horizon).values


@pytest.mark.parametrize("model", SPELLINGS)
def test_no_forecast_sees_past_its_origin(model):
    cut, changed = 140, Y.copy()
    changed[cut:] = 50 + 30 * Y[cut:]
    before, after = (forecasts(model, y, HORIZON) for y in (Y, changed))
    kept = cut - TRAINING + 1
    assert len(before) == ROWS - TRAINING - HORIZON + 1
    assert_array_equal(before[:kept], after[:kept])
    assert before[kept] != after[kept]


@pytest.mark.parametrize(
    ("model", "columns"), [*((one, 1) for one in SPELLINGS), ("har([1,3])", 2), ("tar", 2)]
)
def test_a_forecast_far_ahead_is_one_step_after_another(model, columns):
    y = np.column_stack([Y, noise(ROWS)])[:, :columns]
    fit = mdh.parse_model(model).fit(y[:TRAINING])
    expected = y.copy()
    for row in range(TRAINING, TRAINING + HORIZON):
        if columns == 1:
            expected[row] = fit.model.forecast(fit, as_sample(expected))[row - TRAINING]
        else:
            expected[row] = of_every_column(fit, expected[:row])
    assert_allclose(forecasts(model, y, HORIZON)[0], expected[row, 0])


def of_every_column(fit, past):
    if isinstance(fit.model, mdh.HAR):
        return fit.coefficients.reshape(2, -1) @ np.r_[1, past[-1], past[-3:].mean(axis=0)]
    low, high = fit.coefficients[:-1].reshape(2, 2, 3)
    return (low if past[-1, 0] <= fit.coefficients[-1] else high) @ np.r_[1, past[-1]]


@pytest.mark.parametrize("model", SPELLINGS[2:])
def test_one_step_ahead_is_the_fitted_mean(model):
    """Told that it saw fewer rows, a fit must forecast its own fitted values."""
    fit = mdh.parse_model(model).fit(Y)
    earlier = replace(fit, sample=fit.sample.head(50), errors=fit.errors[: 50 - fit.start])
    assert_allclose(fit.model.forecast(earlier, fit.sample), fit.fitted.iloc[50 - ROWS :, 0], atol=1e-9)


@pytest.mark.parametrize("model", ["seasonal(3)+ar(bic)", "har([1,5])"])
def test_a_regression_is_fitted_again_at_every_row(model):
    model, sample = mdh.parse_model(model), as_sample(Y)
    known = range(TRAINING, ROWS - HORIZON + 1)
    expected = [model.forecast(model.fit(Y[:rows]), sample, HORIZON)[0] for rows in known]
    assert_allclose(forecasts(model.spelling, Y, HORIZON), expected)


def test_what_is_not_known_in_time_is_refused():
    with pytest.raises(mdh.InputError, match="known that early"):
        mdh.TAR(variable=noise(ROWS)).recursive_forecasts(as_sample(Y), TRAINING, 2)
    daily = pd.Series(Y, pd.bdate_range("2020-01-01", periods=ROWS))
    for model in ("seasonal(month)", "seasonal(month)+garch"):
        with pytest.raises(mdh.InputError, match="no estimate for July"):
            forecasts(model, daily, 1)
