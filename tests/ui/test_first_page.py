import re

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest
from visiting import (
    APP,
    DRAWS,
    agrees,
    answer,
    change,
    noise,
    open_tab,
    press,
    unescaped,
    visit,
    widget,
    words,
)

import mdh_core as mdh
from mdh_core.inference.catalogue import TESTS
from mdh_core.studies.processes import simulate
from mdh_ui.analysis import get_ready, layout
from mdh_ui.analysis.answer import Tab
from mdh_ui.jobs import session


@pytest.fixture
def computed(monkeypatch):
    """The names of the jobs that the page starts."""
    names, start = [], session._job

    def spy(state, key, *rest, **how):
        names.append(key[0] if isinstance(key[0], str) else key[1][0])  # a plot's key begins with its model's
        return start(state, key, *rest, **how)

    monkeypatch.setattr(session, "_job", spy)
    return names


def test_it_opens_on_a_clear_answer_and_computes_only_what_is_in_view(computed):
    get_ready()
    app = AppTest.from_file(str(APP), default_timeout=300).run()
    assert set(computed) <= {"AMDCF", "ADCF", "the spectral modulus"}
    assert len(app.get("plotly_chart")) == 4
    for title in ("US economy", "The series", "AMDCF", "ADCF", "Spectral modulus", "real consumption"):
        assert title in words(app.main)
    growth = mdh.transform(mdh.load_example("macro").frame["realcons"], "log_return")
    verdict, amdcf = mdh.check(growth), mdh.amdcf(growth)
    assert verdict.rejected and not verdict.borderline and (amdcf.values > amdcf.joint_band).any()
    assert agrees(app, verdict)
    assert not [button for button in app.button if button.label.startswith(("Run", "Compute"))]
    folded = {box.label for fold in app.sidebar.expander for box in (*fold.number_input, *fold.selectbox)}
    assert not folded & {"Lag M", "Kernel", "Bootstrap draws"}


@pytest.mark.parametrize("columns", [["y"], ["y", "x"]])
def test_every_tab_opens_and_a_report_holds_every_plot(columns, monkeypatch):
    offered = []
    monkeypatch.setattr(layout, "offer_downloads", lambda one, result: offered.append([*one.panels(result)]))
    app = change(change(visit(noise(columns=("y", "x"))), "Mean", "Auto"), "Columns", columns)
    for tab in reversed(Tab):
        assert answer(open_tab(app, tab.value))
        if tab == Tab.TAKEAWAY:
            (panels,) = offered  # made before any other tab had drawn a plot
            assert len(app.get("plotly_chart")) == len(panels)
    titles = " ".join(panel.title for panel in panels)
    for title in ("The series", "Residuals", "AMDCF", "ADCF", " ACF", "Bootstrap", "against lag M"):
        assert title in titles
    assert ("Spectral modulus" in titles) == (len(columns) == 1)


def test_a_link_to_forecasts_opens_their_tab():
    app = AppTest.from_file(str(APP), default_timeout=300)
    app.query_params.update(data="macro", model="ar(2)", hindsight="False", training="120", draws="99")
    assert "AR(2)" in words(app.run().main)
    assert app.session_state["tab"] == Tab.HOW_MUCH
    assert app.main.number_input[0].value == 120


@pytest.mark.parametrize(
    ("changes", "model"),
    [
        ({"Mean": "Zero"}, "zero"),
        ({"Mean": "Auto", "Order": 3, "Intercept": False}, "ar(3,intercept=false)"),
        ({"Mean": "Auto", "Choose the order by BIC": True}, "ar(bic)"),
        ({"Mean": "ARMA", "AR order": 2}, "arma(2,1)"),
        ({"Mean": "Zero", "Variance": "GARCH", "GARCH terms": 0}, "arch(1,intercept=false)"),
        ({"Mean": "Auto", "Variance": "GJR"}, "gjr(1,1,ar=1)"),
        ({"Mean": "Threshold", "Regimes": "Three", "Low order": 2, "Delay": 2}, "tar(2,1,1,delay=2)"),
        ({"Mean": "Threshold", "Thresholds": "0.1"}, "tar(1,1,thresholds=[0.1])"),
    ],
)
def test_each_model_gives_the_cores_answer_with_its_estimates_and_warnings(changes, model):
    y = noise()
    app = visit(y)
    for label, value in changes.items():
        change(app, label, value)
    fit = mdh.parse_model(model).fit(y)
    assert agrees(app, mdh.check(y, model=fit, draws=DRAWS))
    assert all(warning in words(app.main) for warning in fit.warnings)
    if len(fit.estimates):
        shown = next(
            table.value for table in open_tab(app, "Fitted model").table if "Estimate" in table.value
        )
        assert shown["Estimate"].map(unescaped).astype(float).tolist() == pytest.approx(
            fit.coefficients, rel=5e-3, abs=5e-4
        )
        assert "**Residuals**" in words(app.main)


def test_every_offered_test_gives_the_cores_answer():
    y = noise()
    app = visit(y)
    *offered, last = widget(app, "Test").options
    assert (offered[0], last, len(offered)) == ("Recommended check", "A classical test…", 6)
    classical = widget(change(app, "Test", last), "Classical test").options
    offered += [f"Classical: {title}" for title in classical]
    entries = [entry for entry in TESTS.values() if entry.name not in ("verdict", "mem_test")]
    for option, entry in zip(offered, entries, strict=True):
        change(app, "Test", option)
        assert agrees(app, entry.function(y, draws=DRAWS)), entry.name
        assert ("assumes a constant variance" in words(app.sidebar)) == entry.assumes_constant_variance


def test_the_multiplicative_error_model_needs_a_positive_series():
    assert not any("MEM" in option for option in widget(visit(noise()), "Mean").options)
    y = noise().abs()
    app = visit(y)
    for label, value in (
        ("Mean", "Multiplicative"),
        ("Test", "Multiplicative"),
        ("Weights of past values", ".6, .4"),
    ):
        change(app, label, value)
    assert agrees(app, mdh.mem_test(y, weights=[0.6, 0.4], draws=DRAWS))


def test_other_columns_serve_as_regressors_and_threshold():
    data = noise(columns=("y", "x", "z"))
    app = change(change(change(visit(data), "Test", "MDDM"), "Mean", "Auto"), "Regressors", ["x"])
    assert agrees(app, mdh.mddm_test(data.y, model=mdh.AR(1, regressors=data[["x"]]), draws=DRAWS))
    change(change(app, "Mean", "Threshold"), "Threshold variable", "Column x")
    assert agrees(app, mdh.mddm_test(data.y, model=mdh.TAR(variable=data.x), draws=DRAWS))


def test_seasonal_lags_the_variance_and_the_papers_settings():
    y = noise()
    app = change(change(visit(y), "Test", "MDDM"), "Seasonal lags", "12")
    change(app, "What to check", "the variance")
    assert agrees(app, mdh.mddm_test(y, lags=[12], target="variance", draws=DRAWS))
    change(app, "What to check", "the mean")
    for title, name in (("Generalised", "spectral_test"), ("Spectral derivative", "hong_lee_test")):
        change(change(app, "Test", title), "Settings as in the paper", True)
        assert agrees(app, TESTS[name].function(y, **TESTS[name].paper))
    change(app, "Settings as in the paper", False)
    assert agrees(app, mdh.hong_lee_test(y, draws=DRAWS))


def test_a_test_that_stops_applying_says_why_and_comes_back():
    data = noise(columns=("y", "x"))
    app = change(change(visit(data), "Test", "Spectral derivative"), "Columns", ["y", "x"])
    change(change(app, "Transform", "None"), "Lag M", 2)
    assert "Hong-Lee does not apply here" in words(app.sidebar)
    assert "one column at a time" in words(app.sidebar)
    assert agrees(app, mdh.check(data, lags=2, draws=DRAWS))
    assert "Hong" in widget(change(app, "Columns", ["y"]), "Test").value


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"Lag M": 400}, "rows"),
        ({"Mean": "Auto", "Order": 100}, "needs at least"),
        ({"Seasonal lags": "1, x"}, "whole number"),
        ({"Mean": "Threshold", "Thresholds": "low"}, "Thresholds"),
        ({"Mean": "Threshold", "Thresholds": "1, 2"}, "one threshold"),
    ],
)
def test_bad_settings_get_a_plain_message_and_stay_as_they_were_set(changes, message):
    app = visit(noise())
    for label, value in changes.items():
        change(app, label, value)
    assert [message in error.value for error in app.error] == [True]
    assert widget(app, label).value == value
    change(app, label, "" if isinstance(value, str) else 2)
    assert widget(app, "Bootstrap draws").value == DRAWS
    assert "evidence" in answer(app)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (noise() * 0 + 1, "constant"),
        (noise(6), "at least 10"),
        (noise().assign(y=np.arange(160.0)), "exactly"),
    ],
)
def test_bad_data_get_a_plain_message(frame, message):
    assert message in change(visit(frame), "Mean", "Auto").error[0].value


def test_only_what_a_change_affects_is_computed_again(computed):
    app = change(visit(noise(), tab="How firm?"), "Mean", "Auto")
    computed.clear()
    next(box for box in app.main.selectbox if box.label == "Show the draws of").select_index(1).run()
    assert computed == []
    open_tab(app, "Plots")
    computed.clear()
    change(app, "Test", "MDD kernel")
    assert computed[0] == "test"
    assert not {"fit", "AMDCF", "ADCF", "ACF"} & set(computed)
    computed.clear()
    change(app, "Test", "Recommended")
    assert computed == []


def test_a_rejection_is_explained_and_the_next_model_is_a_click_away():
    app = visit(noise(300).assign(y=simulate("ar1", n=300, phi=0.5).round(5)), tab="Why?")
    change(app, "Bootstrap draws", 199)
    assert "Why was it rejected? :gray-badge[Exploratory]" in words(app.main)
    assert "predictable in mean" in words(app.main)
    press(app, "Try AR(1)")
    assert re.search(r"Models tried: constant mean .*0\.005.* → \*\*AR\(1\) \(p.=.0\.", words(app.main))
    assert widget(app, "Mean").value != "Constant mean"
    assert answer(app).startswith("No evidence")


def test_volatility_clustering_is_not_called_predictability():
    app = visit(noise(1000).assign(y=simulate("arch", n=1000).round(5)), tab="Why?")
    assert answer(app).startswith("No evidence")
    assert "dependent only in volatility" in words(app.main)


def test_an_example_brings_its_model_and_choices_survive_a_change_of_page():
    app = change(change(visit(noise()), "Lag M", 3), "Kernel", "Parzen")
    app.session_state["visit"].choices["example"] = "sunspots"
    assert widget(change(app, "Source", "Example"), "Order").value == 9
    before = answer(change(app, "Order", 4))
    app.switch_page("pages/6_Methods.py").run().switch_page("app.py").run()
    assert [widget(app, label).value for label in ("Order", "Lag M", "Kernel")] == [4, 3, "Parzen"]
    assert answer(app) == before


def test_a_change_whose_callback_was_cut_short_is_not_undone():
    app = visit(noise())
    app.session_state[widget(app, "Lag M").key] = 2  # a new value, and no callback
    assert widget(app.run(), "Lag M").value == 2
    assert agrees(app, mdh.check(noise(), lags=2, draws=DRAWS))


def test_a_name_with_markup_stays_text():
    name = "**a** $x$ <b>"
    app = visit(noise(columns=(name,)))
    line = next(caption.value for caption in app.main.caption if "observations" in caption.value)
    assert name in unescaped(line)
    assert name not in line
