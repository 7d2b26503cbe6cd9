import pytest
from streamlit.testing.v1 import AppTest

from mdh_core.inference.catalogue import TESTS
from mdh_core.studies.settings import Settings


def sidebar():
    import streamlit as st

    from mdh_ui.controls import choose_settings, restore_settings
    from mdh_ui.sources import choose_data

    chosen = choose_data(example="sp500")
    if "wanted" in st.session_state:
        restore_settings(st.session_state.pop("wanted"))
    st.session_state["got"] = choose_settings(chosen, predictors=True)


@pytest.fixture(scope="module")
def app():
    """One visitor throughout, so that each case has to undo the one before."""
    return AppTest.from_function(sidebar, default_timeout=60).run()


@pytest.mark.parametrize(
    "wanted",
    [
        Settings(
            "verdict", "gjr(2,1,ar=3,intercept=false)", {"lags": [12], "bandwidth": 0.5, "target": "variance"}
        ),
        Settings("verdict", "arch(2,intercept=false)", {"seed": 2**53 - 1, "alpha": 0.4, "draws": 5}),
        Settings(
            "mddm_test", "zero", {"lags": 700}, exog=("Open",), regressors=("Low",), extra_transform="log"
        ),
        Settings("mddm_test", "tar(3,0,1,delay=0,thresholds=[-0.5,1.0])", threshold_variable="High"),
        Settings(
            "hong_lee_test",
            "arma(0,2)",
            {"moment": 3, "max_lag": 9, "multiplier": "dependent", "memory": 2.5},
        ),
        Settings("variance_ratio_test", options={"horizons": [3, 7]}),
        Settings("white_test", "ar(bic,intercept=false)", {"lags": 2}),
        *(Settings(name, options=entry.paper) for name, entry in TESTS.items() if entry.paper),
        Settings("check", options={"target": "quantile", "quantile": 0.1, "horizon": 3}),
        Settings(
            "check", predictors=("Open", "Volume"), predictor_transforms={"Open": "none", "Volume": "log"}
        ),
        Settings(),
    ],
    ids=lambda settings: f"{settings.test} {settings.model}",
)
def test_restored_settings_come_back_from_the_sidebar(app, wanted):
    app.session_state["wanted"] = wanted
    for _ in range(2):
        got = app.run().session_state["got"]
        assert not app.exception
        assert vars(got) | {"options": got.all_options} == vars(wanted) | {"options": wanted.all_options}
