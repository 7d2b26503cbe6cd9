"""Use a page through AppTest as a visitor would: by the labels on it."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from streamlit.testing.v1 import AppTest

from mdh_core.studies import wording
from mdh_ui.state import Visit

APP = Path(__file__).parents[2] / "app.py"
DRAWS = 99
_WIDGETS = ("selectbox", "radio", "number_input", "toggle", "text_input", "multiselect", "text_area")


def noise(rows=160, columns=("y",), seed=0):
    values = np.random.default_rng(seed).standard_normal((rows, len(columns))).round(5)
    return pd.DataFrame(values, columns=list(columns))


def visit(frame, page=None, tab="Tests"):
    """Open a page with `frame` pasted in, its first column chosen as it stands, and few draws."""
    app = AppTest.from_file(str(APP), default_timeout=300)
    app.session_state["visit"] = Visit({"source": "paste", "draws=999": DRAWS})
    app.session_state["tab"] = tab
    if page:
        app.switch_page(page)
    app.run()
    app.text_area[0].set_value(frame.to_csv(index=False)).run()
    if frame.shape[1] > 1:
        widget(app, "Columns").set_value([frame.columns[0]]).run()
    if widget(app, "Transform").index:
        widget(app, "Transform").select_index(0).run()
    return app


def open_tab(app, label):
    app.session_state["tab"] = label
    assert not app.run().exception
    return app


def widget(app, label):
    found = [one for kind in _WIDGETS for one in getattr(app.sidebar, kind) if one.label == label]
    assert len(found) == 1, f"{len(found)} widgets are called {label!r}"
    return found[0]


def change(app, label, value):
    """In a list, the start of an option is enough."""
    if label == "Test" and value.startswith("Classical: "):
        return change(change(app, label, "A classical"), "Classical test", value.removeprefix("Classical: "))
    found = widget(app, label)
    if found.type in ("selectbox", "radio"):
        value = next(option for option in found.options if option.startswith(value))
    found.set_value(value).run()
    assert not app.exception
    return app


def press(app, label):
    next(button for button in app.button if unescaped(button.label).startswith(label)).click().run()


def unescaped(markdown):
    return re.sub(r"\\(.)", r"\1", markdown)


def words(block):
    kinds = ("subheader", "markdown", "caption", "warning", "error")
    return unescaped("\n".join(element.value for kind in kinds for element in getattr(block, kind)))


def answer(app):
    assert not app.error, app.error[0].value
    return unescaped(app.main.subheader[0].value).strip()


def agrees(app, result):
    """Whether the page shows this result: its sentence, and its statistics."""
    if app.session_state["tab"] != "Tests":
        open_tab(app, "Tests")
    tests = next(table.value for table in app.table if {"Test", "Outcome"} <= set(table.value))
    shown = tests["Statistic"].map(unescaped).tolist()
    expected = [row["Statistic"] for row in wording.result_rows(result.members or [result])]
    return result.conclusion.startswith(answer(app)) and shown == expected
