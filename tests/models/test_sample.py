"""Series that leave nothing to test are refused by name."""

import numpy as np
import pandas as pd
import pytest
from series import garch

import mdh_core as mdh
from mdh_core.models.sample import as_sample

TIME = np.arange(300)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (np.diff(np.log(100 * 1.0002**TIME)), "constant but for rounding error"),
        (np.diff(1e6 + 0.01 * TIME), "constant but for rounding error"),
        (1.0 * (TIME == 299), "0 in every row but one"),
        (1.0 * (TIME == 0), "0 in every row but one"),
        (np.ones(300), "is constant"),
        (np.r_[TIME, np.nan], "missing"),
        (TIME[:5], "has 5"),
    ],
)
def test_the_error_names_the_column_and_the_cause(values, words):
    with pytest.raises(mdh.InputError, match=f"'Sales' .*{words}"):
        mdh.verdict(pd.Series(values, name="Sales"))


@pytest.mark.parametrize(
    "values", [1e9 + garch(300), 1e9 + (garch(300) > 0), 1e-15 * garch(300), TIME == 150]
)
def test_small_but_real_variation_is_kept(values):
    assert as_sample(values).rows == 300
