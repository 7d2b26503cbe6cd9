"""The order of the first page: the answer, what was tested, the tests, the plots, the explanation."""

from functools import partial

import streamlit as st

from mdh_core.inference.result import Result
from mdh_core.models.base import Fit
from mdh_core.present.figures import Panel, series_panel
from mdh_core.present.kinds import SingleTest
from mdh_core.studies.settings import Settings
from mdh_ui import charts
from mdh_ui.analysis.answer import describe, show_answer, show_tests
from mdh_ui.analysis.fitted import show_fit
from mdh_ui.analysis.plots import Plots
from mdh_ui.analysis.table import show_table
from mdh_ui.analysis.why import show_why
from mdh_ui.analysis.work import Work
from mdh_ui.frame import plain_errors
from mdh_ui.sources import Chosen, show_content, show_data
from mdh_ui.sources.session import latest
from mdh_ui.takeaway import offer_downloads, on_chosen
from mdh_ui.text import plain


def show(chosen: Chosen, settings: Settings) -> None:
    bind = partial(settings.bind, chosen.table.frame, chosen.recipe)
    work = Work(chosen, settings, latest("call", (chosen.digest, chosen.recipe, settings), bind))
    result = None
    with st.container(), plain_errors():
        if (result := work.result()) and work.fit:
            show_answer(result, work, work.fit.label)
        else:
            st.caption(describe(chosen, work.call.prepared))
    show_content(chosen)
    series = _show_series(work)
    if result is None or work.fit is None:
        return

    # The downloads are drawn first, at the foot, so that they need not wait for the plots.
    details, panels = st.container(), list[Panel]()
    offer_downloads(on_chosen(SingleTest(settings=settings), chosen), result, lambda: panels or None)
    with details:
        panels += [series, *_show_details(work, result, work.fit)]


def _show_details(work: Work, result: Result, fit: Fit) -> list[Panel]:
    panels = [*show_table(result)]
    show_tests(result, work)
    panels += show_fit(fit, split=bool(work.settings.options.get("split")))
    plots = Plots(work, result)
    plots.show()
    return [*panels, *plots.panels, *show_why(work, result, plots.profiles)]


def _show_series(work: Work) -> Panel:
    show_data(work.chosen)
    with st.container():
        for note in work.call.prepared.notes:
            if work.chosen.prepared and note not in work.chosen.prepared.notes:
                st.caption(plain(note))
    return charts.draw(series_panel, work.call.y)
