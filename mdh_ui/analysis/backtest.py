"""Is my value at risk any good? Its choices in the sidebar, and its answer."""

from dataclasses import replace

import streamlit as st

from mdh_core.errors import InputError
from mdh_core.studies.backtest import reading
from mdh_core.studies.backtest.analysis import BacktestStudy
from mdh_ui import charts, state
from mdh_ui.address import keep_address
from mdh_ui.analysis.columns import choose_test_options, other_columns, outcome_of, show_answer
from mdh_ui.controls import widgets
from mdh_ui.controls.options import remember_options
from mdh_ui.exhibits import show_table
from mdh_ui.sources import Chosen, show_data_warnings, show_reading
from mdh_ui.takeaway import offer_downloads, on_chosen
from mdh_ui.text import plain

_CONVENTIONS = {
    "auto": "Work it out",
    "loss": "A positive loss",
    "quantile": "A negative quantile",
    "upper": "A limit on a series of losses",
}


def offer(chosen: Chosen) -> str | None:
    """The column that looks most like a VaR of the series, or like its exceptions."""

    def find() -> list[str]:
        return reading.backtest_columns(chosen.table.frame, chosen.recipe)

    return next(iter(state.latest("backtest columns", (chosen.digest, chosen.recipe), find)), None)


def show(chosen: Chosen) -> None:
    study = _choose(chosen)
    keep_address(study)
    with st.container(gap="xsmall"):
        result = outcome_of(study, chosen, label="Backtesting", button="Run the backtest")
        if result is not None:
            findings = [f"{result.qualifier} {result.about_zone}".strip()]
            show_answer(study, chosen, result, findings, result.reading, rejected=result.rejected)
        if study.var is not None:  # a column of exceptions would be called stale
            show_data_warnings(chosen)
    if result is None:
        return
    first, *others = study.panels(result)
    charts.show_panel(first)
    tests, *zones = study.tables(result)
    left, right = st.columns([6, 5], gap="large")
    with left:
        show_table(tests)
    with right:
        for panel in others:
            charts.show_panel(panel)
        for table in zones:
            show_table(replace(table, finding=""))  # the answer has said it
    for note in result.notes:
        st.caption(plain(note))
    show_reading(chosen, study.extra_columns)
    offer_downloads(study, result)


def restore(study: BacktestStudy) -> None:
    remember_options(list(study.options_taken.values()), study.options)
    given: dict[str, object] = {"var": study.var, "convention": study.convention, "next_row": study.next_row}
    given[f"confidence {study.var}"] = _confidence(study.level)
    widgets.choices().update({_key(name): value for name, value in given.items()})


def _choose(chosen: Chosen) -> BacktestStudy:
    frame, series = chosen.table.frame, chosen.recipe.columns[0]
    columns = other_columns(chosen)
    if reading.holds_exceptions(frame[series].to_numpy()):
        columns = {None: f"None: {series} holds the exceptions"} | columns
    if not columns:
        raise InputError(
            "A backtest needs a second column, which holds the value at risk for each row, or a column with "
            "1 for each exception and else 0. Add one to the file."
        )
    if (wanted := widgets.choices().get(_key("var"))) not in (None, series, *columns):
        st.warning(plain(f"These data have no column {wanted!r}, so another is backtested."))
    with st.sidebar:
        st.header("Value at risk", anchor=False)
        about = "The VaR for each row, or 1 for each exception and else 0."
        var = widgets.select("Column of the VaR", _key("var"), columns, default=offer(chosen), help=about)
        confidence = widgets.number(
            "Confidence, in %",
            _key(f"confidence {var}"),
            _confidence(reading.usual_level(var or series)),
            (50.1, 99.999),
            whole=False,
            step=0.5,
            help="A 99% VaR should be exceeded on 1% of the rows.",
        )
        fold, convention, next_row = st.expander("More test settings"), "auto", False
        if var is not None:
            with fold:
                convention = widgets.select("The VaR is written as", _key("convention"), _CONVENTIONS)
                about = "Turn it on if each VaR stands on the day at whose close it was worked out."
                next_row = widgets.flag("Each VaR is for the next row", _key("next_row"), False, help=about)
        options = choose_test_options(BacktestStudy, fold)
    level = reading.tail_probability(confidence)
    study = BacktestStudy(var=var, level=level, convention=convention, next_row=next_row, options=options)
    return on_chosen(study, chosen)


def _confidence(level: float) -> float:
    return round(100 * (1 - level), 10)


def _key(name: str) -> str:
    return state.of_data(f"backtest {name}")
