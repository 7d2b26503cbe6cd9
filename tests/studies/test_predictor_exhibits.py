"""The tables and plots of a test of predictors."""

import numpy as np
import pandas as pd
import pytest
from series import garch

import mdh_core as mdh
from mdh_core.studies.single import predictors

MONTHS = pd.date_range("1990-01-01", periods=300, freq="MS")
X = pd.Series(np.random.default_rng(3).standard_normal(300), MONTHS, name="Oil")
Z = pd.Series(garch(300, seed=4), MONTHS, name="Gold")
Y = (pd.Series(garch(300, phi=0.3), MONTHS) + 0.8 * X.shift(2, fill_value=0)).rename("CAD")


def test_the_gain_is_that_of_forecasts_from_earlier_rows_alone():
    result = mdh.check(Y, predictors=X, model="ar(1)", lags=2, draws=199)
    gain = predictors.gains(result)["Oil"]
    y, design = Y.to_numpy()[3:], np.column_stack([np.ones(297), Y[2:-1], X[1:-2]])

    def squared_errors(columns):
        rows = range(len(y) - gain.nobs, len(y))
        return sum((y[t] - columns[t] @ np.linalg.lstsq(columns[:t], y[:t])[0]) ** 2 for t in rows)

    assert gain.r2 == pytest.approx(1 - squared_errors(design) / squared_errors(design[:, :2]))
    assert gain.r2 > 0.2 and gain.test == "Clark-West"


@pytest.mark.parametrize(
    "model", [None, mdh.AR(1, regressors=Z), "seasonal(12)+ar(1)", "garch(1,1,ar=1)", "tar(1,1)"], ids=str
)
def test_every_kind_of_own_past_gets_its_tables_and_plots(model):
    result = mdh.check(Y, predictors=X, model=model, draws=99)
    main, gain, _ = predictors.tables(result)
    assert main.frame.loc[0, "Helps"].startswith("Linear: lag") and "2 (+)" in main.frame.loc[0, "Helps"]
    assert gain.frame.loc[0, "Gain (%)"] > 15 and "flatters" in gain.warnings[0]
    assert len(list(predictors.panels(result))) == 3


def test_a_textbook_rejection_that_the_check_does_not_share_is_explained():
    persistent = garch(300, phi=0.7)
    same_day = (persistent + Z).rename("Twin")
    table = predictors.main_table(mdh.check(persistent, predictors=same_day, draws=199))
    assert table.frame.loc[0, "IVX p"] < 0.05 and table.frame.loc[0, "Helps"] == "No"
    assert "textbook test rejects for Twin" in table.finding
