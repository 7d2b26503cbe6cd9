"""The diagnostic plots. Each has its place from the start, and the quick ones are drawn first."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from mdh_core.errors import InputError
from mdh_core.inference.profiles import LagProfile
from mdh_core.inference.result import Result
from mdh_core.present.figures import Panel, draws_panel, lag_pvalue_panel, panel
from mdh_core.present.figures.profiles import BANDS
from mdh_ui import charts
from mdh_ui.analysis.work import Work
from mdh_ui.controls import widgets
from mdh_ui.frame import plain_errors
from mdh_ui.text import plain

_PROFILES = ("amdcf", "adcf", "acf")
_QUICKEST_FIRST = ("amdcf", "acf", "bootstrap", "by_lag", "spectrum", "adcf")


class Plots:
    """After `show`, `panels` and `profiles` hold what could be drawn."""

    def __init__(self, work: Work, result: Result) -> None:
        self._work, self._result = work, result
        self._drawn: dict[str, Panel | None] = {}
        self.profiles: dict[str, LagProfile] = {}

    @property
    def panels(self) -> list[Panel]:
        return [drawn for drawn in self._drawn.values() if drawn]

    def show(self) -> None:
        one_column = self._work.call.y.shape[1] == 1
        st.subheader("Where is the dependence?", anchor=False)
        st.caption(BANDS)
        if one_column:
            cells = _cells(_PROFILES, 250) | _cells(["spectrum"], 290)
        else:  # each is a grid of its own, and needs the whole width
            cells = dict(zip(_PROFILES, st.tabs([name.upper() for name in _PROFILES]), strict=True))
        st.subheader("How firm is the p-value?", anchor=False)
        cells |= _cells(["bootstrap", "by_lag"], 340)

        self._drawn = dict.fromkeys(cells)
        for name in _QUICKEST_FIRST:
            if name in cells:
                with cells[name], plain_errors():
                    try:
                        self._drawn[name] = self._draw(name)
                    except InputError as error:  # the test itself is fine, so this is no cause for alarm
                        st.caption(f"**This plot is left out.** {plain(error)}")

    def _draw(self, name: str) -> Panel | None:
        if name == "bootstrap":
            return _draw_bootstrap(self._result)
        if name == "by_lag":
            pvalues, shared = self._work.by_lag(), self._work.shared
            return (
                None
                if pvalues is None
                else charts.draw(lag_pvalue_panel, pvalues, shared["alpha"], shared["draws"])
            )
        profile = self._work.spectrum() if name == "spectrum" else self._work.profile(name)
        if isinstance(profile, LagProfile):
            self.profiles[name] = profile
        return None if profile is None else charts.draw(panel, profile)


def _draw_bootstrap(result: Result) -> Panel:
    parts = {part.title: part for part in (result, *getattr(result, "results", ()))}
    drawn = charts.draw(draws_panel, parts.get(widgets.choices().get("shown-draws", ""), result))
    if len(parts) > 1:
        widgets.select("Show the draws of", "shown-draws", {title: title for title in parts})
    return drawn


def _cells(names: Sequence[str], narrowest: int) -> dict[str, Any]:
    grid = st.grid(len(names), min_column_width=narrowest, gap="medium")
    return {name: grid.cell() for name in names}
