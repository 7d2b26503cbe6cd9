"""Could it have been used? Forecasts from the past alone, with their own controls and downloads."""

from dataclasses import replace

import streamlit as st

from mdh_core.data.transforms import transform_named
from mdh_core.figures import panel
from mdh_core.inference.result import Result
from mdh_core.models import parse_model
from mdh_core.studies.alignment import dated_rows
from mdh_core.studies.forecasts.check import FEWEST_FORECASTS, USUAL_MODEL, usual_training
from mdh_core.studies.forecasts.result import ForecastCheck
from mdh_core.studies.kinds import ForecastStudy
from mdh_core.studies.settings import Settings
from mdh_ui import charts
from mdh_ui.analysis.tabs import Tab
from mdh_ui.analysis.work import Work
from mdh_ui.controls import restore_settings, widgets
from mdh_ui.frame import plain_errors
from mdh_ui.jobs import compute
from mdh_ui.takeaway import offer_downloads, on_chosen
from mdh_ui.text import plain

_CHOSEN, _SUGGESTED, _USUAL = ("model", "chosen"), ("model", "suggested"), ("model", "usual")


def show_forecasts(work: Work, result: Result) -> None:
    with st.container(), plain_errors():
        study = _choose(work, result)
        key = (study.kind, work.chosen.digest, study.recipe, repr(study.settings), repr(study.study))
        check = compute(
            key,
            study.run,
            label="Forecasting",
            seconds=study.seconds(),
            button="Make the forecasts",
            public=work.chosen.source.kind == "example",
        )
        if check is not None:
            _show(check)
            st.download_button(
                "Every forecast, as CSV",
                lambda: dated_rows(check.table).to_csv(index=False),
                study.subject(check).file_stem("forecast rows") + ".csv",
                "text/csv",
                on_click="ignore",
                icon=":material/download:",
            )
            offer_downloads(study, check)


def restore_forecasts(study: ForecastStudy) -> None:
    """Open this part on a saved or linked study. Its model and its options go to the sidebar."""
    restore_settings(study.settings.with_options(wide=True, **study.options))
    widgets.choices().update(
        forecast_source=_CHOSEN if study.forecasts is None else ("column", study.forecasts),
        forecast_training=study.training,
        forecast_untransformed=study.untransformed,
        forecast_hindsight=study.hindsight,
    )
    Tab.HOW_MUCH.open()


def _choose(work: Work, result: Result) -> ForecastStudy:
    rows, models = len(work.call.y), _models(work, result)
    labels = {
        source: f"{about}: {parse_model(settings.model).in_words(work.call.y.shape[1])}"
        for source, (about, settings) in models.items()
    }
    if work.call.y.shape[1] == 1:
        others = (name for name in work.chosen.table.frame if name not in work.chosen.recipe.columns)
        labels |= {("column", name): f"My own forecasts, in the column {name}" for name in others}
    options = {name: work.shared[name] for name in ForecastStudy.options_taken}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        about = (
            "A model forecasts each row from the rows before it. To judge forecasts made elsewhere, put "
            "them in a column of your file, each on the row that it forecasts."
        )
        source = widgets.select("Forecasts from", "forecast_source", labels, help=about, width=380)
        training = widgets.number(
            "Training rows",
            "forecast_training",
            None,
            (1, max(1, rows - FEWEST_FORECASTS)),
            placeholder=f"{usual_training(rows):,} (a third)",
            help="The rows at the start that are only learnt from, and not forecast.",
            width=170,
        )
        study = on_chosen(ForecastStudy(training=training, options=options), work.chosen)
        if source in models:
            hindsight = source == _SUGGESTED
            if source == _CHOSEN:
                hindsight = widgets.flag("I picked it after seeing the data", "forecast_hindsight", False)
            return replace(study, settings=models[source][1], hindsight=hindsight)
        untransformed = None
        if study.recipe.transform != "none":
            phrase = transform_named(study.recipe.transform).phrase
            meanings = {None: "Work it out", False: f"The {phrase}", True: "The column as it stands"}
            untransformed = widgets.select(
                "What they forecast", "forecast_untransformed", meanings, width=220
            )
        return replace(study, forecasts=source[1], untransformed=untransformed)


def _models(work: Work, result: Result) -> dict[tuple[str, str], tuple[str, Settings]]:
    """The models on offer, the default first. One that ignores the past comes last."""
    given = work.settings
    chosen = replace(given, test="verdict", options={}, exog=())
    if not chosen.extra_columns:
        chosen = replace(chosen, extra_transform=None)
    own = {_CHOSEN: ("The sidebar's model", chosen)}
    others = {}
    if result.rejected and given.entry.shows_predictability and (spelling := work.suggested_model()):
        same_family = parse_model(spelling).family == work.call.model.family
        others[_SUGGESTED] = ("Suggested", replace(chosen if same_family else Settings(), model=spelling))
    if chosen.model != USUAL_MODEL.spelling:
        others[_USUAL] = ("The simplest", Settings(model=USUAL_MODEL.spelling))
    is_idle = chosen.model in ("constant", "zero") and not chosen.regressors
    return others | own if is_idle else own | others


def _show(check: ForecastCheck) -> None:
    with st.container(gap="xsmall"):
        st.markdown(f"**{plain(check.headline)}**")
        st.markdown(plain(check.qualifier))
    for warning in check.warnings:
        st.warning(plain(warning), icon=":material/warning:")
    if not check.contest.tied:
        charts.draw(panel, check)
    for finding in check.further_findings:
        st.markdown(plain(finding))
    grid = st.grid(2, min_column_width=320, gap="medium")
    with grid.cell():
        st.table(check.measures.map(plain), border="horizontal", hide_index=True)
    with grid.cell():
        for note in check.notes:
            st.caption(plain(note))
