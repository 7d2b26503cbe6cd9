"""The fitted model: its estimates and residuals."""

import streamlit as st

from mdh_core.figures import fit_panels
from mdh_core.inference.result import Result
from mdh_core.models import Fit
from mdh_core.studies import wording
from mdh_ui import charts
from mdh_ui.analysis.work import Work
from mdh_ui.text import plain

_ROWS_IN_VIEW = 12


def show_fit(work: Work, _: Result) -> None:
    if (fit := work.fit) is None:
        return
    st.subheader(f"The fitted model: {plain(fit.label)}", anchor=False)
    grid = st.grid(2, min_column_width=340, gap="medium")
    with grid.cell():
        _show_estimates(fit)
        if work.settings.options.get("split"):
            st.caption("These use every row. The split test makes its own from the first half.")
    with grid.cell():
        for panel in fit_panels(fit):
            charts.show_panel(panel)


def _show_estimates(fit: Fit) -> None:
    if table := wording.estimate_rows(fit):
        rows = [row | {"Parameter": plain(row["Parameter"])} for row in table]
        st.table(
            rows,
            border="horizontal",
            hide_header=False,
            height=440 if len(rows) > _ROWS_IN_VIEW else "content",
        )
        scroll = f"Scroll for all {len(rows)} parameters. " if len(rows) > _ROWS_IN_VIEW else ""
        st.caption(
            f"{scroll}From {fit.nobs:,} rows. The standard errors are robust: they allow for a changing "
            "variance. An estimate over two standard errors from zero is unlikely to be chance."
        )
    else:
        st.caption("This model has nothing to estimate.")
    if thresholds := getattr(fit, "thresholds", ()):
        st.caption(f"The regime changes at {' and '.join(f'{value:.5g}' for value in thresholds)}.")
    for note in fit.notes:
        st.caption(plain(note))
