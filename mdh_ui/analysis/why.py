"""What lies behind a rejection, and which model to try next."""

import streamlit as st

from mdh_core.formatting import format_pvalue
from mdh_core.inference.diagnosis import Diagnosis
from mdh_core.inference.diagnosis_words import shape_in_words
from mdh_core.inference.result import Result
from mdh_ui import state
from mdh_ui.analysis.plots import show_plot
from mdh_ui.analysis.search import show_search
from mdh_ui.analysis.work import Work
from mdh_ui.frame import plain_errors
from mdh_ui.text import plain

_EXPLORATORY = (
    "The lags and shapes below were picked by looking at the same data, so take them as hints for the next "
    "model, and not as tests."
)


def show_why(work: Work, result: Result) -> None:
    """The advice comes first, so that its button and the answer are on one screen."""
    title = "Why was it rejected?" if result.rejected else "Is there anything else?"
    st.subheader(f"{title} :gray-badge[Exploratory]", anchor=False)
    diagnosis = None
    with st.container(gap="xsmall"), plain_errors():
        if diagnosis := work.diagnosis(result):
            st.markdown(f"**{plain(diagnosis.summary)}** {plain(diagnosis.advice)}")
            if horizon := diagnosis.horizon:
                label, icon = f"Test {horizon} rows ahead", ":material/arrow_forward:"
                change = {"horizon": horizon}
                st.button(
                    label, key="try horizon", on_click=state.change, kwargs=change, icon=icon, type="primary"
                )
            if result.hypothesis.horizon == 1:
                show_search(work, diagnosis)
    with st.container():
        if diagnosis and diagnosis.kind == "mean":
            _show_shape(diagnosis, work, result)
    show_plot("acf", work, result)


def _show_shape(diagnosis: Diagnosis, work: Work, result: Result) -> None:
    st.caption(_EXPLORATORY)
    grid = st.grid(2, min_column_width=340, gap="medium")
    with grid.cell():
        show_plot("shape", work, result)
    with grid.cell():
        rows = []
        for name, pvalue in diagnosis.patterns["pvalue"].items():
            text = plain(format_pvalue(pvalue, work.shared["draws"]))
            stands_out = pvalue <= work.shared["alpha"]
            shape = shape_in_words(name, of_a_mean=result.hypothesis.target.is_location)
            rows.append(
                {
                    "Shape": shape[0].upper() + shape[1:],
                    "p-value": f":orange[**{text}**]" if stands_out else text,
                }
            )
        st.table(rows, border="horizontal", hide_header=False)
