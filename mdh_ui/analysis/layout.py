"""Is it predictable? The answer, and under it tabs of which only the open one computes."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from mdh_core.data.examples import EXAMPLES, load_example
from mdh_core.data.source import Source
from mdh_core.inference.modulus import ONE_COLUMN
from mdh_core.inference.result import Result
from mdh_core.studies.settings import Settings
from mdh_core.studies.single.analysis import SingleTest
from mdh_ui.address import keep_address
from mdh_ui.analysis import plots
from mdh_ui.analysis.answer import TAB, Tab, describe, show_answer
from mdh_ui.analysis.fitted import show_fit
from mdh_ui.analysis.forecasts import show_forecasts
from mdh_ui.analysis.predictors import show_gain, show_predictors
from mdh_ui.analysis.tests import show_classical, show_tests
from mdh_ui.analysis.why import show_why
from mdh_ui.analysis.work import Work
from mdh_ui.controls.settings import CHECK
from mdh_ui.frame import plain_errors
from mdh_ui.sources import OPENING_EXAMPLE, Chosen, show_content, show_data_warnings, show_reading
from mdh_ui.sources.reading import show_strip
from mdh_ui.sources.recipe import edit_recipe
from mdh_ui.state import latest, with_hindsight
from mdh_ui.takeaway import compare_with_saved, name_plots, offer_downloads, on_chosen
from mdh_ui.text import plain


def show(chosen: Chosen, settings: Settings) -> None:
    analysis = _analysis(chosen, settings)
    keep_address(analysis)
    bind = partial(settings.bind, chosen.table.frame, chosen.recipe, chosen.prepared)
    work = Work(chosen, settings, latest("call", (chosen.digest, chosen.recipe, settings), bind))
    result = None
    with st.container(gap="xsmall"):
        with st.container(gap="xsmall"), plain_errors():
            if (result := work.result()) and work.fit:
                if st.session_state.get(TAB, Tab.PLOTS) == Tab.PLOTS and not settings.predictors:
                    work.begin_plots(result, "amdcf", "spectrum", "adcf")
                show_answer(result, work, hindsight=analysis.hindsight)
                compare_with_saved(analysis, result)
            else:
                st.caption(describe(chosen, work.call.prepared))
        show_data_warnings(chosen)
        show_strip(chosen, edit_recipe, settings.extra_columns)
        show_content(chosen)
    if result is None or work.fit is None:
        plots.show_series(work)
        _show_reading(work)
        return
    contents = _ABOUT_PREDICTORS if settings.predictors else _ABOUT_THE_PAST
    for tab, place in zip(
        contents, st.tabs(list(map(str, contents)), key=TAB, on_change="rerun"), strict=True
    ):
        if place.open:
            with place, plain_errors():
                contents[tab](work, result)
    if st.session_state.get(TAB) != Tab.TAKEAWAY:
        name_plots(analysis, result)


def get_ready() -> None:
    """Compute the answer that the dashboard opens on, while the first browser is still loading the page."""
    key, example = OPENING_EXAMPLE, EXAMPLES[OPENING_EXAMPLE]
    table, settings = load_example(key), Settings(CHECK, example.model)
    call = settings.bind(table.frame, example.recipe)
    Work(Chosen(Source("example", key), table, example.recipe, call.prepared), settings, call).share_result()


def _analysis(chosen: Chosen, settings: Settings) -> SingleTest:
    return on_chosen(SingleTest(settings=settings, hindsight=with_hindsight(settings.model)), chosen)


def _show_opening(work: Work, result: Any) -> None:
    if work.settings.predictors:
        show_predictors(work, result)
    else:
        plots.show_table(result)
        plots.show_opening(work, result)
        if work.call.y.shape[1] > 1:
            st.caption(ONE_COLUMN)
    _show_reading(work)


def _show_reading(work: Work) -> None:
    with st.container():
        for note in work.call.prepared.notes:
            if work.chosen.prepared and note not in work.chosen.prepared.notes:
                st.caption(plain(note))
        show_reading(work.chosen, work.settings.extra_columns)


def _show_takeaway(work: Work, result: Result) -> None:
    """The browser saves the plots that it holds, so they are all drawn here."""
    offer_downloads(_analysis(work.chosen, work.settings), result)
    plots.show_every(work, result)


_ABOUT_THE_PAST: dict[Tab, Callable[[Work, Any], None]] = {
    Tab.PLOTS: _show_opening,
    Tab.WHY: show_why,
    Tab.HOW_MUCH: show_forecasts,
    Tab.HOW_FIRM: plots.show_firmness,
    Tab.TESTS: show_tests,
    Tab.CLASSICAL: show_classical,
    Tab.MODEL: show_fit,
    Tab.TAKEAWAY: _show_takeaway,
}
_ABOUT_PREDICTORS: dict[Tab, Callable[[Work, Any], None]] = {
    Tab.PLOTS: _show_opening,
    Tab.HOW_MUCH: show_gain,
    Tab.MODEL: show_fit,
    Tab.TAKEAWAY: _show_takeaway,
}
