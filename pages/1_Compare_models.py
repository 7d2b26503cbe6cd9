"""Several models against several tests."""

from mdh_core.studies.compare.analysis import CompareStudy
from mdh_ui import comparing
from mdh_ui.frame import page
from mdh_ui.sources import choose_data
from mdh_ui.takeaway import restore_from_link_or_file

with page("Compare models", "Which model leaves nothing that the past could still predict?"):
    if study := restore_from_link_or_file(CompareStudy):
        comparing.restore_study(study)
    if chosen := choose_data():
        comparing.show(chosen, comparing.choose_study(chosen))
