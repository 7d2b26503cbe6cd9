"""From a source to a `Chosen`, and back."""

from dataclasses import dataclass
from functools import cache, partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.data.examples import EXAMPLES, load_example
from mdh_core.data.prepare import Recipe, prepare
from mdh_core.data.source import Source
from mdh_core.data.table import Table
from mdh_core.errors import InputError
from mdh_ui import address
from mdh_ui.controls import widgets
from mdh_ui.sources.details import show_problem
from mdh_ui.sources.files import choose_file, choose_paste, offer_last_tested, restore_upload
from mdh_ui.sources.recipe import Chosen, choose_recipe, restored_key
from mdh_ui.sources.simulated import choose_simulated, restore_simulated
from mdh_ui.sources.uploads import DIGEST_LENGTH, Awaited, awaited
from mdh_ui.sources.yahoo import choose_yahoo, restore_yahoo
from mdh_ui.state import choices, held, in_force, latest, turn_to, visit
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
_UPLOADED = ("file", "paste")
_example = cache(load_example)  # the same public data for every visitor


@dataclass(frozen=True)
class SavedData:
    """The table inside the saved analysis called `file_name`."""

    file_name: str
    source: Source
    table: Table

    @property
    def digest(self) -> str:
        return self.table.digest[:DIGEST_LENGTH]

    @property
    def is_example(self) -> bool:
        """Whether a link can do without the file, since everyone has these very numbers."""
        if self.source.kind != "example" or self.source.name not in EXAMPLES:
            return False
        whole, frame = _example(self.source.name).frame, self.table.frame
        return set(frame) <= set(whole) and Table(whole[list(frame)], "").digest == self.table.digest


def choose_data(*, mode: str = "one", example: str = OPENING_EXAMPLE) -> Chosen | None:
    """Draw the data section of the sidebar. Call it from the page, where its prompts and errors appear.

    In mode "one" the columns are one series, aligned and prepared. In mode "many" they are to be screened,
    each on its own dates. If there is nothing to test, the page is told why and the result is None.
    `example` is shown until the visitor picks one.
    """
    page = st.container()
    with st.sidebar:
        st.header("Data", anchor=False)
        offered = {kind: label for kind, label in _SOURCES.items() if kind != "saved" or kind in choices()}
        kind = widgets.select("Source", "source", offered, radio=True, label_visibility="collapsed")
        table = None
        try:
            if (loaded := _load(kind, page, mode, example)) is None:
                address.forget_other_data()
                return None
            source, table = loaded
            recipe = choose_recipe(source, table, mode, page)
            work = partial(prepare, table.frame, recipe)
            prepared = latest("prepared", (table.digest, recipe), work) if mode == "one" else None
        except InputError as error:
            address.forget_other_data()
            with page:
                show_problem(error, kind, table)
                offer_last_tested(kind)
            return None
    if kind in _UPLOADED:
        address.name_data(None, visit().data_set)
        held()[f"{kind}-tested"] = visit().data_set
    return Chosen(source, table, recipe, prepared)


def restore_source(source: Source, recipe: Recipe, *, digest: str | None = None, many: bool = False) -> None:
    """Turn to the data that a link names. `digest` tells a visitor's own data from others."""
    if source.kind == "example":
        _example(source.name)  # refuses an unknown one
        if in_force("example", held().get(f"example of {visit().page}")) != source.name:
            choices()["example"] = source.name
        turn_to(f"example {source.name}")
    elif source.kind == "yahoo":
        restore_yahoo(source)
    elif source.kind == "simulated":
        restore_simulated(source)
    elif source.kind in _UPLOADED:
        restore_upload(Awaited(source, digest, recipe.columns), many=many)
    else:
        wanted = Awaited(source, digest, recipe.columns)
        held()["awaited"] = None if "saved" in held() and held()["saved"].digest == digest else wanted
        choices()["saved"] = wanted.data_set
        turn_to(wanted.data_set)
    choices()["source"] = source.kind


def restore_recipe(recipe: Recipe, *, many: bool = False) -> None:
    """Make the data section show `recipe` for the data in view, on this page or another."""
    choices()[restored_key("many" if many else "one")] = recipe


def use_saved(data: SavedData) -> bool:
    """Turn to the data of a saved analysis, and say whether the address was waiting for them."""
    wanted = awaited("saved")
    held().update(saved=data, awaited=None)
    choices().update(source="saved", saved=data.digest)
    turn_to(data.digest)
    return wanted is not None and wanted.digest == data.digest


def _load(kind: str, page: DeltaGenerator, mode: str, example: str) -> tuple[Source, Table] | None:
    address.name_data(None, None)
    match kind:
        case "file":
            return choose_file(page, many=mode == "many")
        case "example":
            return _choose_example(example)
        case "simulated":
            return choose_simulated(page)
    return {"paste": choose_paste, "yahoo": choose_yahoo, "saved": _choose_saved}[kind](page)


def _choose_example(default: str) -> tuple[Source, Table]:
    held()[f"example of {visit().page}"] = default  # a return to it is no choice of it for other pages
    titles = {key: example.title for key, example in EXAMPLES.items()}
    about = EXAMPLES[in_force("example", default)].description
    key = widgets.select("Example", "example", titles, default=default, help=about)
    turn_to(f"example {key}")
    return Source("example", key), _example(key)


def _choose_saved(page: DeltaGenerator) -> tuple[Source, Table] | None:
    turn_to(choices()["saved"])
    data: SavedData | None = held().get("saved")
    if data is None or data.digest != choices()["saved"]:
        name = f" **{plain(wanted.source.name)}**" if (wanted := awaited("saved")) else ""
        page.info(
            f"Open the saved analysis{name} again, in the sidebar, to see its answer. "
            "A reload or a link keeps the settings, but not the file.",
            icon=":material/folder_open:",
        )
        return None
    if not data.is_example:
        address.name_data(Source("saved", data.file_name), data.digest)
    st.caption(f"From a saved analysis: {plain(data.source.name)}")
    return data.source, data.table
