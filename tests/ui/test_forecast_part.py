"""The first page's part on forecasts."""

import pandas as pd
from visiting import open_tab, unescaped, visit, words

import mdh_core as mdh

Y = mdh.simulate("ar1", n=200, phi=0.6, seed=1).round(5)
FRAME = pd.DataFrame({"y": Y, "*guess*": 0.5 * pd.Series(Y).shift()})


def opened(app):
    open_tab(app, "How much?")
    assert not app.exception
    assert not app.error, app.error[0].value
    return app


def pick(app, start):
    box = next(box for box in app.main.selectbox if box.label == "Forecasts from")
    box.set_value(next(option for option in box.options if unescaped(option).startswith(start)))
    return words(opened(app).main)


def test_it_starts_from_the_suggested_model_and_offers_the_others():
    app = visit(FRAME)
    assert "plain average" not in words(app.main)
    shown = words(opened(app).main)
    assert mdh.forecast_check(Y, "ar(1)").headline in shown
    assert "picked after looking at the whole series, these rows included" in shown
    assert "the plain average itself" in pick(app, "The sidebar's model")
    own = mdh.forecast_check(Y, forecasts=FRAME["*guess*"], draws=99)
    shown = pick(app, "My own forecasts")
    assert own.headline in shown
    assert own.about_errors in shown
    assert "'*guess*' was read as" in shown
