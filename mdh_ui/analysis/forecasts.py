"""Forecasts: a model's under "How much?", and those of a column as an answer of their own."""

from dataclasses import replace
from typing import Any

import streamlit as st

from mdh_core.data.content import wanders
from mdh_core.data.transforms import transform_named
from mdh_core.errors import InputError
from mdh_core.hypothesis.hypothesis import LONGEST_HORIZON
from mdh_core.inference.result import Result
from mdh_core.models import parse_model
from mdh_core.studies.alignment import dated_rows, nearest_column
from mdh_core.studies.forecasts.analysis import BENCHMARKS, ForecastStudy
from mdh_core.studies.forecasts.benchmark import MEAN, NO_CHANGE
from mdh_core.studies.forecasts.check import FEWEST_FORECASTS, USUAL_MODEL
from mdh_core.studies.forecasts.result import ForecastCheck
from mdh_core.studies.settings import Settings
from mdh_ui import charts, state
from mdh_ui.address import keep_address
from mdh_ui.analysis import columns
from mdh_ui.analysis.answer import Tab
from mdh_ui.analysis.work import Work
from mdh_ui.controls import restore_settings, widgets
from mdh_ui.controls.options import remember_options
from mdh_ui.exhibits import show_table
from mdh_ui.frame import plain_errors
from mdh_ui.sources import Chosen, show_data_warnings, show_reading
from mdh_ui.takeaway import offer_downloads, on_chosen
from mdh_ui.text import plain

_CHOSEN, _SUGGESTED, _USUAL = "chosen", "suggested", "usual"


def show(chosen: Chosen) -> None:
    """Are my forecasts any good?"""
    study = _choose_column(chosen)
    keep_address(study)
    with st.container(gap="xsmall"):
        if check := _outcome(study, chosen):
            findings = [
                f"{check.qualifier} {check.about_errors}",
                check.trading.summary if check.trading else "",
            ]
            found = check.rejected or bool(
                check.about_errors and check.optimality and check.optimality.rejected
            )
            columns.show_answer(study, chosen, check, findings, " ".join(study.readings()), rejected=found)
        if check and (horizon := check.suspected_horizon):
            label = f"They were made {horizon} rows ahead"
            st.button(label, type="primary", on_click=state.choose, args=(_key("horizon"), horizon))
        if study.benchmark == MEAN or study.recipe.transform != "none":  # no change suits a level as it is
            show_data_warnings(chosen)
    if check:
        _show_exhibits(study, check, said=tuple(study.readings()))
        show_reading(chosen, study.extra_columns)
        offer_downloads(study, check)


def show_forecasts(work: Work, result: Result) -> None:
    """Could the dependence have been used?"""
    with st.container(), plain_errors():
        study = _choose_model(work, result)
        if not work.settings.hypothesis.target.is_location:
            st.caption("These are forecasts of the mean, which is not what the answer above is about.")
        if check := _outcome(study, work.chosen):
            st.markdown(f"**{plain(check.headline)}**\n\n{plain(check.qualifier)}")
            columns.show_warnings(check.warnings)
            _show_exhibits(study, check)
            offer_downloads(study, check, part=True)


def restore(study: ForecastStudy) -> None:
    """Show a saved or linked study. A model goes to the sidebar, and opens "How much?"."""
    benchmark = study.benchmark if study.benchmark_column is None else (study.benchmark_column,)
    given: dict[str, Any] = {"training": study.training, "untransformed": study.untransformed}
    if study.forecasts is None:
        settings = study.settings.with_options(horizon=study.horizon, **study.options)
        restore_settings(replace(settings, test="check"))
        given |= {
            "source": _CHOSEN,
            f"hindsight {settings.model}": study.hindsight,
            "model against": benchmark,
        }
        Tab.HOW_MUCH.open()
    else:
        remember_options(list(study.options_taken.values()), study.options)
        given |= {"column": study.forecasts, "horizon": study.horizon, "column against": benchmark}
    widgets.choices().update({_key(name): value for name, value in given.items()})


def _choose_column(chosen: Chosen) -> ForecastStudy:
    others, example = columns.other_columns(chosen), columns.example_of(chosen)
    if not others:
        raise InputError(
            "Put the forecasts in a second column of the file, each on the row that it forecasts. To try a "
            "model's forecasts, ask about the series' own past and open “How much?”."
        )
    if (wanted := widgets.choices().get(_key("column"))) not in (None, *chosen.table.frame):
        st.warning(plain(f"These data have no column {wanted!r}, so another is taken for the forecasts."))
    with st.sidebar:
        st.header("Forecasts", anchor=False)
        about = "Each stands on the row that it forecasts, and not on the row on which it was made."
        usual = (example and example.forecasts) or nearest_column(
            chosen.table.frame, chosen.recipe.columns[0]
        )
        column = widgets.select("Column of forecasts", _key("column"), others, default=usual, help=about)
        horizon = widgets.number(
            "How many rows ahead were they made?",
            _key("horizon"),
            example.horizon if example else 1,
            (1, LONGEST_HORIZON),
            help="For monthly rows and forecasts made a year before, 12. Their errors then overlap.",
        )
        benchmark = _choose_benchmark(chosen, "column", column)
        fold = st.expander("More test settings")
        with fold:
            given: dict[str, Any] = {
                "untransformed": _choose_meaning(chosen),
                "training": _choose_training(chosen),
            }
        options = columns.choose_test_options(ForecastStudy, fold)
    return on_chosen(
        ForecastStudy(forecasts=column, horizon=horizon, options=options, **given | benchmark), chosen
    )


def _choose_model(work: Work, result: Result) -> ForecastStudy:
    chosen, models = work.chosen, _models(work, result)
    labels = {
        source: f"{about}: {parse_model(settings.model).in_words(work.call.y.shape[1])}"
        for source, (about, settings) in models.items()
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        about = "It forecasts each row from the rows before it. For your own forecasts, change the question."
        source = widgets.select("Forecasts from", _key("source"), labels, help=about, width=320)
        given: dict[str, Any] = _choose_benchmark(chosen, "model", width=200) | {
            "training": _choose_training(chosen, width=150)
        }
        if given["benchmark_column"]:
            given["untransformed"] = _choose_meaning(chosen, width=200)
        settings = models[source][1]
        hindsight = source == _SUGGESTED or state.with_hindsight(settings.model)
        if source == _CHOSEN and not hindsight:
            hindsight = widgets.flag(
                "I picked it after seeing the data", _key(f"hindsight {settings.model}"), False
            )
    study = ForecastStudy(
        settings=settings,
        hindsight=hindsight,
        horizon=work.settings.hypothesis.horizon,
        options={name: work.shared[name] for name in ForecastStudy.options_taken},
        **given,
    )
    return on_chosen(study, chosen)


def _models(work: Work, result: Result) -> dict[str, tuple[str, Settings]]:
    """The models on offer, the default first. One that ignores the past comes last."""
    given = work.settings
    chosen = Settings(
        model=given.model, regressors=given.regressors, threshold_variable=given.threshold_variable
    )
    if chosen.extra_columns:
        chosen = replace(chosen, extra_transform=given.extra_transform)
    own = {_CHOSEN: ("The sidebar's model", chosen)}
    others = {}
    if result.rejected and given.entry.shows_predictability and (spelling := work.suggested_model()):
        same_family = parse_model(spelling).family == work.call.model.family
        others[_SUGGESTED] = ("Suggested", replace(chosen if same_family else Settings(), model=spelling))
    if chosen.model != USUAL_MODEL.spelling:
        others[_USUAL] = ("The simplest", Settings(model=USUAL_MODEL.spelling))
    is_idle = chosen.model in ("constant", "zero") and not chosen.regressors
    return others | own if is_idle else own | others


def _choose_benchmark(chosen: Chosen, of: str, forecasts: str | None = None, **more: Any) -> dict[str, Any]:
    assert chosen.prepared
    rivals = {(name,): f"The column {name}" for name in columns.other_columns(chosen) if name != forecasts}
    usual = NO_CHANGE if wanders(chosen.prepared.frame.iloc[:, 0].to_numpy()) else MEAN
    about = "No change is the last value known at the time. For a column of returns, choose zero."
    choice = widgets.select(
        "Compare with", _key(f"{of} against"), BENCHMARKS | rivals, default=usual, help=about, **more
    )
    if choice in rivals:
        return {"benchmark": MEAN, "benchmark_column": choice[0]}
    return {"benchmark": choice, "benchmark_column": None}


def _choose_training(chosen: Chosen, **more: Any) -> int | None:
    assert chosen.prepared
    bounds = (1, max(1, len(chosen.prepared.frame) - FEWEST_FORECASTS))
    about = "The rows at the start that are only learnt from. A model or a running mean takes a third."
    return widgets.number(
        "Training rows", _key("training"), None, bounds, placeholder="Auto", help=about, **more
    )


def _choose_meaning(chosen: Chosen, **more: Any) -> bool | None:
    if chosen.recipe.transform == "none":
        return None
    phrase = transform_named(chosen.recipe.transform).phrase
    meanings = {None: "Work it out", False: f"The {phrase}", True: "The column as it stands"}
    return widgets.select("What they forecast", _key("untransformed"), meanings, **more)


def _outcome(study: ForecastStudy, chosen: Chosen) -> ForecastCheck | None:
    return columns.outcome_of(study, chosen, label="Forecasting", button="Check the forecasts")


def _show_exhibits(study: ForecastStudy, check: ForecastCheck, said: tuple[str, ...] = ()) -> None:
    """Plots go two abreast, and the figures of the gain take the place after them."""
    gain, *tables = study.tables(check)
    grid = st.grid(2, min_column_width=380, gap="medium")
    for panel in study.panels(check):
        with grid.cell():
            charts.show_panel(panel)
    with grid.cell():
        finding = check.trading.summary if check.trading and study.forecasts is None else ""
        show_table(replace(gain, finding=finding), titled=False)
    for table in tables:
        show_table(table)
    st.caption(plain(" ".join(note for note in check.notes if note not in said)))
    st.download_button(
        "Every forecast, as CSV",
        lambda: dated_rows(check.table).to_csv(index=False),
        study.subject(check).file_stem("forecast rows") + ".csv",
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )


def _key(name: str) -> str:
    return state.of_data(f"forecast {name}")
