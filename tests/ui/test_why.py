"""The "Why?" tab: one click sets a horizon, tries a model, or opens the search."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from visiting import answer, open_tab, press, visit, words

SHOCKS = np.random.default_rng(0).standard_normal(400)


def test_one_click_gets_past_an_overlap():
    app = visit(pd.DataFrame({"y": lfilter(np.ones(4), [1], SHOCKS).round(5)}), tab="Why?")
    assert "overlapping" in words(app.main)
    press(open_tab(app, "Why?"), "Test 4 rows ahead")
    assert answer(app).startswith("No evidence that the past predicts the mean 4 rows ahead")


def test_the_search_shows_what_it_tried_and_its_model_is_marked():
    app = open_tab(visit(pd.DataFrame({"y": lfilter([1], [1, -0.5, 0.4], SHOCKS).round(5)})), "Why?")
    press(app, "Search for a model")
    open_tab(app, "Why?")
    assert "The search found an adequate model: AR(2)" in words(app.main)
    assert any("BIC" in table.value for table in app.table)
    press(app, "Try AR(2)")
    assert answer(app).startswith("No evidence")
    assert "picked after looking" in words(app.main)
