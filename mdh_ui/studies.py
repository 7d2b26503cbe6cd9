"""What Over time and Many series share: running a study, showing it, and opening one of its rows."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from mdh_core.data.phrases import count
from mdh_core.errors import InputError
from mdh_core.formatting import stated_pvalue
from mdh_core.report.readable import heading_of
from mdh_core.studies.rolling.result import Rolling
from mdh_core.studies.rows import Rows, RowStudy
from mdh_core.studies.trial import Method
from mdh_ui.address import keep_address
from mdh_ui.charts import show, show_panel
from mdh_ui.frame import answer_box, plain_errors
from mdh_ui.jobs import compute
from mdh_ui.sources import Chosen, show_data
from mdh_ui.takeaway import offer_downloads, open_row
from mdh_ui.text import plain

ABOUT_ADJUSTING = (
    "Test enough series and some are rejected by luck. Benjamini-Hochberg limits the share of such false "
    "alarms among the rejections. Holm is stricter: it limits the chance of even one."
)
_MOST_SAMPLES = 100_000  # the server draws a point and a row for each, at every click
_LISTED = 1_000  # rows in a drop-down list; the plot and the table reach the others


def run_and_show(study: RowStudy[Rows], chosen: Chosen) -> None:
    keep_address(study)
    what = count(samples := len(study.sample_lengths()), *study.nouns)
    if samples > _MOST_SAMPLES:
        raise InputError(
            f"This page shows up to {count(_MOST_SAMPLES, *study.nouns)}, and these settings give "
            f"{samples:,}. Choose fewer, or use the command 'mdh {study.kind}'."
        )
    seconds = study.seconds()
    key = (
        study.kind,
        chosen.digest,
        study.recipe,
        repr((study.settings, study.costly_study)),
        study.failures,
    )
    public = chosen.source.kind == "example"
    outcome = None
    with plain_errors():
        outcome = compute(
            key, study.run, label=f"Testing {what}", button=f"Test {what}", seconds=seconds, public=public
        )
    if outcome:
        outcome = study.refreshed(outcome)
        _conclusion(study, outcome)
    show_data(chosen)
    if outcome:
        _details(study, outcome)
        offer_downloads(study, outcome)


def _conclusion(study: RowStudy[Rows], outcome: Rows) -> None:
    with answer_box(rejected=outcome.table.get("rejected_jointly", outcome.table["rejected"]).any()):
        st.subheader(
            plain(outcome.headline.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")), anchor=False
        )
        if isinstance(outcome, Rolling) and outcome.about_spells:
            st.markdown(f"**{plain(outcome.about_spells)}**")
        st.markdown(f"{plain(outcome.against_chance)} {_meaning(study.nouns[0], outcome.methods[0])}")
        st.markdown(plain(outcome.notes[0]))
        model = outcome.methods[0].model_name
        about = f"{study.about_data().description}. Model: {model}. {outcome.title}."
        st.caption(plain(" ".join([about, *outcome.notes[1:]])))
    for warning in outcome.warnings:
        st.warning(plain(warning), icon=":material/warning:")


def _details(study: RowStudy[Rows], outcome: Rows) -> None:
    noun = study.nouns[0]
    (title, figure, caption), *further = study.panels(outcome)
    caption += f" **Click a point to open its {noun}.**"
    clicked = show(figure, caption, title=title, on_select="rerun", selection_mode="points").selection.points
    for panel in further:
        show_panel(panel)
    st.subheader(f"Every {noun}", anchor=False, help="Click a heading to sort. Tick a row to open it.")
    selected = _table(next(study.tables(outcome)).frame, study.leading_columns)
    picked = _pick(study, outcome)
    for position in (
        *picked,
        *selected,
        *(point["customdata"] for point in clicked if "customdata" in point),
    ):
        with plain_errors():
            row = int(position)
            words = study.row_name(outcome, row), study.row_origin(outcome, row)
            open_row(study, study.one_row(outcome, row), *words)


def _meaning(noun: str, method: Method) -> str:
    caution = " **This test assumes a constant variance.**" if method.entry.assumes_constant_variance else ""
    return f"A {noun} is rejected when there is evidence that {plain(method.finding)}.{caution}"


def _table(table: pd.DataFrame, first: tuple[str, ...]) -> list[int]:
    """Draw the sortable table, and return the position of any row that is ticked."""
    columns: dict[str, Any] = {name: st.column_config.Column(heading_of(name)) for name in table}
    for name, column in table.items():
        if column.dtype.kind == "f":
            digits = "%.4g" if name == "statistic" or column.min() < 5e-5 else "%.4f"
            columns[name] = st.column_config.NumberColumn(heading_of(name), format=digits)
        elif column.dtype.kind == "M" and (column.dropna() == column.dropna().dt.normalize()).all():
            columns[name] = st.column_config.DateColumn(heading_of(name), format="YYYY-MM-DD")
    shown = table.dropna(axis=1, how="all")
    for name, column in table.select_dtypes(bool).items():
        shown[name] = np.select([table["pvalue"].isna(), column], ["not tested", "yes"], "no")
    event = st.dataframe(
        shown,
        column_config=columns,
        column_order=[
            name
            for name in dict.fromkeys([*first, *table])
            if name in shown and (name != "note" or table["note"].any())
        ],
        hide_index=True,
        height=min(len(table), 10) * 35 + 38,
        placeholder="",
        on_select="rerun",
        selection_mode="single-row",
    )
    return event.selection.rows


def _pick(study: RowStudy[Rows], outcome: Rows) -> list[int]:
    pvalues = outcome.table["pvalue"].reset_index(drop=True).dropna().nsmallest(_LISTED)
    labels = {
        row: f"{study.row_name(outcome, row)} ({stated_pvalue(p)})" for row, p in pvalues.sort_index().items()
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        smallest = list(labels).index(pvalues.index[0])
        row = st.selectbox(
            f"Look closer at one {study.nouns[0]}",
            labels,
            smallest,
            format_func=labels.__getitem__,
            width=420,
        )
        return [row] if st.button("Open on the first page", icon=":material/open_in_new:") else []
