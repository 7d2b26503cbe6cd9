"""Showing a study of rejection rates while it runs, and when it is done."""

from collections.abc import Callable, Generator, Hashable
from contextlib import closing
from typing import TypeVar
from uuid import uuid4

import streamlit as st

from mdh_core.figures import Panel
from mdh_core.studies.power.rates import Rates
from mdh_core.studies.power.tables import rates_table
from mdh_ui.charts import show_panel
from mdh_ui.jobs import Progress, compute
from mdh_ui.text import plain

Study = TypeVar("Study", bound=Rates)

_PERCENT = {"rate": "Rate", "low": "95% from", "high": "95% to", "r_squared": "Variance explained"}
_HEADINGS = {"n": "Rows", "martingale": "Martingale difference"}


def run_live(
    key: Hashable,
    start: Callable[..., Generator[Study, None, None]],
    panels: Callable[[Study], list[Panel]],
    *,
    seconds: float,
    public: bool = False,
) -> Study | None:
    """Run `start(progress=...)`, drawing its panels as they fill in. None until the study is complete."""

    def work(progress: Progress) -> Study:
        with closing(start(progress=progress)) as updates:
            for rates in updates:
                progress(rates.fraction_done, rates)
        return rates

    def preview(rates: Study) -> None:
        show_panels(rates, panels(rates), key=uuid4().hex)  # one run draws many previews, some alike

    return compute(key, work, label="Simulating", seconds=seconds, public=public, preview=preview)


def show_panels(rates: Rates, panels: list[Panel], *, key: str = "final") -> None:
    across = min(2, len(panels))
    for first in range(0, len(panels), across):
        for column, panel in zip(st.columns(across, gap="medium"), panels[first:], strict=False):
            with column:
                show_panel(panel, key=f"{key} {panel.title}")
    done = int((rates.table["replications"] + rates.table["failed"]).min())
    st.caption(
        f"{'So far, from' if rates.fraction_done < 1 else 'From'} {done:,} simulated series for each rate. "
        "Whiskers and shading are 95% Monte Carlo intervals: more replications narrow them."
    )
    for note in rates.notes:
        st.warning(plain(note))


def show_table(rates: Rates) -> None:
    table = rates_table(rates)
    headings = {name: _HEADINGS.get(name, name.capitalize()) for name in table}
    percents = {
        name: st.column_config.NumberColumn(label, format="percent") for name, label in _PERCENT.items()
    }
    with st.expander("The numbers"):
        st.dataframe(table, hide_index=True, column_config=headings | percents)
