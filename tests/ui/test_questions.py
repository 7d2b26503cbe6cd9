"""Each question of the first page gives the library's answer, and comes back from its link and its file."""

import numpy as np
import pandas as pd
import pytest
from browsing import Browser
from visiting import agrees, answer, noise, widget, words

import mdh_core as mdh
from mdh_core.report import links, saved
from mdh_ui import analysis
from mdh_ui.takeaway import downloads

DRAWS = 99


def with_file(frame, **query):
    file = {"mine.csv": frame.to_csv(index=False).encode()}
    browser = Browser({"test": "check", "draws": str(DRAWS), "data": "file"} | query).drop(file)
    return browser, file


@pytest.mark.parametrize(
    ("changes", "options"),
    [
        ({"What to check": "the direction"}, {"target": "direction"}),
        ({"What to check": "a ", "Quantile": 0.2}, {"target": "quantile", "quantile": 0.2}),
        ({"Rows ahead": 3, "What to check": "the variance"}, {"horizon": 3, "target": "variance"}),
    ],
)
def test_the_sentence_asks_what_the_library_answers(changes, options):
    browser, file = with_file(noise())
    for label, value in changes.items():
        browser.choose(label, value)
    expected = mdh.check(noise(), draws=DRAWS, **options)
    assert agrees(browser.app, expected)
    assert agrees(browser.reload().drop(file).app, expected)


def test_a_test_that_cannot_serve_the_question_says_why():
    browser, _ = with_file(noise(), test="runs")
    assert browser.choose("What to check", "the direction").field("test") == "check"
    assert "**Runs does not apply here.** It checks the mean only" in words(browser.app.sidebar)
    assert browser.choose("What to check", "the mean").field("test") == "runs_test"


def test_overlap_is_one_click_from_its_horizon_which_stays_with_the_file():
    overlapping = noise(803).rolling(4).sum().dropna().round(5)
    browser, _ = with_file(overlapping, columns="y", source="mine.csv")
    assert agrees(browser.press("Test 4 rows ahead").app, mdh.check(overlapping, horizon=4, draws=DRAWS))
    assert browser.drop({"next.csv": noise().to_csv(index=False).encode()}).field("horizon") is None


def test_predictors_have_their_own_transforms_and_change_places_with_the_series():
    data = (
        noise(200, columns=("y", "Yield")).assign(Yield=lambda frame: 5 + frame.Yield.cumsum() / 10).round(5)
    )
    browser, file = with_file(data, columns="y", source="mine.csv")
    browser.choose("Predictors", ["Yield"])
    assert widget(browser.app, "Transform of Yield").value == "As it is"
    assert widget(browser.app, "Choose the order by BIC").value
    assert answer(browser.app) == mdh.check(data.y, predictors=data.Yield, draws=DRAWS).headline
    assert "Likely unit root" not in words(browser.app.main)

    browser.tab = "Plots"
    browser.choose("Transform of Yield", "Difference").drop(file).press("Ask the other way")
    expected = mdh.check(data.Yield.diff()[1:], predictors=data.y[1:], draws=DRAWS).headline
    assert answer(browser.app) == expected
    assert answer(browser.reload().drop(file).app) == expected
    assert browser.choose("Columns", ["y"]).choose("Predictors", []).field("columns") == "y"


def test_a_released_link_with_exog_opens_and_says_what_it_tests():
    data = noise(columns=("y", "x"))
    browser, _ = with_file(data, test="mddm", columns="y", exog="x", source="mine.csv")
    assert agrees(browser.app, mdh.mddm_test(data.y, exog=data[["x"]], draws=DRAWS))
    browser.choose("Tested together with the past of", [])
    assert not [box for box in browser.app.multiselect if box.label.startswith("Tested together")]


def test_a_column_of_var_is_offered_a_backtest():
    data = pd.DataFrame({"P&L": noise(400).y, "VaR 99%": (2.3 + np.sin(np.arange(400)) / 10).round(4)})
    browser, _ = with_file(data)
    expected = mdh.backtest(data["P&L"], data["VaR 99%"], draws=DRAWS).headline
    assert answer(browser.press("Backtest it").app) == expected


@pytest.mark.parametrize(
    ("example", "kind"), [("investment", "test"), ("vix", "forecast"), ("value_at_risk", "backtest")]
)
def test_an_example_opens_on_its_question_which_can_be_linked_and_saved(example, kind, monkeypatch):
    offered = []
    monkeypatch.setattr(downloads, "compare_with_saved", lambda *pair: offered.append(pair))
    browser = Browser({"data": example}, tab="Take it away")
    shown = browser.address, answer(browser.app)
    assert links.kind_of(browser.address, analysis.KINDS).kind == kind
    assert ("predictors" in browser.address) == (kind == "test")
    file = {"a.mdh.json": saved.dump(*offered[-1]).encode()}
    monkeypatch.undo()
    assert (browser.reload().address, answer(browser.app)) == shown
    reader = Browser({"data": "file"}).drop(file, "Saved analysis")
    assert (reader.address, answer(reader.app)) == shown
    assert "match the saved ones" in words(reader.app.main)


@pytest.mark.parametrize(
    ("fields", "kind"),
    [
        ("test hindsight horizon", "test"),
        ("horizon", "test"),
        ("model hindsight", "forecast"),
        ("var", "backtest"),
    ],
)
def test_a_link_that_names_no_question_is_known_by_its_fields(fields, kind):
    assert links.kind_of(dict.fromkeys(fields.split(), ("1",)), analysis.KINDS).kind == kind


def test_a_price_that_is_tested_as_it_stands_is_one_click_from_its_returns():
    browser = Browser({"test": "mddm", "draws": "39", "transform": "none", "data": "macro"})
    assert "which looks like a price" in words(browser.app.main)
    assert browser.press(":primary[:small[a price]]").field("transform") == "log_return"


def test_a_var_says_why_it_has_no_spectral_modulus():
    browser, _ = with_file(noise(columns=("y", "x")), columns=["y", "x"], source="mine.csv")
    browser.tab = "Plots"
    assert "not defined for several columns or a VAR" in words(browser.go("Methods").back().app.main)
