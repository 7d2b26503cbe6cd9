"""The account of the data on the page: warnings, what was assumed, a preview and the overrides."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from mdh_core.data.examples import EXAMPLES
from mdh_core.data.options import AmbiguousInput
from mdh_core.data.phrases import count, when
from mdh_core.data.prepare import Recipe
from mdh_core.data.reading import Reading
from mdh_core.data.table import Table
from mdh_core.errors import InputError
from mdh_core.studies.processes import PROCESSES
from mdh_ui.controls.widgets import choices
from mdh_ui.sources.overrides import ask, choose_overrides
from mdh_ui.sources.reading import show_first_rows, show_strip
from mdh_ui.sources.recipe import Chosen
from mdh_ui.sources.simulated import show_truth
from mdh_ui.text import plain

_READ = ("file", "paste")
_WARNINGS_IN_VIEW = 3
_EDGE_ROWS = 4
_PREVIEW_COLUMNS = 30


def show_data(chosen: Chosen | None) -> None:
    if chosen:
        show_strip(chosen)
        show_data_warnings(chosen)
        show_reading(chosen)


def show_data_warnings(chosen: Chosen) -> None:
    table, prepared = chosen.table, chosen.prepared
    warnings = [*table.warnings, *(prepared.warnings if prepared else ())]
    for warning in warnings[:_WARNINGS_IN_VIEW]:
        st.warning(plain(warning), icon=":material/warning:")
    if rest := warnings[_WARNINGS_IN_VIEW:]:
        with st.expander(count(len(rest), "more warning")):
            _bullets(rest)


def show_reading(chosen: Chosen, others: tuple[str, ...] = ()) -> None:
    """Guesses stay in view. The preview and the overrides fold away."""
    source, table, prepared = chosen.source, chosen.table, chosen.prepared
    if source.kind == "simulated" and source.name in PROCESSES:
        show_truth(source)

    kind = choices().get("source", "example")
    notes = [*table.notes, *(prepared.notes if prepared else ())]
    # What was guessed or dropped stays in view. The credit of an example can wait inside.
    in_view = kind in _READ or table.frame[list(chosen.recipe.columns)].isna().any(axis=None)
    if in_view:
        st.caption(plain(" ".join(notes)))
    title = "Preview the data, or change how they are read" if kind in _READ else "About the data"
    fold = st.expander(title, icon=":material/table_view:", key="reading-fold", on_change="rerun")
    if not fold.open:
        return
    with fold:
        about = [EXAMPLES[source.name].description] if kind == "example" else []
        if sentences := about + ([] if in_view else notes):
            _bullets(sentences)
        _preview(Reading(table, chosen.recipe, others))
        if kind in _READ:
            st.markdown("**Is a guess wrong?** Change it here.")
            choose_overrides(kind)


def show_problem(error: InputError, kind: str, table: Table | None) -> None:
    """Why there is nothing to test, with the means to mend it."""
    if isinstance(error, AmbiguousInput):
        ask(error)
    else:
        st.error(plain(error), icon=":material/error:")
    if kind in _READ:
        with st.expander("Change how the data are read", icon=":material/table_view:"):
            if table is not None:
                _bullets(table.notes)
                _preview(Reading(table, Recipe((table.default_column,))))
            choose_overrides(kind, without=error.option if isinstance(error, AmbiguousInput) else "")


def _bullets(sentences: Sequence[str]) -> None:
    st.markdown("\n".join(f"- {plain(sentence)}" for sentence in sentences))


def _preview(reading: Reading) -> None:
    """The file as typed, and the table's first and last rows with the chosen columns first."""
    show_first_rows(reading)
    table = reading.table
    chosen = [name for name in (*reading.recipe.columns, *reading.others) if name in table.frame]
    names = list(dict.fromkeys([*chosen, *table.frame.columns]))[:_PREVIEW_COLUMNS]
    frame = table.frame[names]
    is_long = len(frame) > 2 * _EDGE_ROWS
    shown = pd.concat([frame.head(_EDGE_ROWS), frame.tail(_EDGE_ROWS)]) if is_long else frame
    shown = shown.set_axis(pd.Index([when(label) for label in shown.index], name=frame.index.name))
    digits = dict.fromkeys(names, st.column_config.NumberColumn(format="%.10g"))
    if table.excerpts:
        st.markdown("**The table that was made of it**")
    st.dataframe(shown, placeholder="missing", column_config=digits, width="content")
    size = f"{count(len(frame), 'row')} and {count(table.frame.shape[1], 'column')}"
    st.caption(f"{size} as loaded, before any transform.{' These are the first and last rows.' * is_long}")
