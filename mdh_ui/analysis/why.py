"""What lies behind a rejection, and which model to try next."""

from collections.abc import Mapping

import streamlit as st

from mdh_core.inference.diagnosis import Diagnosis
from mdh_core.inference.profiles import LagProfile
from mdh_core.inference.result import Result, format_pvalue
from mdh_core.present import wording
from mdh_core.present.figures import Panel, panel
from mdh_ui import charts
from mdh_ui.analysis.work import Work
from mdh_ui.controls.models import try_model
from mdh_ui.frame import plain_errors
from mdh_ui.text import plain


def show_why(work: Work, result: Result, profiles: Mapping[str, LagProfile]) -> list[Panel]:
    """Show the diagnosis, and return its plot if it has one."""
    title = "Why was it rejected?" if result.rejected else "Is there anything else?"
    st.subheader(f"{title} :gray-badge[Exploratory]", anchor=False)
    with st.container(), plain_errors():
        if not {"amdcf", "adcf"} <= profiles.keys():
            st.caption("The explanation needs the AMDCF and the ADCF above.")
            return []
        # A rejection by a test of independence, or by one that volatility can fool, says little of the mean.
        rejected = result.rejected if work.settings.entry.shows_predictability else None
        diagnosis = work.diagnosis(profiles["amdcf"], profiles["adcf"], rejected)
        if diagnosis is None:
            return []
        st.markdown(f"**{plain(diagnosis.summary)}**")
        if diagnosis.kind == "mean":
            return [_show_shape(diagnosis, work)]
        _show_advice(diagnosis)
    return []


def _show_shape(diagnosis: Diagnosis, work: Work) -> Panel:
    st.caption(wording.EXPLORATORY)
    grid = st.grid(2, min_column_width=340, gap="medium")
    with grid.cell():
        binned = charts.draw(panel, diagnosis)
    with grid.cell():
        rows = []
        for name, pvalue in diagnosis.patterns["pvalue"].items():
            text = plain(format_pvalue(pvalue, work.shared["draws"]))
            stands_out = pvalue <= work.shared["alpha"]
            rows.append(
                {"Shape": wording.PATTERNS[name], "p-value": f":orange[**{text}**]" if stands_out else text}
            )
        st.table(rows, border="horizontal", hide_header=False)
        _show_advice(diagnosis)
    return binned


def _show_advice(diagnosis: Diagnosis) -> None:
    st.markdown(plain(diagnosis.advice))
    if model := diagnosis.next_model:
        st.button(f"Try {plain(model)}", on_click=try_model, args=(model,), icon=":material/arrow_forward:")
