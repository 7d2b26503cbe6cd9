"""One test over moving windows."""

import streamlit as st

from mdh_core.present.kinds import RollingStudy
from mdh_core.studies.rolling import usual_step, usual_window
from mdh_ui.controls import choose_settings, widgets
from mdh_ui.frame import page
from mdh_ui.sources import choose_data
from mdh_ui.studies import run_and_show
from mdh_ui.takeaway import on_chosen, restore_from_link_or_file

DRAWS = 399  # the wide verdict needs about 340 to reject on a distant lag alone


def choose_windows(rows: int) -> tuple[int, int]:
    with st.container(horizontal=True):
        about = "Short windows date a change more sharply, and long ones notice weaker patterns."
        window = widgets.number(
            "Rows in a window", "window", usual_window(rows), (2, 10**8), help=about, width=170
        )
        about = "How many rows each window starts after the one before. A smaller step takes longer."
        step = widgets.number("Step", "step", usual_step(rows, window), (1, 10**8), help=about, width=170)
    return window, step


def main() -> None:
    if restored := restore_from_link_or_file(RollingStudy):
        widgets.choices().update(restored.study)
    chosen = choose_data()
    if chosen is None or chosen.prepared is None:
        return
    window, step = choose_windows(len(chosen.prepared.frame))
    settings = choose_settings(chosen, y=chosen.prepared.frame.iloc[:window], draws=DRAWS)
    run_and_show(on_chosen(RollingStudy(settings=settings, window=window, step=step), chosen), chosen)


with page("Over time", "When was the series predictable? The same test, in a window that moves along it."):
    main()
