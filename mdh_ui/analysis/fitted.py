"""The fitted model: its estimates and residuals."""

import streamlit as st

from mdh_core.models import Constant, Fit
from mdh_core.present import wording
from mdh_core.present.figures import Panel, fit_panels
from mdh_ui import charts
from mdh_ui.text import plain

_ROWS_IN_VIEW = 12


def show_fit(fit: Fit, *, split: bool) -> list[Panel]:
    """Show the model, folded away if it is only a constant, and return its plots."""
    trivial = fit.model == Constant() or not len(fit.estimates)
    fold = st.expander(
        f"The fitted model: {plain(fit.label)}", not trivial, key=f"fit-{trivial}", on_change="rerun"
    )
    if not fold.open and trivial:
        return []
    panels = fit_panels(fit)
    if fold.open:
        with fold, st.grid(2, min_column_width=340, gap="medium") as grid:
            with grid.cell():
                _show_estimates(fit)
                if split:
                    st.caption("These use every row. The split test makes its own from the first half.")
            with grid.cell():
                for panel in panels:
                    charts.show_panel(panel)
    return panels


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
