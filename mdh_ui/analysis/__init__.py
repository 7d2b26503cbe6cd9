"""The first page: which of its questions is asked, and the answer down to the downloads."""

from typing import Any

import streamlit as st

from mdh_core.data.examples import EXAMPLES
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.backtest.analysis import BacktestStudy
from mdh_core.studies.forecasts.analysis import ForecastStudy
from mdh_core.studies.search.analysis import SearchStudy
from mdh_core.studies.single.analysis import SingleTest
from mdh_ui.analysis import backtest, forecasts, layout, search
from mdh_ui.analysis.layout import get_ready
from mdh_ui.controls import choose_settings, question, widgets
from mdh_ui.sources import Chosen
from mdh_ui.state import choices, choose, of_data
from mdh_ui.text import plain

__all__ = ["KINDS", "get_ready", "restore", "show"]

KINDS: tuple[type[Analysis[Any]], ...] = SingleTest, ForecastStudy, BacktestStudy, SearchStudy
_QUESTIONS = {
    SingleTest.kind: "Is it predictable?",
    ForecastStudy.kind: "Are forecasts good?",
    BacktestStudy.kind: "Is my VaR right?",
}


def restore(analysis: Analysis[Any]) -> None:
    """Ask the question of a link or a saved file."""
    kind = analysis.kind
    if isinstance(analysis, BacktestStudy):
        backtest.restore(analysis)
    elif isinstance(analysis, ForecastStudy):
        forecasts.restore(analysis)
        if analysis.forecasts is None:  # a model's forecasts stand under the answer about the past
            kind = SingleTest.kind
    elif isinstance(analysis, SearchStudy):
        search.restore(analysis)
        kind = SingleTest.kind
    choices()[of_data("question")] = kind


def show(chosen: Chosen) -> None:
    with st.sidebar.container(horizontal=True, wrap=False, vertical_alignment="center", key="which-question"):
        question.show_heading()
        key, usual = of_data("question"), _usual_question(chosen)
        kind = widgets.select("Question", key, _QUESTIONS, default=usual, label_visibility="collapsed")
    with st.container():
        if kind != BacktestStudy.kind and (column := backtest.offer(chosen)):
            _offer_backtest(column)
    if kind == BacktestStudy.kind:
        backtest.show(chosen)
    elif kind == ForecastStudy.kind:
        forecasts.show(chosen)
    else:
        layout.show(chosen, choose_settings(chosen, predictors=True))


def _usual_question(chosen: Chosen) -> str:
    example = EXAMPLES.get(chosen.source.name) if chosen.source.kind == "example" else None
    if example and example.value_at_risk:
        return BacktestStudy.kind
    return ForecastStudy.kind if example and example.forecasts else SingleTest.kind


def _offer_backtest(column: str) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", key="offer"):
        st.markdown(
            f"**{plain(column)}** looks like a value at risk, or its exceptions. The answer below does not "
            "judge it.",
            width="stretch",
        )
        st.button(
            "Backtest it", type="primary", on_click=choose, args=(of_data("question"), BacktestStudy.kind)
        )
