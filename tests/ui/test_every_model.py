"""Each model with each test that the first page offers for it, against the library."""

import pytest
from visiting import agrees, answer, change, noise, open_tab, press, unescaped, visit, widget, words

import mdh_core as mdh
from mdh_core.inference.catalogue import TESTS
from mdh_core.models import FAMILIES
from mdh_core.studies.settings import Settings

DRAWS = 19
CHOICES = {
    "constant": {},
    "zero": {"Mean": "Zero"},
    "ar(2)": {"Mean": "Auto", "Order": 2},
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
    return table["Estimate"].astype(float).to_numpy()


def test_no_family_is_left_out():
    assert {part.family for spelling in CHOICES for part in mdh.parse_model(spelling).parts} == set(FAMILIES)


@pytest.mark.parametrize("spelling", CHOICES)
def test_the_page_gives_the_librarys_answer(spelling):
    model = mdh.parse_model(spelling)
    y = noise(100).abs() if model.non_negative else noise(100)
    app = change(visit(y), "Bootstrap draws", DRAWS)
    for label, value in CHOICES[spelling].items():
        change(app, label, value)
    fit = model.fit(y)
    entries = [entry for entry in TESTS.values() if not entry.unavailable(y, model)]
    for option, entry in zip(widget(app, "Test").options, entries, strict=True):
        widget(app, "Test").set_value(option).run()
        advised = {option.name: True for option in entry.options if option.advised}
        assert agrees(app, entry.function(y, model=fit, draws=DRAWS, **advised)), entry.name
    if spelling not in ("constant", "zero"):
        assert estimates(app) == pytest.approx(fit.coefficients, rel=1e-3)


@pytest.mark.parametrize(
    ("settings", "spelling"),
    [
        (Settings("verdict", "mem(sqrt)"), "mem(sqrt)"),
        (Settings("mddm_test", "mem(sqrt)", {"form": "joint"}), "mem(sqrt)"),
        (Settings("mem_test", "mem", {"form": "sqrt", "weights": [1, 2]}), "mem(sqrt,weights=[1.0,2.0])"),
        (Settings("mem_test", "mem(sqrt)", {"form": "linear"}), "mem"),
        (Settings("mem_test"), "mem"),
    ],
)
def test_a_restored_mem_keeps_its_shape(settings, spelling):
    y = noise(100).abs()
    app = visit(y)
    app.session_state["settings-to-restore"] = settings.with_options(draws=DRAWS)
    fit = mdh.parse_model(spelling).fit(y)
    assert agrees(app.run(), settings.entry.function(y, model=fit, draws=DRAWS, **settings.options))
    assert estimates(app) == pytest.approx(fit.coefficients, rel=1e-3)


def test_the_advised_weights_are_tried():
    y = noise(400).abs() + 0.1
    for row in range(3, len(y)):
        y.iloc[row] *= 0.2 + 0.8 * y.iloc[row - 3]
    app = change(visit(y, tab="Why?"), "Mean", "Multiplicative")
    label = unescaped(app.button(key="try").label)
    press(app, label)
    advised = mdh.MEM(weights=list(map(float, widget(app, "Weights of past values").value.split(","))))
    assert label.endswith(advised.in_words().partition(", on ")[2])
    assert len(advised.weights) >= 3
    assert estimates(app) == pytest.approx(advised.fit(y).coefficients, rel=1e-3)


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
