"""The first page's answers about forecasts and a value at risk."""

import numpy as np
import pandas as pd
from visiting import DRAWS, answer, change, open_tab, press, unescaped, visit, words

import mdh_core as mdh

Y = mdh.simulate("ar1", n=300, phi=0.8, seed=1).round(5)
FRAME = pd.DataFrame({"y": Y, "*guess*": (0.8**4 * pd.Series(Y).shift(4)).round(5)})


def test_how_much_starts_from_the_suggested_model_and_offers_the_others():
    app = visit(FRAME)
    assert "plain average" not in words(app.main)
    shown = words(open_tab(app, "How much?").main)
    assert mdh.forecast_check(Y, mdh.find_model(Y, draws=DRAWS).model).headline in shown
    assert "picked after looking at the whole series, these rows included" in shown
    box = next(box for box in app.main.selectbox if box.label == "Forecasts from")
    box.set_value(next(option for option in box.options if unescaped(option).startswith("The sidebar's")))
    assert "the plain average itself" in words(open_tab(app, "How much?").main)


def test_a_model_that_the_page_proposed_keeps_its_caveat_in_the_sidebar():
    app = open_tab(visit(FRAME), "Why?")
    press(app, "Try")
    shown = words(open_tab(app, "How much?").main)
    assert "picked after looking at the whole series, these rows included" in shown


def test_a_column_of_forecasts_is_asked_for_its_horizon():
    app = change(visit(FRAME), "Question", "Are forecasts")
    assert "'*guess*' was read as" in words(app.main)
    press(app, "They were made 4 rows ahead")
    change(app, "Compare with", "No change")
    own = mdh.forecast_check(Y, forecasts=FRAME["*guess*"], horizon=4, benchmark="no_change", draws=DRAWS)
    assert answer(app) == own.headline
    assert own.about_errors in words(app.main)


def test_a_sheet_with_a_var_is_offered_its_backtest():
    frame = pd.DataFrame({"P&L": Y, "VaR 95%": np.linspace(2, 3, len(Y)).round(4)})
    app = visit(frame)
    press(app, "Backtest it")
    assert answer(app) == mdh.backtest(Y, frame["VaR 95%"], 0.05, draws=DRAWS).headline
    assert "as a 95% VaR written as a positive loss" in words(app.main)
    assert "traffic light is red" in words(change(app, "Confidence, in %", 99.0).main)


def test_a_column_with_no_exceptions_at_all_is_a_result():
    app = visit(pd.DataFrame({"Exception": np.zeros(250, int)}))
    press(app, "Backtest it")
    assert answer(app).startswith("No exceptions, where 2.5 were expected")
