"""The fitted model: its equation, estimates and residuals."""

import re
from dataclasses import replace

import streamlit as st

from mdh_core.figures import fit_panels
from mdh_core.inference.result import Result
from mdh_core.models import Fit
from mdh_core.models.notation import LEGEND
from mdh_core.studies.single.tables import estimates_table
from mdh_ui import charts
from mdh_ui.analysis.work import Work
from mdh_ui.exhibits import show_table
from mdh_ui.text import plain

_MOST_EQUATIONS = 12
_AS_LATEX = {
    r"(?<=\d) (?=[a-z]+\d*[([])": r" \\, ",
    r"(?<=\d)e\+?(-?)0*(\d+)": r" \\times 10^{\1\2}",
    r"\b([a-z]+)(\d+)\((t[^)]*)\)": r"\1_{\2,\3}",
    r"\b([a-z]+)\((t[^)]*)\)": r"\1_{\2}",
    r"\b(sigma|psi|ln|min)(?![a-z])": r"\\\1",
    r"sqrt (\S+)": r"\\sqrt{\1}",
    r"mean": r"\\operatorname{mean}",
    r" if ": r" \\quad \\text{if } ",
    r"<=": r"\\le",
    r"\.\.\.": r"\\dots",
}


def show_fit(_: Work, result: Result) -> None:
    fit = result.fit
    st.subheader(f"The fitted model: {plain(fit.label)}", anchor=False)
    _show_equation(fit)
    grid = st.grid(2, min_column_width=340, gap="medium")
    with grid.cell():
        _show_estimates(fit)
    with grid.cell():
        for panel in fit_panels(fit):
            charts.show_panel(panel)


def as_latex(equation: str) -> str:
    for pattern, replacement in _AS_LATEX.items():
        equation = re.sub(pattern, replacement, equation)
    return equation


def _show_equation(fit: Fit) -> None:
    """Inline maths wraps where a displayed formula would scroll. Only the legend holds users' text."""
    formulas, _, legend = fit.equation.partition(f"\n{LEGEND}")
    if lines := formulas.splitlines():
        with st.container(border=True, height=360 if len(lines) > _MOST_EQUATIONS else "content"):
            st.markdown("\n\n".join(f"${as_latex(line)}$" for line in lines))
            if legend:
                st.caption(plain(LEGEND + legend))


def _show_estimates(fit: Fit) -> None:
    if not fit.names:
        st.caption("This model has nothing to estimate.")
        return
    rows = "the first half of the rows" if fit.split else f"{fit.nobs:,} rows"
    about = f"From {rows}. The standard errors are robust: they allow for a changing variance."
    show_table(replace(estimates_table(fit), notes=(about, *fit.notes)), titled=False)
