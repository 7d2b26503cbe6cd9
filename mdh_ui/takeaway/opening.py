"""Bringing an analysis to a page: from a saved file, a link, or a row on another page."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from mdh_core.data.read import read_table
from mdh_core.data.source import Source, joining
from mdh_core.data.table import Table, digest_of
from mdh_core.report import links, saved
from mdh_core.report.readable import heading_of
from mdh_core.studies.kinds import Analysis, SingleTest
from mdh_ui import address
from mdh_ui.controls import restore_settings, widgets
from mdh_ui.controls.options import put_back_seed
from mdh_ui.frame import PAGES, plain_errors
from mdh_ui.sources import restore
from mdh_ui.sources.recipe import put_back_dates
from mdh_ui.text import plain

Kind = TypeVar("Kind", bound=Analysis[Any])
Outcome = TypeVar("Outcome")


@dataclass
class _Opening:
    pending: Analysis[Any] | None = None  # to be restored by the page of its kind
    with_data: bool = True
    file: saved.Saved | None = None
    file_name: str = ""
    uploads: int = 0  # an uploader is emptied by giving it a new key
    way_back: Analysis[Any] | None = None  # the study of which one row was opened
    row: SingleTest | None = None
    row_words: str = ""  # Markdown
    status: Any = None  # where this run says how its results compare with the saved ones
    results: Any = None  # where it shows the saved ones


def restore_from_link_or_file(kind: type[Kind], *others: type[Kind]) -> Kind | None:
    """Call before any widget, with the kinds that the page shows.

    On the one run that restores an analysis, its data and settings go to the sidebar, and it is returned so
    that the page can restore its study.
    """
    kinds = (kind, *others)
    state = _state()
    state.status = None
    with st.container(), plain_errors():
        _follow_link(state, kinds)
        _offer_to_open(state)
    if isinstance(state.way_back, kinds) and state.row and not state.pending:
        _close_row(state.way_back, state.row)
        state.way_back = state.row = None
    with st.container():
        if state.way_back and kind is SingleTest:
            _show_way_back(state.way_back.page, state.row_words)
        if state.file and isinstance(state.file.analysis, kinds):
            _show_saved(state, state.file)
    if (analysis := state.pending) is None:
        return None
    if not isinstance(analysis, kinds):
        st.switch_page(PAGES[analysis.page])
    state.pending = None
    if analysis.has_data:
        _restore_data(analysis, state.with_data)
    if analysis.settings_used:
        restore_settings(analysis.settings)
    return analysis


def open_row(study: Analysis[Any], row: SingleTest, name: str, origin: str | None = None) -> None:
    """Show one window or series of a study on the first page. `origin` explains a changed p-value."""
    origin = origin or "It has the seed that it had there."
    state = _state()
    state.pending, state.row, state.with_data = row, row, False
    state.way_back, state.row_words = study, f"Opened **{plain(name)}** from {study.page}. {plain(origin)}"
    st.switch_page(PAGES[row.page])


def compare_with_saved(analysis: Analysis[Outcome], outcome: Outcome) -> None:
    """If a saved analysis is open, say whether this result is the saved one."""
    state = _state()
    if (
        state.way_back
        and state.way_back.frame is not analysis.frame
        and state.way_back.source != analysis.source
    ):
        state.way_back = None  # the visitor has moved on to other data
    if state.file is None or state.status is None or state.file.analysis.heading != analysis.heading:
        return
    before, findings = state.file.analysis, analysis.findings(outcome)
    if saved.steps(before) != saved.steps(analysis) or not _same(before.used_frame, analysis.used_frame):
        state.status.caption("The data or settings have changed since, so the results below are new.")
    elif state.file.agrees_with(findings.table):
        # Only the numbers were checked, so none of the file's own sentences stays on the page.
        _show_results(state, "Computed again just now.", findings.conclusion, findings.table)
        doubt = state.file.doubt_about(findings.conclusion)
        say = state.status.warning if doubt and not state.file.has_checksum else state.status.caption
        say(f"Computed again just now: the numbers below match the saved ones. {doubt or ''}")
    else:
        state.status.warning(
            "Computed again just now, the results differ from the saved ones. "
            f"The file was written by MDH Lab {plain(state.file.written_by)}."
        )


def _state() -> _Opening:
    return st.session_state.setdefault("opening", _Opening())


def _close_row(study: Analysis[Any], row: SingleTest) -> None:
    """Opening a row set the seed and the dates, which pages share. Undo those not changed since."""
    put_back_seed(row.all_options["seed"], study.all_options["seed"])
    if not study.each_column:
        put_back_dates(row.recipe, study.recipe)


def _restore_data(analysis: Analysis[Any], with_data: bool) -> None:
    source, recipe, frame = analysis.source, analysis.recipe, analysis.frame
    if with_data and not frame.empty:
        restore(source, recipe, Table(frame, frame.columns[0], analysis.notes, analysis.warnings))
    elif frame.empty or (source.kind == "example" and widgets.choices().get("source") != "saved"):
        restore(source, recipe)
    else:
        restore(None, recipe)


def _same(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    return one.shape == other.shape and digest_of(one) == digest_of(other)


def _follow_link(state: _Opening, kinds: Sequence[type[Analysis[Any]]]) -> None:
    if query := address.new_link():
        with plain_errors():
            if analysis := links.analysis_of(query, _kind_of(query, kinds)):
                state.pending, state.with_data = analysis, True


def _kind_of(query: links.Query, kinds: Sequence[type[Analysis[Any]]]) -> type[Analysis[Any]]:
    """The page's first kind, unless the link has a field that only another one has."""
    for kind in kinds[1:]:
        if kind.has_data and ({*kind.study_fields()} - {*kind.options_taken}) & {*query}:
            return kind
    return kinds[0]


def _offer_to_open(state: _Opening) -> None:
    with st.sidebar.expander("Open a saved analysis", icon=":material/folder_open:"):
        upload = st.file_uploader(
            "Saved analysis",
            key=f"saved-analysis-{state.uploads}",
            max_upload_size=saved.MOST_BYTES // 10**6,
            label_visibility="collapsed",
        )
    if upload:
        state.file, state.file_name = saved.load(upload.getvalue()), upload.name
        _restart(state, state.file.analysis)


def _show_way_back(title: str, words: str) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(words, width="stretch")
        st.page_link(PAGES[title], label=f"Back to {title}", icon=":material/arrow_back:")


def _show_saved(state: _Opening, file: saved.Saved) -> None:
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/folder_open: Opened **{plain(state.file_name)}**", width="stretch")
            with st.popover("Saved results"):
                state.results = st.empty()
            _show_results(
                state, "As the file states them. They are not confirmed.", file.conclusion, file.table
            )
            uploads = None
            if file.analysis.has_data:
                with st.popover("Rerun on new data"):
                    about = "A file with the same columns. The same steps are taken, on all its dates."
                    uploads = st.file_uploader(
                        about, key=f"new-data-{state.uploads}", accept_multiple_files=True
                    )
            st.button("Close", on_click=setattr, args=(state, "file", None), type="tertiary")
        state.status = st.empty()
        if uploads:
            with plain_errors():
                options = joining(file.analysis.source.options)
                table = read_table(uploads, **options)
                source = Source.of_files([upload.name for upload in uploads], options, table)
                analysis = file.analysis.on_new_data(source, table)
                analysis.first_sample()  # refuse now, while the saved data are still in place
                _restart(state, analysis)


def _show_results(state: _Opening, standing: str, conclusion: str, table: pd.DataFrame) -> None:
    assert state.file
    analysis = state.file.analysis
    if "test" in analysis.settings_used and analysis.settings.entry.joins_tests:
        table = table.drop(columns="statistic", errors="ignore")  # it would pass for the verdict's p-value
    with state.results.container():
        st.caption(standing)
        st.markdown(plain(conclusion))
        st.dataframe(_displayable(table), hide_index=True, placeholder="")


def _restart(state: _Opening, analysis: Analysis[Any]) -> None:
    state.pending, state.with_data, state.way_back = analysis, True, None
    state.uploads += 1
    st.rerun()


def _displayable(table: pd.DataFrame) -> pd.DataFrame:
    mixed = [name for name, column in table.items() if column.dtype == object]
    return table.astype(dict.fromkeys(mixed, "string")).rename(columns=lambda name: heading_of(name) or name)
