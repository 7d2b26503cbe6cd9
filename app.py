"""The first page: test one series."""

from mdh_ui import analysis
from mdh_ui.frame import page
from mdh_ui.sources import choose_data
from mdh_ui.takeaway import restore_from_link_or_file

with page(
    "Test a series",
    "Does the past help to predict the next value? A test of the martingale difference hypothesis.",
):
    if restored := restore_from_link_or_file(*analysis.KINDS):
        analysis.restore(restored)
    if chosen := choose_data():
        analysis.show(chosen)
