"""The page never changes the analysis by itself."""

import datetime as dt
from functools import partial

import pytest
import stand_in_yahoo
from browsing import Browser, prices
from data_sidebar import Visitor
from visiting import agrees, answer, unescaped, widget, words

import mdh_core as mdh
from mdh_core.data.source import Source
from mdh_core.data.yahoo import download_prices
from mdh_core.report import saved
from mdh_core.studies.settings import Settings
from mdh_core.studies.single.analysis import SingleTest

yahoo = stand_in_yahoo.yahoo

QUICK = {"test": "mddm", "draws": "39"}
FIRST_PAGE = "Test_a_series"
GOOD = {"prices.csv": prices(Peg=7.0)}
PDF = {"notes.pdf": b"%PDF-1.4\n\0\1"}
RECIPE = {"columns": "B", "transform": "difference", "start": "2021-02-01", "sampling": "weekly"}


def with_own_recipe(browser):
    browser.choose("Columns", ["B"]).choose("Transform", "Difference").choose("Sampling", "Weekly")
    return browser.set_day("From", dt.date(2021, 2, 1))


def recipe_of(browser):
    return {name: browser.field(name) for name in RECIPE}


@pytest.fixture
def browser():
    return with_own_recipe(Browser(QUICK | {"data": "file"}).drop(GOOD))


def test_a_files_choices_outlast_every_detour(browser):
    before = browser.address, answer(browser.app)
    detours = {
        "a short file": lambda: browser.drop(GOOD | {"short.csv": prices(rows=5)}).drop(GOOD),
        "a constant file": lambda: browser.drop(GOOD | {"peg.csv": prices(columns=(), Peg=1.0)}).drop(GOOD),
        "an example": lambda: browser.choose("Source", "Example").choose("Source", "File"),
        "a constant column": lambda: browser.choose("Columns", ["Peg"]).choose("Columns", ["B"]),
        "a PDF, removed": lambda: browser.go("Methods").go(FIRST_PAGE).drop(PDF).drop({}),
        "a PDF, left": lambda: browser.drop(PDF).press("Go back to prices.csv"),
    }
    for name, detour in detours.items():
        detour()
        assert (browser.address, answer(browser.app)) == before, name


def test_a_bad_paste_loses_nothing():
    paste = partial(Browser(QUICK | {"data": "paste"}).choose, "Cells from a spreadsheet")
    browser = with_own_recipe(paste(prices().decode()))
    assert recipe_of(paste("oops").press("Go back to the cells before")) == RECIPE
    assert widget(browser.app, "Cells from a spreadsheet").value == prices().decode()


def test_a_mistyped_second_ticker_leaves_the_choices(yahoo, monkeypatch):
    download = partial(download_prices, session=yahoo.session)
    monkeypatch.setattr("mdh_ui.sources.yahoo.download_prices", download)
    visitor = Visitor("Yahoo Finance")
    for label, value in {"Tickers": "AAA", "Columns": ["Open AAA"], "Transform": "Square"}.items():
        visitor.choose(label, value)
    for tickers in ("AAA NOPE", "AAA"):
        visitor.choose("Tickers", tickers)
        assert visitor.chosen.recipe == mdh.Recipe(("Open AAA",), "square")


def test_a_link_knows_its_file_under_any_name_and_after_a_wrong_one(browser):
    shown, wrong = answer(browser.app), {"wrong.csv": prices(4)}
    browser.reload().drop(wrong)
    assert browser.field("transform") == "log_return"
    assert "The link was made from **prices.csv**" in words(browser.app.main)
    browser.drop(wrong | {"renamed.csv": GOOD["prices.csv"]})
    assert (recipe_of(browser), answer(browser.app)) == (RECIPE, shown)
    assert "The link was made" not in words(browser.app.main)


def test_an_updated_file_of_the_same_name_gets_the_links_choices_and_a_word(browser):
    assert recipe_of(browser.reload().drop({"prices.csv": prices(rows=300)})) == RECIPE
    assert "not the same data" in words(browser.app.main)


@pytest.mark.parametrize(("name", "is_told"), [("prices (1).csv", False), ("kurse.csv", True)])
def test_a_released_link_finds_its_file_by_name_or_columns(name, is_told):
    browser = Browser(QUICK | RECIPE | {"source": "prices.csv", "data": "file"})
    browser.drop({"wrong.csv": prices(columns=("X",))}).drop({name: prices()})
    assert recipe_of(browser) == RECIPE
    assert ("has another name" in words(browser.app.main)) == is_told


def test_reloading_a_saved_analysis_asks_for_it_and_keeps_later_changes():
    table, settings = mdh.read_table(prices()), Settings("mddm_test", options={"draws": 39})
    analysis = SingleTest(settings=settings).with_data(
        Source("file", "private.csv"), table, mdh.Recipe(("B",), "difference")
    )
    file = {"mine.mdh.json": saved.dump(analysis, analysis.run()).encode()}
    browser = Browser(QUICK | {"data": "file"}).drop(file, "Saved analysis").choose("Lag M", 2)
    before = browser.address, answer(browser.app)
    (prompt,) = browser.reload().app.info
    assert "saved analysis **mine.mdh.json**" in prompt.value and "private.csv" not in prompt.value
    assert (browser.drop(file, "Saved analysis").address, answer(browser.app)) == before


def test_back_after_a_reload_elsewhere_is_the_analysis_that_was_left():
    browser = Browser(QUICK | {"data": "macro"}).choose("Mean", "Auto").choose("Order", 3)
    before = browser.address, answer(browser.app)
    browser.go("Methods").reload().back()
    assert (browser.address, answer(browser.app)) == before


def test_back_keeps_the_papers_settings_to_their_test():
    browser = Browser({"test": "hong_lee", "draws": "39", "data": "macro"})
    before = browser.choose("Settings as in the paper", True).address
    assert browser.go("Methods").back().address == before
    assert not {"variant", "standardize"} & browser.choose("Settings as in the paper", False).address.keys()


def test_back_returns_to_a_topic_of_methods():
    browser = Browser({"topic": "Models"}, "Methods")
    assert browser.address == {"topic": ["models"]}
    browser.app.query_params["topic"] = "plots"
    browser.app.run()
    assert browser.go(FIRST_PAGE).reload().back().app.get("button_group")[0].value == "plots"


@pytest.mark.parametrize("reload", [False, True])
def test_a_case_leaves_nothing_on_other_pages(reload):
    link = {"columns": "SMB", "start": "2000-01-01", "breaks": "2010-01-01", "samplings": "monthly"}
    browser = Browser(link | {"tests": "mddm_test", "draws": "59", "data": "factors"}, "Efficiency_study")
    study = browser.address
    case = browser.press("Open on the first page").address
    assert {"end", "sampling", "draws"} <= case.keys()
    if reload:
        assert browser.reload().address == case
    assert browser.back().address == study
    browser.app.session_state["visit"].choices["test"] = "classical"  # to be quick
    assert not {"start", "end", "sampling", "draws", "seed"} & browser.go(FIRST_PAGE).address.keys()


def test_a_return_to_a_pages_own_example_chooses_nothing_for_the_others():
    browser = Browser(page="Methods")
    browser.app.session_state["visit"].choices.update({"test": "classical", "classical-test": "runs_test"})
    browser.go("Many_series").press("Open on the first page").back()
    assert browser.go(FIRST_PAGE).field("data") == "macro"
    assert browser.choose("Columns", ["m1"]).back().field("data") == "factors"
    assert browser.go(FIRST_PAGE).field("data") == "macro"


def test_what_the_visitor_changes_in_a_case_is_kept():
    browser = Browser(QUICK | {"window": "60", "step": "60", "data": "macro"}, "Over_time")
    assert {"start", "end", "seed"} <= browser.press("Open on the first page").address.keys()
    address = browser.choose("Lag M", 2).go("Over_time").address
    assert address["lags"] == ["2"] and not {"start", "end", "seed"} & address.keys()


def test_a_suggested_model_is_marked_and_stays_with_its_file():
    y = mdh.simulate("ar1", n=300, phi=0.5)
    first = {"ar.csv": "\n".join(["y", *map(str, y.round(5))]).encode()}
    browser = (
        Browser({"test": "check", "draws": "99", "data": "file"}, tab="Why?").drop(first).press("Try AR(1)")
    )
    tried = browser.address
    assert tried["hindsight"] == ["True"] and "picked after looking" in words(browser.app.main)
    browser.tab = "How much?"
    next(box for box in browser.drop(first).app.number_input if box.label == "Training rows").set_value(
        150
    ).run()

    assert browser.drop({"next.csv": prices()}).field("model") == "constant"
    assert "constant mean in place of AR(1)" in unescaped(browser.app.toast[0].value)
    assert [box.value for box in browser.app.number_input if box.label == "Training rows"] == [None]
    assert browser.drop(first).address == tried
    assert browser.reload().drop(first).address == tried


def test_a_last_day_beyond_the_data_counts_and_is_explained(browser):
    browser.set_day("To", dt.date(2021, 6, 1)).set_day("To", dt.date(2040, 1, 1))
    assert browser.field("end") == "2040-01-01"
    assert "The data end sooner, on 2021-12-31" in words(browser.app.sidebar)


def test_the_released_verdict_is_there_only_for_a_link_that_asks_for_it():
    browser = Browser({"draws": "39", "data": "macro"})
    growth = mdh.transform(mdh.load_example("macro").frame["realcons"], "log_return")
    assert agrees(browser.app, mdh.verdict(growth, draws=39))
    assert browser.choose("Example", "Sunspots").field("test") == "check"
    assert not [option for option in widget(browser.app, "Test").options if "Verdict" in option]
