"""The Efficiency study page: its few controls, the overview, and the tables."""

from dataclasses import replace
from itertools import islice

import pandas as pd
import streamlit as st

from mdh_core.data.phrases import count
from mdh_core.data.sampling import SAMPLINGS
from mdh_core.formatting import stated_pvalue
from mdh_core.inference.catalogue import TESTS
from mdh_core.inference.causes import CAUSES_HEADING
from mdh_core.inference.limits import MAX_DRAWS, MIN_DRAWS
from mdh_core.inference.multiple_testing import ADJUSTMENTS
from mdh_core.studies.efficiency import Efficiency
from mdh_core.studies.efficiency.analysis import EfficiencyStudy
from mdh_core.studies.efficiency.periods import YEARLY, read_breaks, written_breaks
from mdh_core.studies.efficiency.tables import EfficiencyTables
from mdh_ui import charts, state
from mdh_ui.address import keep_address
from mdh_ui.controls import widgets
from mdh_ui.controls.options import choose_options, read_options, remember_options
from mdh_ui.exhibits import show_table
from mdh_ui.frame import answer_box, plain_errors
from mdh_ui.jobs import compute
from mdh_ui.sources import Chosen, show_data
from mdh_ui.studies import ABOUT_ADJUSTING
from mdh_ui.takeaway import offer_downloads, offer_word, on_chosen, open_row
from mdh_ui.text import plain

_OPTIONS = [
    TESTS["portmanteau_test"].option("lags"),
    TESTS["variance_ratio_test"].option("horizons"),
    *EfficiencyStudy.options_taken.values(),
]
_USUAL_TESTS = ("check", "portmanteau_test", "variance_ratio_test", "runs_test")


def choose_study(chosen: Chosen) -> EfficiencyStudy:
    dated = isinstance(chosen.table.frame.index, pd.DatetimeIndex)
    with st.sidebar:
        about = "The usual ones give the tables that a thesis prints. The check has the last word."
        st.header("Tests", anchor=False, help=about)
        asked = state.in_force("study-tests", ())  # the released verdict is listed only if a link asks for it
        offered = {
            name: entry.usual_name
            for name, entry in TESTS.items()
            if entry.default_model == "constant" and (name != "verdict" or name in asked)
        }
        tests = widgets.several(
            "Tests",
            "study-tests",
            offered,
            default=_USUAL_TESTS,
            select_all=False,
            placeholder="The usual ones",
            label_visibility="collapsed",
        )
        with st.expander("More test settings"):
            adjust = widgets.select(
                "Allow for the number of cases by",
                "study-adjust",
                ADJUSTMENTS,
                default="holm",
                help=ABOUT_ADJUSTING,
            )
            about = "Automatic: 999, and more where the adjustment needs them."
            bounds = MIN_DRAWS, MAX_DRAWS
            draws = widgets.number(
                "Bootstrap draws", "study-draws", None, bounds, placeholder="Automatic", help=about
            )
            about = "EViews and arch do so by default. It makes the ratios slightly larger in short samples."
            debiased = widgets.flag(
                "Correct the variance ratios for bias", "study-debiased", False, help=about
            )
            values = choose_options(_OPTIONS, st.container())
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        breaks = _choose_breaks(chosen, dated)
        about = "Choose several to compare them. Weekly and monthly returns are made from the finer rows."
        usual = SAMPLINGS[chosen.recipe.sampling]
        samplings = (
            widgets.several(
                "Samplings", "study-samplings", SAMPLINGS, placeholder=usual, help=about, width=320
            )
            if dated
            else ()
        )
    study = {
        "breaks": breaks,
        "samplings": samplings,
        "tests": tests or _USUAL_TESTS,
        "adjust": adjust,
        "draws": draws,
        "debiased": debiased,
    }
    return on_chosen(EfficiencyStudy.from_study(study | read_options(_OPTIONS, values)), chosen)


def restore_study(study: EfficiencyStudy) -> None:
    yearly = study.breaks == (YEARLY,)
    remember_options(_OPTIONS, study.study)
    kept = {name: getattr(study, name) for name in ("samplings", "tests", "adjust", "draws", "debiased")}
    of_data = {"yearly": yearly, "breaks": "" if yearly else written_breaks(study.breaks)}
    widgets.choices().update(
        {f"study-{name}": value for name, value in kept.items()}
        | {state.of_data(f"study-{name}"): value for name, value in of_data.items()}
    )


def show(study: EfficiencyStudy, chosen: Chosen) -> None:
    keep_address(study)
    outcome = None
    with plain_errors():
        what = count(len(study.cells()), "case")
        outcome = compute(
            (study.kind, chosen.digest, study.recipe, repr(study.study), study.failures),
            study.run,
            label=f"Testing {what}",
            button=f"Run the study ({what})",
            seconds=study.seconds(),
            public=chosen.source.kind == "example",
        )
    if outcome:
        _overview(study, outcome)
        _exhibits(study, outcome)
        _warnings(outcome)
    show_data(chosen)
    if outcome:
        offer_downloads(study, outcome)


def _choose_breaks(chosen: Chosen, dated: bool) -> tuple[str | int, ...]:
    yearly = dated and state.in_force("study-yearly", False)
    label, example = ("Break dates", "2020-03-01") if dated else ("Break rows", "250")
    about = "Each one opens a new period. Put commas between several. Empty: one period."
    text = widgets.text(
        label,
        state.of_data("study-breaks"),
        placeholder=f"None. For example {example}",
        help=about,
        disabled=yearly,
        width=280,
    )
    if dated:
        widgets.flag("Each year", state.of_data("study-yearly"), False)
    return (YEARLY,) if yearly else read_breaks(text, chosen.table.frame.index)


def _overview(study: EfficiencyStudy, outcome: Efficiency) -> None:
    with answer_box(rejected=outcome.rows_of(outcome.lead.name)["rejected"].any()):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader(plain(outcome.headline), anchor=False, width="stretch")
            offer_word(study, outcome)
        if outcome.about_changes:
            st.markdown(plain(outcome.about_changes))
        title, figure, caption = outcome.panel()
        figure.layout.meta = {"name": title}
        caption += f" **Click one to look closer.** {plain(' '.join(outcome.notes))}"
        clicked = charts.show(figure, caption, on_select="rerun", selection_mode="points").selection.points
        if flagged := len(outcome.warnings) + len(outcome.causes):
            st.markdown(f":material/warning: See [{count(flagged, 'warning')}](#warnings) below the tables.")
    for point in clicked:
        _open(study, outcome, int(point["customdata"]))
    _offer_to_open(study, outcome)


def _offer_to_open(study: EfficiencyStudy, outcome: Efficiency) -> None:
    """For those who cannot click the overview."""
    pvalues = outcome.rows_of(outcome.lead.name)["pvalue"].dropna()
    labels = {
        row: f"{outcome.name_of(outcome.cells[row])} (unadjusted {stated_pvalue(p)})"
        for row, p in pvalues.items()
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        row = st.selectbox(
            "Look closer at one case",
            labels,
            format_func=labels.__getitem__,
            width=520,
            label_visibility="collapsed",
        )
        if st.button("Open on the first page", icon=":material/open_in_new:", disabled=row is None):
            _open(study, outcome, row)


def _open(study: EfficiencyStudy, outcome: Efficiency, position: int) -> None:
    cell = outcome.cells[position]
    if (trial := cell.trials[outcome.lead.name]).failed:
        st.info(plain(f"{outcome.name_of(cell)} was not tested. {trial.note}"))
    else:
        open_row(study, study.one_cell(outcome, position), outcome.name_of(cell))


def _exhibits(study: EfficiencyStudy, outcome: Efficiency) -> None:
    """The tables and figures of the report, but for the picture of the overview, which stands above."""
    topics = EfficiencyTables(outcome).by_topic()
    *tabs, figures = st.tabs([*topics, "Figures"], key="study-tab", on_change="rerun")
    for tab, tables in zip(tabs, topics.values(), strict=True):
        with tab:
            for table in tables:
                unsaid = tuple(text for text in table.warnings if text not in outcome.warnings)
                show_table(replace(table, warnings=unsaid))
    if figures.open:
        with figures:
            for panel in islice(study.panels(outcome), 1, None):
                charts.show_panel(panel)


def _warnings(outcome: Efficiency) -> None:
    if outcome.warnings or outcome.causes:
        st.subheader("Warnings", anchor="warnings")
    for warning in outcome.warnings:
        st.warning(plain(warning), icon=":material/warning:")
    for cause in outcome.causes:
        st.info(f"**{CAUSES_HEADING}.** {plain(cause)}")
