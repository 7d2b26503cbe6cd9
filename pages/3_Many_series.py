"""One test on many series, adjusted for how many were tried."""

from dataclasses import replace

import streamlit as st

from mdh_core.inference.multiple_testing import ADJUSTMENTS
from mdh_core.inference.options import Options
from mdh_core.studies.screen.analysis import ScreenStudy
from mdh_ui import state
from mdh_ui.controls import choose_settings, restore_settings, widgets
from mdh_ui.frame import page
from mdh_ui.sources import choose_data
from mdh_ui.studies import ABOUT_ADJUSTING, run_and_show
from mdh_ui.takeaway import on_chosen, restore_from_link_or_file


def restore(study: ScreenStudy) -> None:
    """On this page an empty box of draws is what adds them. The command can add to any number."""
    draws = study.all_options["draws"]
    widgets.choices().update(
        {"adjust": study.adjust, state.of_data(f"add to {draws} draws"): study.add_draws}
    )
    if study.add_draws and draws == Options.draws:
        restore_settings(study.settings.with_options(draws=None))


def main() -> None:
    if restored := restore_from_link_or_file(ScreenStudy):
        restore(restored)
    if (chosen := choose_data(mode="many", example="factors")) is None:
        return
    label = "Allow for the number of series by"
    adjust = widgets.select(label, "adjust", ADJUSTMENTS, radio=True, help=ABOUT_ADJUSTING)
    analysis = on_chosen(ScreenStudy(adjust=adjust), chosen)
    if len(analysis.recipe.columns) == 1:
        st.info(
            "This is a single series. In the sidebar, choose more columns, a wider file or several tickers."
        )
    settings = choose_settings(chosen, y=analysis.first_sample(), extras=False, draws="auto")
    draws = settings.options.get("draws")
    add_draws = settings.entry.uses_draws and (
        draws is None or state.in_force(f"add to {draws} draws", False)
    )
    run_and_show(replace(analysis, settings=settings, add_draws=add_draws), chosen)


with page("Many series", "Which of them are predictable? The same test on each, allowing for lucky hits."):
    main()
