"""The answer key equals what the first page shows for the students' files."""

import pytest
from streamlit.testing.v1 import AppTest
from visiting import APP, answer, change, press, widget

from mdh_core.studies.lessons.exercises import TOPICS
from mdh_core.studies.lessons.homework import make_homework
from mdh_ui.state import Visit

STEPS = {
    "mean": lambda app: app,
    "variance": lambda app: change(app, "What to check", "the variance"),
    "model": lambda app: change(app, "Mean", "Autoregression"),
    "predictor": lambda app: change(app, "Predictors", ["X"]),
    "backtest": lambda app: press(app, "Backtest it"),
}


def first_page():
    app = AppTest.from_file(str(APP), default_timeout=300)
    app.session_state["visit"] = Visit({"source": "file"})
    return app.run()


def upload(app, name, data):
    app.session_state["tab"] = "Tests"  # which has no plots to wait for
    box = next(box for box in app.get("file_uploader") if box.label == "Data file")
    return box.set_value([(name, data, "text/csv")]).run()


def test_for_a_class_of_thirty():
    sheet, app = make_homework(["mean"], 30, 2718), first_page()
    shown = [answer(upload(app, name, data)) for name, data in sheet.files.items()]
    assert shown == sheet.key["The page's answer"].tolist()


@pytest.mark.parametrize("topic", TOPICS)
def test_for_every_topic_in_a_file_that_has_them_all(topic):
    sheet = make_homework(list(TOPICS), 1, 2718)
    app = upload(first_page(), *next(iter(sheet.files.items())))
    widget(app, "Columns").set_value([TOPICS[topic].columns[0]]).run()
    STEPS[topic](app)
    assert answer(app) == sheet.key.set_index("Topic").loc[TOPICS[topic].title, "The page's answer"]
