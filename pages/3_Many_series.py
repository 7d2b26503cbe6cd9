"""One test on many series, adjusted for how many were tried."""

from dataclasses import replace

import streamlit as st

from mdh_core.inference.multiple_testing import ADJUSTMENTS
from mdh_core.studies.kinds import ScreenStudy
from mdh_ui.controls import choose_settings, widgets
from mdh_ui.frame import page
from mdh_ui.many import ABOUT_ADJUSTING
from mdh_ui.sources import choose_data
from mdh_ui.studies import run_and_show
from mdh_ui.takeaway import on_chosen, restore_from_link_or_file


def main() -> None:
    if restored := restore_from_link_or_file(ScreenStudy):
        widgets.choices().update(restored.study)
    if (chosen := choose_data(mode="many", example="factors")) is None:
        return
    label = "Allow for the number of series by"
    adjust = widgets.select(label, "adjust", ADJUSTMENTS, radio=True, help=ABOUT_ADJUSTING)
    analysis = on_chosen(ScreenStudy(adjust=adjust), chosen)
    if len(analysis.recipe.columns) == 1:
        st.info(
            "This is a single series. In the sidebar, choose more columns, a wider file or several tickers."
        )
    settings = choose_settings(chosen, y=analysis.first_sample(), extras=False)
    run_and_show(replace(analysis, settings=settings), chosen)


with page("Many series", "Which of them are predictable? The same test on each, allowing for lucky hits."):
    main()
