"""One test over moving windows."""

from dataclasses import replace

import streamlit as st

from mdh_core.studies.kinds import RollingStudy
from mdh_core.studies.rolling.windows import joint_step, usual_window
from mdh_ui.controls import choose_settings, restore_settings, widgets
from mdh_ui.frame import page
from mdh_ui.sources import choose_data
from mdh_ui.studies import run_and_show
from mdh_ui.takeaway import on_chosen, restore_from_link_or_file

DRAWS = 399  # the wide verdict needs about 340 to reject on a distant lag alone


def choose_windows(rows: int) -> tuple[int, int, bool]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        about = "Short windows date a change more sharply, and long ones notice weaker patterns."
        window = widgets.number(
            "Rows in a window", "window", usual_window(rows), (2, 10**8), help=about, width=170
        )
        about = "How many rows each window starts after the one before. A smaller step takes longer."
        step = widgets.number("Step", "step", joint_step(rows, window), (1, 10**8), help=about, width=170)
        about = (
            "Among many windows, some reject by luck. This allows for having looked at them all. It needs "
            "more bootstrap draws, and takes enough unless you set their number."
        )
        joint = widgets.flag(RollingStudy.labels["joint"], "joint", True, help=about)
    return window, step, joint


def restore(study: RollingStudy) -> None:
    widgets.choices().update(study.study, joint=study.joint)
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
    window, step, joint = choose_windows(len(chosen.prepared.frame))
    settings = choose_settings(
        chosen, y=chosen.prepared.frame.iloc[:window], draws="auto" if joint else DRAWS
    )
    study = on_chosen(RollingStudy(settings=settings, window=window, step=step, joint=joint), chosen)
    run_and_show(study.with_enough_draws(), chosen)


with page("Over time", "Was there any time when the series was predictable? One test, in a moving window."):
    main()
