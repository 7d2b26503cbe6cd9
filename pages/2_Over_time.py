"""One test over moving windows."""

from dataclasses import replace
from typing import Any

import streamlit as st

from mdh_core.studies.rolling.analysis import RollingStudy
from mdh_core.studies.rolling.windows import joint_step, usual_window
from mdh_ui import state
from mdh_ui.controls import choose_settings, restore_settings, widgets
from mdh_ui.frame import page
from mdh_ui.sources import choose_data
from mdh_ui.studies import run_and_show
from mdh_ui.takeaway import on_chosen, restore_from_link_or_file

DRAWS = 399  # for windows that are judged one at a time


def choose_windows(rows: int) -> dict[str, Any]:
    """An empty step covers every row. A step of the visitor's own is taken as it is."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        about = "Short windows date a change more sharply, and long ones notice weaker patterns."
        window = widgets.number(
            "Rows in a window", state.of_data("window"), usual_window(rows), (2, 10**8), help=about, width=170
        )
        about = (
            "How many rows each window starts after the one before. A smaller step takes longer. If it is "
            "left empty, the windows cover every row."
        )
        usual = state.in_force(_given_step(window), joint_step(rows, window))
        step = widgets.number(
            "Step",
            state.of_data("step"),
            None,
            (1, 10**8),
            placeholder=f"Auto: {usual:,}",
            help=about,
            width=170,
        )
        about = (
            "Among many windows, some reject by luck. This allows for having looked at them all. It needs "
            "more bootstrap draws, and takes enough unless you set their number."
        )
        joint = widgets.flag(RollingStudy.labels["joint"], "joint", True, help=about)
    return {"window": window, "step": step or usual, "to_end": step is None, "joint": joint}


def _given_step(window: int) -> str:
    """The key of an automatic step that came with a link or a file, as from the command."""
    return f"automatic step for {window}"


def restore(study: RollingStudy) -> None:
    own = {"window": study.window, "step": None if study.to_end else study.step}
    if study.to_end:
        own[_given_step(study.window)] = study.step
    widgets.choices().update({state.of_data(key): value for key, value in own.items()}, joint=study.joint)
    if study.shares_draws and not study.frame.empty:  # a link brings no table, and keeps its draws
        left_open = replace(study, settings=study.settings.with_options(draws=None))
        if left_open.with_enough_draws().all_options == study.all_options:
            restore_settings(left_open.settings)  # so that the draws go on following the windows


def main() -> None:
    if restored := restore_from_link_or_file(RollingStudy):
        restore(restored)
    chosen = choose_data(example="sp500")
    if chosen is None or chosen.prepared is None:
        return
    windows = choose_windows(len(chosen.prepared.frame))
    first = chosen.prepared.frame.iloc[: windows["window"]]
    settings = choose_settings(chosen, y=first, draws="auto" if windows["joint"] else DRAWS)
    run_and_show(on_chosen(RollingStudy(settings=settings, **windows), chosen).with_enough_draws(), chosen)


with page("Over time", "Was there any time when the series was predictable? One test, in a moving window."):
    main()
