"""AppTest with what a browser adds: an address bar, a history, a reload, and files to drop."""

import numpy as np
import pandas as pd
from streamlit.testing.v1 import AppTest
from visiting import APP, change, unescaped

from mdh_ui.address import PAGE, slug

SCRIPTS = {
    slug(script.stem.partition("_")[2]): f"pages/{script.name}" for script in APP.parent.glob("pages/*.py")
} | {"Test_a_series": "app.py"}


def prices(seed=0, rows=260, columns=("A", "B"), **more):
    """A CSV file of random walks on working days, and of any further columns."""
    steps = np.random.default_rng(seed).normal(0, 0.01, (rows, len(columns)))
    dates = pd.bdate_range("2021-01-04", periods=rows, name="Date")
    frame = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), dates, list(columns)).assign(**more)
    return frame.round(4).to_csv().encode()


class Browser:
    def __init__(self, query=None, page="Test_a_series", tab="Tests"):
        self.history, self.tab = [], tab
        self._open(page, query or {})

    @property
    def page(self):
        return self._query[PAGE][0]

    @property
    def address(self):
        """The query, as the address bar shows it."""
        return {name: values for name, values in self._query.items() if name != PAGE}

    def field(self, name):
        return self.address.get(name, [None])[-1]

    def choose(self, label, value):
        change(self.app, label, value)
        return self

    def set_day(self, label, day):
        next(box for box in self.app.sidebar.date_input if box.label == label).set_value(day)
        return self._run()

    def drop(self, files, label="Data file"):
        """Leave the uploader holding these, by name."""
        box = next(box for box in self.app.get("file_uploader") if box.label == label)
        named = [(name, content, "text/csv") for name, content in files.items()]
        box.set_value((named if label == "Data file" else named[0]) or None)
        return self._run()

    def press(self, label):
        left = self.page, self.address
        next(button for button in self.app.button if unescaped(button.label).startswith(label)).click()
        if self._run().page != left[0]:
            self.history.append(left)
        return self

    def go(self, page):
        """Click a page's name."""
        self.history.append((self.page, self.address))
        return self._arrive(page, {})

    def back(self):
        return self._arrive(*self.history.pop())

    def reload(self):
        return self._open(self.page, self.address)

    def _open(self, page, query):
        self.app = AppTest.from_file(str(APP), default_timeout=300)
        return self._arrive(page, query)

    def _arrive(self, page, query):
        self.app.switch_page(SCRIPTS[page]).query_params = dict(query)
        self._page = page
        return self._run()

    def _run(self):
        self.app.session_state["tab"] = self.tab
        assert not self.app.run().exception
        assert not [error for error in self.app.error if "Something went wrong" in error.value]
        return self

    @property
    def _query(self):
        query = {PAGE: self._page} | self.app.query_params
        return {name: [value] if isinstance(value, str) else value for name, value in query.items()}
