"""What lies behind a rejection, and which model to try next."""

import streamlit as st

from mdh_core.inference.diagnosis import Diagnosis
from mdh_core.inference.result import Result, format_pvalue
from mdh_core.models import parse_model
from mdh_core.studies import wording
from mdh_ui.analysis.plots import show_plot
from mdh_ui.analysis.work import Work
from mdh_ui.controls.models import try_model
from mdh_ui.frame import plain_errors
from mdh_ui.text import plain


def show_why(work: Work, result: Result) -> None:
    """The advice comes first, so that its button and the answer are on one screen."""
    title = "Why was it rejected?" if result.rejected else "Is there anything else?"
    st.subheader(f"{title} :gray-badge[Exploratory]", anchor=False)
    diagnosis = None
    with st.container(gap="xsmall"), plain_errors():
        if diagnosis := work.diagnosis(result):
            st.markdown(f"**{plain(diagnosis.summary)}** {plain(diagnosis.advice)}")
            if spelling := diagnosis.next_model:
                label = f"Try {plain(parse_model(spelling).in_words(work.call.y.shape[1]))}"
                icon = ":material/arrow_forward:"
                st.button(label, key="try", on_click=try_model, args=(spelling,), icon=icon, type="primary")
    with st.container():
        if diagnosis and diagnosis.kind == "mean":
            _show_shape(diagnosis, work, result)
    show_plot("acf", work, result)


def _show_shape(diagnosis: Diagnosis, work: Work, result: Result) -> None:
    st.caption(wording.EXPLORATORY)
    grid = st.grid(2, min_column_width=340, gap="medium")
    with grid.cell():
        show_plot("shape", work, result)
    with grid.cell():
        rows = []
        for name, pvalue in diagnosis.patterns["pvalue"].items():
            text = plain(format_pvalue(pvalue, work.shared["draws"]))
            stands_out = pvalue <= work.shared["alpha"]
            rows.append(
                {"Shape": wording.PATTERNS[name], "p-value": f":orange[**{text}**]" if stands_out else text}
            )
        st.table(rows, border="horizontal", hide_header=False)
