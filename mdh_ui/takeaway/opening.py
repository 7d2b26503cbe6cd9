"""Bringing an analysis to a page: by its link, which a case of a study has too, or from a saved file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from mdh_core.data.examples import EXAMPLES
from mdh_core.data.read import read_table
from mdh_core.data.source import Source, joining
from mdh_core.data.table import Table, digest_of
from mdh_core.report import links, saved
from mdh_core.report.readable import heading_of
from mdh_core.studies.analysis import ALL_SETTINGS, Analysis
from mdh_ui import address, jobs, state
from mdh_ui.controls import restore_settings
from mdh_ui.frame import FIRST_PAGE, pages, plain_errors
from mdh_ui.sources import uploads
from mdh_ui.sources.sidebar import SavedData, restore_recipe, restore_source, use_saved
from mdh_ui.text import plain

Kind = TypeVar("Kind", bound=Analysis[Any])
Outcome = TypeVar("Outcome")


@dataclass
class _Opening:
    link: address.Query | None = None  # to be followed by the next page
    pending: Analysis[Any] | None = None  # from a saved file, to be restored by the page of its kind
    file: saved.Saved | None = None
    file_name: str = ""
    uploaders: int = 0  # an uploader is emptied by giving it a new key
    way_back: address.Query | None = None  # to the study of which a case was opened last
    case_words: str = ""  # Markdown
    case_address: address.Query | None = None
    status: Any = None  # where this run says how its results compare with the saved ones
    results: Any = None  # where it shows the saved ones


def restore_from_link_or_file(kind: type[Kind], *others: type[Kind]) -> Kind | None:
    """Call before any widget, with the kinds that the page shows.

    On the one run that restores an analysis, its data and settings go to the sidebar, and it is returned so
    that the page can restore its study.
    """
    kinds, opening, analysis = (kind, *others), _opening(), None
    opening.status = None
    with st.container():
        with plain_errors():
            query, opening.link = address.arrival() or opening.link, None
            analysis = _follow(query, kinds) if query else None
        with plain_errors():
            _offer_to_open(opening)
    if opening.pending and not isinstance(opening.pending, kinds):
        _switch_to(opening.pending.page, {})
    if isinstance(opening.pending, kinds):
        analysis, opening.pending = opening.pending, None
        _restore(analysis)
    with st.container():
        if case := state.visit().case:
            _show_way_back(case.study, opening)
        if opening.file and isinstance(opening.file.analysis, kinds):
            _show_saved(opening, opening.file)
    return analysis


def open_row(study: Analysis[Any], row: Analysis[Any], name: str, origin: str | None = None) -> None:
    """Follow the link to one window or series of a study. `origin` explains a changed p-value."""
    opening = _opening()
    opening.way_back = address.query_of(study)
    opening.link = opening.case_address = {address.OPENED_FROM: [study.page]} | address.query_of(row)
    origin = origin or "It has the seed that it had there."
    opening.case_words = f"Opened **{plain(name)}** from {study.page}. {plain(origin)}"
    _switch_to(row.page, opening.link)


def compare_with_saved(analysis: Analysis[Outcome], outcome: Outcome) -> None:
    """If a saved analysis is open, say whether this result is the saved one."""
    opening = _opening()
    if opening.file is None or opening.status is None or opening.file.analysis.kind != analysis.kind:
        return
    before, findings = opening.file.analysis, analysis.findings(outcome)
    if saved.steps(before) != saved.steps(analysis) or not _same(before.used_frame, analysis.used_frame):
        opening.status.caption("The data or settings have changed since, so the results below are new.")
    elif opening.file.agrees_with(findings.table):
        # Only the numbers were checked, so none of the file's own sentences stays on the page.
        _show_results(opening, "Computed again just now.", findings.conclusion, findings.table)
        doubt = opening.file.doubt_about(findings.conclusion)
        say = opening.status.warning if doubt and not opening.file.has_checksum else opening.status.caption
        say(f"Computed again just now: the numbers below match the saved ones. {doubt or ''}")
    else:
        opening.status.warning(
            "Computed again just now, the results differ from the saved ones. "
            f"The file was written by MDH Lab {plain(opening.file.written_by)}."
        )


def _opening() -> _Opening:
    return state.held().setdefault("opening", _Opening())


def _same(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    return one.shape == other.shape and digest_of(one) == digest_of(other)


def _switch_to(title: str, query: address.Query) -> None:
    st.switch_page(pages()[title], query_params=address.for_page(title, query))


def _follow(query: address.Query, kinds: Sequence[type[Kind]]) -> Kind | None:
    """Put the sidebar as a link says. That of a case leaves the visitor's own choices alone."""
    if address.is_as_left(query):
        state.visit().case = None
        return None
    if (analysis := links.analysis_of(query, links.kind_of(query, kinds))) is None:
        return None
    now, opening, source = state.visit(), _opening(), analysis.source
    study, digest = (query.get(name, [None])[-1] for name in (address.OPENED_FROM, "digest"))
    is_case, now.case = study in pages(), None
    if query != opening.case_address:
        opening.case_words = ""
    now.revision += not is_case
    if is_case and now.data_set:
        state.open_case(str(study))
    restore_source(source, analysis.recipe, digest=digest, many=analysis.each_column)
    if is_case and not now.case:  # a new visitor's own data are now those of the case
        state.open_case(str(study))
        state.turn_to(now.data_set)
    state.held()["addressed"] = now.data_set
    example = EXAMPLES.get(source.name) if source.kind == "example" else None
    if example and (example.predictors or example.forecasts or example.value_at_risk) and len(query) == 1:
        return None  # it opens on its own question
    _restore(analysis)
    return analysis


def _restore(analysis: Analysis[Any]) -> None:
    """For the data in view."""
    if analysis.has_data:
        restore_recipe(analysis.recipe, many=analysis.each_column)
    if analysis.settings_used:
        if analysis.study.get("hindsight"):
            state.mark_hindsight(analysis.settings.model)
        # What a page does not offer, its link says nothing about.
        unoffered = () if analysis.page == FIRST_PAGE else ("predictors",)
        offered = ("model", "test") if analysis.each_column else ALL_SETTINGS
        fields = {*analysis.settings_used} & {*offered} - {*unoffered}
        restore_settings(analysis.settings, analysis.source, fields=fields)


def _offer_to_open(opening: _Opening) -> None:
    is_awaited = uploads.awaited("saved") is not None
    with (
        st.sidebar.container(key="awaited-analysis" if is_awaited else "open-analysis"),
        st.expander("Open a saved analysis", expanded=is_awaited, icon=":material/folder_open:"),
    ):
        upload = st.file_uploader(
            "Saved analysis",
            key=f"saved-analysis-{opening.uploaders}",
            max_upload_size=saved.MOST_BYTES // 10**6,
            label_visibility="collapsed",
        )
    if upload:
        content, label = upload.getvalue(), f"Reading {plain(upload.name)}"
        key = "saved analysis", upload.file_id
        if file := jobs.compute(
            key, lambda _: saved.load(content), label=label, button="Read it", keep=False
        ):
            open_saved(file, upload.name)
            st.rerun()


def open_saved(file: saved.Saved, name: str) -> None:
    """Turn to the data of a saved analysis. Its settings follow, unless the address holds later ones."""
    opening, analysis = _opening(), file.analysis
    opening.file, opening.file_name, opening.pending = file, name, analysis
    opening.uploaders += 1
    state.visit().case = None
    state.visit().revision += 1
    if analysis.has_data:
        frame = analysis.frame
        table = Table(frame, frame.columns[0], analysis.notes, analysis.warnings, markets=analysis.markets)
        if use_saved(SavedData(name, analysis.source, table)):
            opening.pending = None


def _show_way_back(study: str, opening: _Opening) -> None:
    words = opening.case_words or f"This is one case from {study}."
    with st.container(border=True, horizontal=True, vertical_alignment="center", key="way-back"):
        st.markdown(f"{words} Its dates and settings stay on this page.", width="stretch")
        query = opening.way_back if opening.case_words else None
        st.page_link(
            pages()[study], label=f"Back to {study}", icon=":material/arrow_back:", query_params=query
        )


def _show_saved(opening: _Opening, file: saved.Saved) -> None:
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/folder_open: Opened **{plain(opening.file_name)}**", width="stretch")
            with st.popover("Saved results"):
                opening.results = st.empty()
            standing = "As the file states them. They are not confirmed."
            _show_results(opening, standing, file.conclusion, file.table)
            dropped = None
            if file.analysis.has_data:
                with st.popover("Rerun on new data"):
                    about = "A file with the same columns. The same steps are taken, on all its dates."
                    key = f"new-data-{opening.uploaders}"
                    dropped = st.file_uploader(about, key=key, accept_multiple_files=True)
            st.button("Close", on_click=setattr, args=(opening, "file", None), type="tertiary")
        opening.status = st.empty()
        if dropped:
            with plain_errors():
                _rerun_on(opening, file.analysis, [(one.name, one.getvalue()) for one in dropped])


def _rerun_on(opening: _Opening, before: Analysis[Any], named: list[tuple[str, bytes]]) -> None:
    names, options = [name for name, _ in named], joining(before.source.options)
    upload = uploads.upload_of("file", named)
    files, label = upload.files, f"Reading {plain(', '.join(names))}"
    key = "new data", upload.digest, repr(options)
    if table := jobs.compute(key, lambda _: read_table(files, **options), label=label, keep=False):
        analysis = before.on_new_data(Source.of_files(names, options, table), table)
        analysis.first_sample()  # refuse now, while the saved data are still in place
        for warning in analysis.warnings[: len(analysis.warnings) - len(table.warnings)]:
            st.toast(plain(warning), icon=":material/warning:", duration="infinite")
        restore_source(analysis.source, analysis.recipe, digest=uploads.take("file", named).digest)
        opening.pending = analysis
        opening.uploaders += 1
        st.rerun()


def _show_results(opening: _Opening, standing: str, conclusion: str, table: pd.DataFrame) -> None:
    assert opening.file
    analysis = opening.file.analysis
    if "test" in analysis.settings_used and analysis.settings.entry.joins_tests:
        table = table.drop(columns="statistic", errors="ignore")  # it would pass for the verdict's p-value
    with opening.results.container():
        st.caption(standing)
        st.markdown(plain(conclusion))
        st.dataframe(_displayable(table), hide_index=True, placeholder="")


def _displayable(table: pd.DataFrame) -> pd.DataFrame:
    mixed = [name for name, column in table.items() if column.dtype == object]
    return table.astype(dict.fromkeys(mixed, "string")).rename(columns=lambda name: heading_of(name) or name)
