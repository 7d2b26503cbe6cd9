"""Several markets and periods in one step, with the tables that a thesis prints."""

from mdh_core.studies.efficiency.analysis import EfficiencyStudy
from mdh_ui.efficiency import choose_study, restore_study, show
from mdh_ui.frame import page
from mdh_ui.sources import choose_data
from mdh_ui.takeaway import restore_from_link_or_file

with page(EfficiencyStudy.page, "Are these markets efficient, and did that change? The tables of a thesis."):
    if restored := restore_from_link_or_file(EfficiencyStudy):
        restore_study(restored)
    if chosen := choose_data(mode="many", example="markets"):
        show(choose_study(chosen), chosen)
