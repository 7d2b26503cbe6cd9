"""From a source to a `Chosen`, and back."""

from functools import cache, partial

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.data.examples import EXAMPLES, load_example
from mdh_core.data.prepare import Recipe, prepare
from mdh_core.data.source import Source
from mdh_core.data.table import Table
from mdh_core.errors import InputError
from mdh_ui import address
from mdh_ui.controls import widgets
from mdh_ui.sources.chosen import Chosen
from mdh_ui.sources.details import show_problem
from mdh_ui.sources.files import choose_file, choose_paste, keep_joined
from mdh_ui.sources.recipe import choose_recipe
from mdh_ui.sources.session import held, latest
from mdh_ui.sources.simulated import choose_simulated, restore_simulated
from mdh_ui.sources.yahoo import choose_yahoo, restore_yahoo
from mdh_ui.text import plain

OPENING_EXAMPLE = "macro"  # a clear answer that shows in the plots, from few enough rows to be quick
_SOURCES = {
    "example": "Example",
    "file": "File",
    "paste": "Paste",
    "yahoo": "Yahoo Finance",
    "simulated": "Simulate",
    "saved": "Saved",
}
_example = cache(load_example)  # the same public data for every visitor


def choose_data(*, mode: str = "one", example: str = OPENING_EXAMPLE) -> Chosen | None:
    """Draw the data section of the sidebar. Call it from the page, where its prompts and errors appear.

    In mode "one" the columns are one series, aligned and prepared. In mode "many" they are to be screened,
    each on its own dates. If there is nothing to test, the page is told why and the result is None.
    `example` is shown until the visitor picks one.
    """
    page = st.container()
    with st.sidebar:
        st.header("Data", anchor=False)
        offered = {kind: label for kind, label in _SOURCES.items() if kind != "saved" or kind in held()}
        kind = widgets.select("Source", "source", offered, radio=True, label_visibility="collapsed")
        if "awaited" in held() and held()["awaited"].kind != kind:  # the visitor has turned to other data
            del held()["awaited"], held()["recipe"]
        address.forget_other_data(held()["saved"][0].kind if kind == "saved" else kind)
        table = None
        try:
            if (loaded := _load(kind, page, mode, example)) is None:
                return None
            source, table = loaded
            held().pop("awaited", None)
            recipe = choose_recipe(source, table, mode, page)
            work = partial(prepare, table.frame, recipe)
            prepared = latest("prepared", (table.digest, recipe), work) if mode == "one" else None
        except InputError as error:
            with page:
                show_problem(error, kind, table)
            return None
    return Chosen(source, table, recipe, prepared)


def restore(source: Source | None, recipe: Recipe, table: Table | pd.DataFrame | None = None) -> None:
    """Make the data section show `source` and `recipe` when it is next drawn, on this page or another.

    With no `source` the present data stay. With a `table`, those data are used and nothing is fetched.
    """
    held().pop("awaited", None)
    if source is not None:
        widgets.choices()["source"] = _restore_source(source, recipe, table)
    if table is None:
        keep_joined(recipe.columns)
    held()["recipe"] = recipe


def _restore_source(source: Source, recipe: Recipe, table: Table | pd.DataFrame | None) -> str:
    if table is not None:
        if isinstance(table, pd.DataFrame):
            table = Table(table, recipe.columns[0], ("The data come from a saved analysis.",))
        held()["saved"] = source, table
        return "saved"
    if source.kind == "example":
        _example(source.name)  # refuses an unknown one
        widgets.choices()["example"] = source.name
    elif source.kind == "yahoo":
        restore_yahoo(source)
    elif source.kind == "simulated":
        restore_simulated(source)
    elif source.kind not in held():
        held()["awaited"] = source
    return source.kind


def _load(kind: str, page: DeltaGenerator, mode: str, example: str) -> tuple[Source, Table] | None:
    if kind == "file":
        return choose_file(page, many=mode == "many")
    if kind in ("paste", "yahoo"):
        return {"paste": choose_paste, "yahoo": choose_yahoo}[kind](page)
    if kind == "example":
        return _choose_example(example)
    return {"simulated": choose_simulated, "saved": _choose_saved}[kind]()


def _choose_example(default: str) -> tuple[Source, Table]:
    titles = {key: example.title for key, example in EXAMPLES.items()}
    about = EXAMPLES[widgets.choices().get("example", default)].description
    key = widgets.select("Example", "example", titles, default=default, help=about)
    return Source("example", key), _example(key)


def _choose_saved() -> tuple[Source, Table]:
    source, table = held()["saved"]
    st.caption(f"From a saved analysis: {plain(source.name)}")
    return source, table
