"""Figures printed in the papers, on series that may not be redistributed with the project."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mdh_core as mdh

FOLDER = Path(os.environ.get("MDH_PAPER_DATA", Path(__file__).parents[3] / "shared" / "data"))
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the papers' data is absent; set MDH_PAPER_DATA")
AS_PUBLISHED = {"standardize": False, "leverage": False}


def read(name):
    return pd.read_csv(FOLDER / f"{name}.csv", index_col=0)


@pytest.mark.parametrize(
    ("form", "printed"),
    [
        ("joint", [0.047, 0.023, 0.025, 0.070, 0.126, 0.020]),
        ("pairwise", [0.047, 0.029, 0.024, 0.025, 0.024, 0.016]),
    ],
)
def test_wang_table_4(form, printed):
    y = np.log(read("us_rates_1959_1993")).diff().dropna()
    ours = mdh.pvalues_by_lag(y, model=mdh.AR(2), lags=6, form=form, draws=4_999, **AS_PUBLISHED)
    np.testing.assert_allclose(ours, printed, atol=0.025)


@pytest.mark.parametrize(("index", "printed"), [("sp500", 13.85), ("nasdaq", 27.19)])
def test_hong_lee_table_3(index, printed):
    y = 100 * np.log(read(f"{index}_daily_1972_2001")).diff().dropna()
    ours = mdh.hong_lee_test(y, pilot=2, draws=0, **AS_PUBLISHED)
    assert ours.statistic == pytest.approx(printed, rel=0.06)
