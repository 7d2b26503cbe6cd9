import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from series import durations, garch, noise

import mdh_core as mdh

Y = garch(120)
FUNCTIONS = [
    getattr(mdh, name)
    for name in mdh.__all__
    if name.endswith("_test") or name in ("verdict", "amdcf", "adcf", "acf", "spectral_modulus", "diagnose")
]


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (np.full(50, 3.3), {}, "constant"),
        (np.diff(np.log(1.01 ** np.arange(60))), {}, "constant"),
        (Y[:4], {}, "at least 10 rows"),
        ([], {}, "at least 10 rows"),
        (np.append(Y, np.inf), {}, "infinite.*row 120"),
        (pd.Series([1.0, None] * 9, pd.date_range("2020", periods=18), "Float64"), {}, "missing.*2020-01-02"),
        (["a"] * 30, {}, "numbers"),
        (pd.Series(pd.date_range("2020", periods=30)), {}, "numbers"),
        (np.ones((20, 2, 2)), {}, "one column"),
        (Y * 1e200, {}, "Rescale"),
        (np.column_stack([Y, 2 * Y + 1]), {}, "collinear"),
        (Y, {"draws": -1}, "draws"),
        (Y, {"draws": 10**9}, "draws"),
        (Y, {"draws": 9.5}, "draws"),
        (Y, {"multiplier": "coin"}, "rademacher"),
        (Y, {"alpha": 5}, "alpha"),
        (Y, {"seed": -1}, "seed"),
        (Y, {"standardize": "no"}, "True or False"),
        (Y, {"model": "ar(1"}, "Unknown model"),
        (Y, {"model": mdh.AR}, "Unknown model"),
        (Y, {"colour": "red"}, "colour"),
    ],
)
def test_every_function_names_the_cause(function, y, options, cause):
    with pytest.raises(mdh.InputError, match=cause):
        function(y, **options)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: mdh.verdict(Y, lags=500), "505 rows"),
        (lambda: mdh.verdict(Y, lags=10**30), "at most 10,000"),
        (lambda: mdh.verdict(Y, kernel="box"), "bartlett"),
        (lambda: mdh.verdict(Y, draws=0), "draws"),
        (lambda: mdh.mddm_test(Y, lags=[]), "list"),
        (lambda: mdh.mddm_test(Y, lags=[0, 2]), "1 or more"),
        (lambda: mdh.mddm_test(Y, exog=Y[1:]), "119 rows"),
        (lambda: mdh.mddm_test(noise(20_001), form="joint"), "pairwise"),
        (lambda: mdh.verdict(noise(20_001, 2)), "pairwise"),
        (lambda: mdh.amdcf(Y, lags=119), "beyond the data"),
        (lambda: mdh.mdd_test(Y, bandwidth=1), "no weight"),
        (lambda: mdh.mdd_test(Y, bandwidth=np.nan), "bandwidth"),
        (lambda: mdh.mdd_test(noise(50, 2)), "one column"),
        (lambda: mdh.hong_lee_test(Y, moment=5), "1 to 4"),
        (lambda: mdh.verdict(Y, model=mdh.AR(100)), "206 rows"),
        (lambda: mdh.verdict(Y, model=mdh.AR(10**12)), "Too few rows"),
        (lambda: mdh.verdict(np.arange(50), model=mdh.AR(1)), "exactly"),
        (lambda: mdh.verdict(np.arange(50), model=mdh.AR(3)), "collinear"),
        (lambda: mdh.verdict(np.sin(np.arange(90)), model=mdh.AR("bic")), "exactly"),
        (lambda: mdh.verdict(0.9 ** np.arange(90), model=mdh.ARMA(1, 1)), "exactly"),
        (lambda: mdh.verdict(Y, model=mdh.AR(0, regressors=3 * Y)), "exactly"),
        (lambda: mdh.verdict(np.tile([1, -1], 30), target="variance"), "same size"),
        (lambda: mdh.verdict(Y, model=mdh.TAR((1, 1), thresholds=[50])), "thin"),
        (lambda: mdh.verdict(np.sign(Y), model=mdh.TAR((0, 0, 0))), "No thresholds"),
        (lambda: mdh.verdict(Y[:30], model=mdh.GARCH()), "50 rows"),
        (lambda: mdh.verdict(Y[1:], model=mdh.AR(1).fit(Y)), "another series"),
        (lambda: mdh.mem_test(Y), "negative"),
        (lambda: mdh.mem_test(durations(99), model=mdh.AR(1)), "no other model"),
        (lambda: mdh.variance_ratio_test(Y, model=mdh.AR(1)), "constant-mean model"),
        (lambda: mdh.portmanteau_test(Y, model=mdh.AR(3), lags=3), "4 or more"),
        (lambda: mdh.TAR((1, 1, 1), thresholds=[2, 1]), "lower one first"),
        (lambda: mdh.TAR(2), "list"),
        (lambda: mdh.AR(-1), "order"),
        (lambda: mdh.parse_model("ar(__import__('os'))"), "Unknown model"),
    ],
)
def test_particular_faults(call, cause):
    with pytest.raises(mdh.InputError, match=cause):
        call()


awkward_series = st.lists(st.sampled_from([0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 1e6]), min_size=8, max_size=70)
models = st.sampled_from(
    ["constant", "zero", "ar(1)", "ar(bic)", "arma(1,1)", "garch(1,1)", "tar(1,1)", "mem"]
)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(derandomize=True, deadline=None, max_examples=400, suppress_health_check=list(HealthCheck))
@given(awkward_series, st.sampled_from(FUNCTIONS), models, st.sampled_from(["mean", "mean", "variance"]))
def test_awkward_series_give_numbers_or_an_input_error(y, function, model, target):
    try:
        outcome = function(y, model=model, target=target, draws=19)
    except mdh.InputError:
        return
    if isinstance(outcome, mdh.Result):
        assert 0 < outcome.pvalue <= 1
    elif function is mdh.diagnose:
        assert outcome.patterns.pvalue.between(0, 1).all()
    else:
        assert np.isfinite([outcome.values, outcome.band, outcome.joint_band]).all()
