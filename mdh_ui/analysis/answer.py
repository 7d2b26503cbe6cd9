"""The answer in one sentence, with the models tried so far, any reason to doubt it, and the tabs under it."""

from enum import StrEnum

import streamlit as st

from mdh_core.data.examples import EXAMPLES
from mdh_core.data.prepare import Prepared
from mdh_core.formatting import level, stated_pvalue
from mdh_core.inference.causes import CAUSES_HEADING
from mdh_core.inference.result import Result
from mdh_core.studies import wording
from mdh_core.studies.single.analysis import HINDSIGHT
from mdh_ui.analysis.work import Work
from mdh_ui.frame import answer_box
from mdh_ui.sources import Chosen
from mdh_ui.state import change, latest
from mdh_ui.text import plain

TAB = "tab"  # the key of the open one
_MOST_TRIED = 8


class Tab(StrEnum):
    PLOTS = "Plots"
    WHY = "Why?"
    HOW_MUCH = "How much?"
    HOW_FIRM = "How firm?"
    TESTS = "Tests"
    CLASSICAL = "Classical tests"
    MODEL = "Fitted model"
    TAKEAWAY = "Take it away"

    def open(self) -> None:
        """Call it before the tabs are drawn."""
        st.session_state[TAB] = self.value


def show_answer(result: Result, work: Work, *, hindsight: bool) -> None:
    assert work.fit
    model_label = work.fit.label
    with answer_box(rejected=result.rejected):
        st.subheader(plain(result.headline), anchor=False)
        qualifier = f"**{plain(result.qualifier)}** " if result.qualifier else ""
        st.markdown(qualifier + plain(wording.meaning(result)))
        st.caption(
            f"{describe(work.chosen, work.call.prepared)} Model: {plain(model_label)}. "
            f"{plain(result.title)}, at the {level(result.alpha)}."
        )
        _show_tried(result, work, model_label)
        if hindsight:
            st.caption(f":material/history: {plain(HINDSIGHT)}")
    for warning in result.warnings:
        st.warning(plain(warning), icon=":material/warning:")
    _show_causes(result, work)


def describe(chosen: Chosen, prepared: Prepared) -> str:
    """What was tested, and where it came from, in Markdown."""
    source = chosen.source
    name = EXAMPLES[source.name].title_for(chosen.recipe.columns) if source.kind == "example" else source.name
    origin = (
        f"**{plain(name)}{'' if name.endswith('?') else '.'}** " if source.kind in ("example", "file") else ""
    )
    return f"{origin}{plain(prepared.description)}."


def _show_causes(result: Result, work: Work) -> None:
    """Where looking further ahead gets past a cause, that is one click away."""
    if not (causes := work.causes(result)):
        return
    with st.container(key="causes", gap="xxsmall"):
        listed = "\n".join(f"- {plain(cause.sentence)}" for cause in causes)
        st.info(f"**{CAUSES_HEADING}**\n\n{listed}", icon=":material/construction:")
        with st.container(horizontal=True):
            for horizon in sorted({cause.horizon for cause in causes if cause.horizon}):
                label, icon = f"Test {horizon} rows ahead", ":material/arrow_forward:"
                st.button(
                    label, key=f"try-{horizon}", icon=icon, on_click=change, kwargs={"horizon": horizon}
                )


def _show_tried(result: Result, work: Work, model_label: str) -> None:
    """Only p-values of one test of one series are set side by side."""
    tried: dict[object, str] = latest("tried", (work.chosen.digest, work.chosen.recipe, work.question), dict)
    stated = plain(stated_pvalue(result.pvalue, len(result.draws))).replace(" ", "\N{NO-BREAK SPACE}")
    tried[work.model_key] = f"{plain(model_label)} ({f':orange[{stated}]' if result.rejected else stated})"
    if len(tried) > _MOST_TRIED:
        del tried[next(key for key in tried if key != work.model_key)]
    if len(tried) > 1:
        steps = (f"**{step}**" if key == work.model_key else step for key, step in tried.items())
        st.markdown(f"Models tried: {' → '.join(steps)}")
