"""Each family of model from the sidebar and from a link, against the library."""

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest
from visiting import APP, agrees, answer, change, noise, open_tab, unescaped, visit, widget, words

import mdh_core as mdh
from mdh_core.inference.catalogue import TESTS
from mdh_core.models import FAMILIES
from mdh_core.studies.settings import Settings
from mdh_ui.analysis.fitted import as_latex

DRAWS = 19
CHOICES = {
    "arch(1)": {"Variance": "GARCH", "GARCH terms": 0},
    "seasonal(4)+ar([1,3])": {
        "Mean": "Auto",
        "Only these lags": "1, 3",
        "Add seasonal means": True,
        "Period": 4,
    },
    "arma(1,1)+egarch(1,1)": {"Mean": "ARMA", "Variance": "EGARCH"},
    "sarma(0,1,1,1,4)": {"Mean": "Seasonal ARMA", "Seasonal AR": 1, "Period": 4},
    "har([1,5])": {"Mean": "Recent", "Spans of the averages": "1, 5"},
    "gjr(1,1,ar=1)": {"Mean": "Auto", "Variance": "GJR"},
    "tar(1,2)": {"Mean": "Threshold", "High order": 2},
    "acd(1,0)": {"Mean": "Durations", "Past means": 0},
    "mem(sqrt,weights=[0.6,0.4])": {
        "Mean": "Multiplicative",
        "Shape of the mean": "a + b z + c",
        "Weights of past values": ".6, .4",
    },
}


def estimates(app):
    table = next(table.value for table in open_tab(app, "Fitted model").table if "Estimate" in table.value)
    return table["Estimate"].map(unescaped).str.replace("−", "-").astype(float).to_numpy()


def test_no_family_is_left_out():
    assert {part.family for spelling in CHOICES for part in mdh.parse_model(spelling).parts} | {
        "constant"
    } == set(FAMILIES)


@pytest.mark.parametrize("spelling", CHOICES)
def test_the_page_gives_the_librarys_answer(spelling):
    model = mdh.parse_model(spelling)
    y = noise(100).abs() if model.non_negative else noise(100)
    app = change(visit(y), "Bootstrap draws", DRAWS)
    for label, value in CHOICES[spelling].items():
        change(app, label, value)
    fit = model.fit(y)
    assert agrees(change(app, "Test", "MDDM"), mdh.mddm_test(y, model=fit, draws=DRAWS))
    assert estimates(app) == pytest.approx(fit.coefficients, rel=1e-3, abs=1e-3)
    assert any(as_latex(fit.equation.splitlines()[0]) in one.value for one in app.markdown)


@pytest.mark.parametrize(
    "spelling",
    [
        "seasonal(12)+ar(bic)+gjr(1,2)",
        "sarma(1,0,1,0,11,intercept=false)+egarch(2,1)",
        "garch(1,1,intercept=false)",
        "ar([1,2,9])",
        "mem(sqrt,weights=[1.0,2.0])",
    ],
)
def test_a_link_fills_in_the_sidebar(spelling):
    app = AppTest.from_file(str(APP), default_timeout=300)
    app.query_params.update({"data": "sunspots", "test": "mddm", "draws": str(DRAWS), "model": spelling})
    assert answer(app.run()) and app.query_params["model"] in (spelling, [spelling])


def test_seasons_are_offered_from_the_dates():
    y = noise(120).assign(date=pd.date_range("2001-04", periods=120, freq="QS"))
    app = visit(y[["y"]])
    app.text_area[0].set_value(y[["date", "y"]].to_csv(index=False)).run()
    change(change(app, "Transform", widget(app, "Transform").options[0]), "Mean", "Seasonal means")
    assert widget(app, "Seasons").value.startswith("By quarter")
    assert estimates(app) == pytest.approx(y.groupby(y.date.dt.quarter).y.mean(), abs=1e-3)
    assert widget(change(app, "Mean", "Seasonal ARMA"), "Period").value == 4


@pytest.mark.parametrize(
    ("settings", "spelling"),
    [
        (Settings("mddm_test", "mem(sqrt)", {"form": "joint"}), "mem(sqrt)"),
        (Settings("mem_test", "mem", {"form": "sqrt", "weights": [1, 2]}), "mem(sqrt,weights=[1.0,2.0])"),
        (Settings("mem_test", "mem(sqrt)", {"form": "linear"}), "mem"),
        (Settings("mem_test"), "mem"),
    ],
)
def test_the_shape_of_a_mem_moves_into_its_spelling(settings, spelling):
    assert settings.model == spelling


def test_an_equation_is_typeset():
    assert as_latex("sigma(t)^2 = 1e-06 + 0.1 min[e(t-1), 0]^2") == (
        r"\sigma_{t}^2 = 1 \times 10^{-6} + 0.1 \, \min[e_{t-1}, 0]^2"
    )
    assert as_latex("y2(t) = e2(t) if x(t-2) <= 1") == r"y_{2,t} = e_{2,t} \quad \text{if } x_{t-2} \le 1"


@pytest.mark.parametrize(("typed", "message"), [("a, b", "numbers with commas"), ("-1", "0 or more")])
def test_a_slip_in_a_typed_list_leaves_the_sidebar_whole(typed, message):
    app = change(visit(noise(100).abs()), "Mean", "Multiplicative")
    change(app, "Weights of past values", typed)
    assert message in words(app.main) and widget(app, "Test")
    assert answer(change(app, "Weights of past values", ""))


@pytest.mark.parametrize(("form", "owner"), [("joint", "mddm_test"), ("sqrt", "mem_test")])
def test_a_comparison_gives_a_form_to_the_test_that_has_it(form, owner):
    y, tests = noise(100).abs(), ["mem_test", "mddm_test"]
    row = mdh.compare(y, models=["mem"], tests=tests, form=form, draws=DRAWS).pvalues.iloc[0]
    for name, pvalue in zip(tests, row, strict=True):
        own = {"form": form} if name == owner else {}
        assert pvalue == TESTS[name].function(y, model="mem", draws=DRAWS, **own).pvalue
