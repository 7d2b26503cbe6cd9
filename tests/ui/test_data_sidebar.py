"""The data section of the sidebar, driven as a visitor would."""

import datetime as dt
from functools import partial

import pandas as pd
import pytest
import stand_in_yahoo
from data_sidebar import Visitor
from invented_prices import write

from mdh_core.data.prepare import Recipe
from mdh_core.data.source import Source
from mdh_core.data.yahoo import download_prices
from mdh_core.studies.processes import simulate
from mdh_ui.text import plain

yahoo = stand_in_yahoo.yahoo


@pytest.fixture
def trader(yahoo, monkeypatch):
    monkeypatch.setattr(
        "mdh_ui.sources.yahoo.download_prices", partial(download_prices, session=yahoo.session)
    )
    return Visitor("Yahoo Finance")


def test_it_opens_on_the_recipe_of_the_pages_example():
    visitor = Visitor()
    assert visitor.chosen.source == Source("example", "sp500")
    assert visitor.chosen.prepared.frame.shape == (5030, 1)
    visitor.choose("Transform", "None")
    assert "Likely unit root" in visitor.messages


def test_a_file_needs_no_further_click_and_survives_a_change_of_page():
    visitor = Visitor("File")
    assert visitor.chosen is None
    visitor.upload("investing_en.csv")
    assert visitor.chosen.recipe == Recipe(("Price",), "log_return")
    visitor.choose("Sampling", "Weekly")
    visitor.choose("From", dt.date(2024, 10, 1))
    before = visitor.chosen
    visitor.run(mode=None)
    visitor.run(mode="one")
    assert (visitor.chosen.digest, visitor.chosen.recipe) == (before.digest, before.recipe)
    assert before.recipe == Recipe(("Price",), "log_return", "2024-10-01", None, "weekly")
    assert Visitor("File").chosen is None


def test_another_column_gets_its_own_proposal():
    visitor = Visitor("File")
    visitor.upload("investing_en.csv")
    visitor.choose("Columns", ["Change %"])
    assert visitor.chosen.recipe.transform == "none"
    visitor.choose("Columns", [])
    assert "at least one column" in visitor.messages


def test_an_ambiguous_file_offers_the_choice_and_the_next_file_starts_afresh():
    visitor = Visitor("File")
    visitor.upload("bad_ambiguous_dates.csv")
    assert "day/month or as month/day" in visitor.messages
    visitor.choose("Day first")
    assert visitor.chosen.table.frame.index[0] == pd.Timestamp("2008-02-05")
    visitor.choose("Order within a date", "month first")
    assert visitor.chosen.table.frame.index[0] == pd.Timestamp("2008-05-02")
    assert visitor.chosen.source == Source("file", "bad_ambiguous_dates.csv", {"date_order": "mdy"})
    visitor.upload("investing_br_index.csv")
    assert visitor.chosen.source.options == {}


def test_a_refusal_keeps_the_choices_and_can_be_undone():
    visitor = Visitor("File")
    visitor.upload("french_factors.csv")
    visitor.choose("Columns", ["SMB"])
    visitor.choose("Transform", "Log return")
    assert "'SMB' is -1.57 on 1995-02-01" in visitor.messages
    visitor.choose("Transform", "Square")
    visitor.choose("Lines to skip at the top", 900)
    assert "Skip fewer" in visitor.messages
    visitor.choose("Guess everything again")
    assert visitor.chosen.recipe == Recipe(("SMB",), "square")


def test_an_edited_file_of_the_same_name_is_read_again():
    visitor = Visitor("File")
    visitor.upload("a.csv", b"y\n1.5\n2.5\n1.5")
    visitor.upload("a.csv", b"y\n1.5\n3.5\n1.5")
    assert list(visitor.chosen.table.frame["y"]) == [1.5, 3.5, 1.5]


def test_pasted_cells_outlive_a_look_at_another_source():
    visitor = Visitor("Paste")
    cells = write("Kurs", "{c:de}")
    visitor.choose("Cells from a spreadsheet", cells)
    visitor.choose("Source", "Example")
    visitor.choose("Source", "Paste")
    assert visitor.widget("Cells from a spreadsheet").value == cells
    visitor.choose("From row", 11)
    assert len(visitor.chosen.prepared.frame) == 60


def test_many_series_have_their_own_recipe():
    visitor = Visitor("File")
    visitor.upload("crsp_long.csv")
    visitor.run(mode="many")
    assert (visitor.chosen.recipe.columns, visitor.chosen.prepared) == (
        ("RET AAAA", "RET BBBB", "RET CCCC"),
        None,
    )
    visitor.run(mode="one")
    assert visitor.chosen.recipe.columns == ("RET AAAA",)


def test_a_simulation_says_whether_it_is_a_martingale_difference():
    visitor = Visitor()
    visitor.run(to_restore=(Source("simulated", "ar1", {"n": 150, "seed": 3, "phi": 0.9}), Recipe(("y",))))
    assert list(visitor.chosen.prepared.frame["y"]) == list(simulate("ar1", n=150, seed=3, phi=0.9))
    assert "is not a martingale difference" in visitor.app.main.markdown[0].value
    visitor.app.slider[0].set_value(0.0)
    visitor.run()
    assert "is a martingale difference" in visitor.app.main.markdown[0].value


@pytest.mark.parametrize(
    ("example", "recipe"),
    [
        ("yields", Recipe(("BAA",), "square", "1950-01-01", "1990-06-01", "monthly", "level")),
        ("sp500", Recipe(("Open", "Close"), "difference", "2001-02-05 10:30:00")),
        ("macro", Recipe(("m1",), "seasonal_log_return", seasonal_period=8)),
    ],
)
def test_restore(example, recipe):
    visitor = Visitor()
    visitor.run(to_restore=(Source("example", example), recipe))
    visitor.run()
    assert (visitor.chosen.source, visitor.chosen.recipe) == (Source("example", example), recipe)


def test_a_ticker_needs_no_further_click_and_a_bad_one_is_named(trader):
    trader.choose("Tickers", "aaa nope")
    assert trader.chosen.recipe == Recipe(("Close AAA",), trader.chosen.recipe.transform)
    assert "does not know the ticker 'NOPE'" in trader.messages


def test_a_failed_download_keeps_the_last_one_until_a_retry_works(trader, yahoo):
    trader.choose("Tickers", "AAA")
    yahoo.trouble = 429, "Too Many Requests"
    trader.choose("Tickers", "BBB")
    assert "rate limit" in trader.messages
    assert trader.chosen.source.name == "AAA"
    yahoo.trouble, yahoo.asked = None, []
    trader.choose("Transform", "Difference")
    assert not yahoo.asked
    trader.choose("Try again")
    assert trader.chosen.source.name == "BBB"


def test_a_link_to_yahoo_is_restored(trader):
    source = Source(
        "yahoo", "BBB", {"start": "2024-01-02", "end": "2024-06-28", "interval": "1d", "adjusted": False}
    )
    trader.run(to_restore=(source, Recipe(("Open BBB",), "simple_return")))
    assert (trader.chosen.source, trader.chosen.recipe.columns) == (source, ("Open BBB",))


def test_plain_text_renders_as_typed():
    from markdown_it import MarkdownIt

    for text in ("**a** _b_ `c`", "![x](y) <b>z</b> &amp;", "# 1. $5 :red[x]", "- a\\b", "1) ~~x~~ | y"):
        (paragraph,) = [token for token in MarkdownIt().parse(plain(text)) if token.type == "inline"]
        assert [(child.type, child.content) for child in paragraph.children] == [("text", text)]


def says(visitor):
    return " ".join(text.value for text in (*visitor.app.main.caption, *visitor.app.main.markdown))


def test_one_click_changes_what_the_column_is_taken_for():
    visitor = Visitor("File")
    visitor.upload("yahoo_classic_null.csv")
    assert "for **a price**, and tested its log returns" in says(visitor)
    assert "What is" not in says(visitor)
    visitor.choose(":primary[:small[a rate or level]]")
    assert visitor.chosen.recipe == Recipe(("Adj Close",), "difference", content="level")
    assert "for **a rate or level**, and tested its differences" in says(visitor)
    visitor.choose("Columns", ["Open"])
    assert visitor.chosen.recipe.content is None


def test_a_small_level_with_no_telling_name_is_asked_about():
    visitor = Visitor("File")
    visitor.upload("x.csv", write("Date,X7", "{iso},{c}e-2").encode())
    assert "What is" in says(visitor)
    visitor.choose("A price")
    assert "What is" not in says(visitor)
    assert visitor.chosen.recipe == Recipe(("X7",), "log_return", content="prices")


def test_what_a_title_says_is_kept_in_the_recipe():
    visitor = Visitor("File")
    visitor.upload("x.csv", write("Government bond yields\nDate,X7", "{iso},{c}e-2").encode())
    assert "What is" not in says(visitor)
    assert visitor.chosen.recipe == Recipe(("X7",), "difference", content="level")
