"""What outlives a reload, a change of page and a sleeping laptop."""

import pytest
from streamlit.testing.v1 import AppTest
from visiting import APP, answer, change, noise, widget, words

QUICK = {"test": "mddm", "draws": "39"}


def follow(query, page=None):
    app = AppTest.from_file(str(APP), default_timeout=300)
    app.session_state["tab"] = "Tests"
    if page:
        app.switch_page(page)
    app.query_params.update(query)
    assert not app.run().exception
    return app


def upload(app, name, text):
    next(box for box in app.get("file_uploader") if box.label == "Data file").set_value(
        [(name, text.encode(), "text/csv")]
    ).run()
    return app


def test_a_simulation_comes_back_from_its_address():
    app = change(follow(QUICK | {"data": "macro"}), "Source", "Simulate")
    change(change(app, "Length", 120), "Seed of the sample", 7)
    assert words(follow(app.query_params).main) == words(app.main)


def test_an_address_from_a_moment_ago_does_not_undo_a_click():
    app = follow(QUICK | {"data": "macro"})
    before = dict(app.query_params)
    change(app, "Lag M", 2).query_params = before
    assert widget(app.run(), "Lag M").value == 2


def test_the_awaited_file_is_read_as_before_and_another_starts_afresh():
    link = QUICK | {"columns": "x", "transform": "difference", "source": "a.csv", "data": "file"}
    link["source_options"] = '{"skip_rows":1}'
    text = noise(columns=("y", "x")).to_csv(index=False)
    app = upload(follow(link), "a.csv", f"p,q\n{text}")
    assert "Differences of x" in words(app.main)
    app = upload(follow(link), "b.csv", text)
    assert "Differences of x" not in words(app.main) and "MDDM" in widget(app, "Test").value
    assert answer(change(follow(link), "Source", "Example"))


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ({"data": "sunspots", "columns": "Nowhere"}, "no column 'Nowhere'"),
        ({"data": "macro", "columns": ["Nowhere", "unemp"]}, "no column 'Nowhere'. Showing 'unemp'"),
        ({"data": "macro", "exog": "Nowhere"}, "no column 'Nowhere'"),
        ({"data": "file", "source_options": "[1"}, "link is damaged"),
        ({"data": "simulated", "source": "ar1", "columns": "y", "source_options": '{"n":"x"}'}, "length"),
    ],
)
def test_a_faulty_link_says_what_is_wrong(link, message):
    assert message in words(follow(QUICK | link).main)


def test_an_examples_model_leaves_with_it_unless_it_was_changed():
    app = change(follow(QUICK | {"data": "sunspots"}), "Example", "US economy")
    assert widget(app, "Mean").value == "Constant mean"
    change(change(change(app, "Example", "Sunspots"), "Order", 3), "Example", "US economy")
    assert widget(app, "Order").value == 3 and "MDDM" in widget(app, "Test").value
