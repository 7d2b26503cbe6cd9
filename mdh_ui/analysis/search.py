"""The search for a model under "Why?": the model to try next and, at a click, all that was tried."""

from dataclasses import replace

import streamlit as st

from mdh_core.inference.diagnosis import Diagnosis
from mdh_core.inference.diagnosis_words import keeps_mean, next_step
from mdh_core.inference.search import ModelSearch
from mdh_core.studies.search.analysis import SearchStudy
from mdh_core.studies.settings import Settings
from mdh_ui import state
from mdh_ui.analysis.answer import Tab
from mdh_ui.analysis.columns import outcome_of, show_warnings
from mdh_ui.analysis.work import Work
from mdh_ui.controls import restore_settings
from mdh_ui.exhibits import show_table
from mdh_ui.jobs import PATIENCE_SECONDS
from mdh_ui.takeaway import offer_downloads, on_chosen
from mdh_ui.text import plain

_BUTTON = "Search for a model"


def show_search(work: Work, diagnosis: Diagnosis) -> None:
    """A quick search runs unasked, if there is something to explain, and offers its model."""
    opened = state.choices().get(_key(work.settings.model))  # the `keep_mean` of the search in view
    keep = keeps_mean(diagnosis.kind, work.settings.hypothesis) and diagnosis.kind != "none"
    study = _study(work, keep if opened is None else opened)
    slow = study.seconds() > PATIENCE_SECONDS  # the job then has a button of its own
    in_full, found = slow or opened is not None, None
    if in_full or diagnosis.kind != "none":
        found = outcome_of(study, work.chosen, label="Searching for a model", button=_BUTTON)
    if found:
        sentence = f"**{plain(found.headline)}** {plain(' '.join(found.left))}"
        st.markdown(sentence if in_full else plain(next_step(found, work.call.model)[0]))
    with st.container(horizontal=True):
        if found and found.model != work.call.model:
            st.button(
                f"Try {plain(found.name)}",
                key="try",
                on_click=state.change,
                kwargs={"model": found.model.spelling},
                icon=":material/arrow_forward:",
                type="secondary" if diagnosis.causes else "primary",
            )
        if not in_full:
            about = "Ranks models by BIC, checks the best few, and shows all that was tried."
            arguments = _key(work.settings.model), keep
            st.button(_BUTTON, on_click=state.choose, args=arguments, icon=":material/search:", help=about)
    if found and in_full:
        _show_in_full(study, found)


def restore(study: SearchStudy) -> None:
    restore_settings(replace(study.settings, test="check").with_options(**study.options))
    state.choices()[_key(study.settings.model)] = study.keep_mean
    Tab.WHY.open()


def _study(work: Work, keep_mean: bool) -> SearchStudy:
    given = work.settings
    settings = Settings(
        model=given.model, regressors=given.regressors, threshold_variable=given.threshold_variable
    )
    if settings.extra_columns:
        settings = replace(settings, extra_transform=given.extra_transform)
    options = {name: work.shared[name] for name in SearchStudy.options_taken}
    return on_chosen(SearchStudy(settings=settings, options=options, keep_mean=keep_mean), work.chosen)


def _show_in_full(study: SearchStudy, found: ModelSearch) -> None:
    show_warnings(found.warnings)
    for table in study.tables(found):
        show_table(table)
    offer_downloads(study, found, part=True)


def _key(model: str) -> str:
    return state.of_data(f"search from {model}")
