"""How often the tests raise false alarms, and how often they find a real pattern."""

from mdh_core.studies.power.analysis import PowerStudy, SensitivityStudy
from mdh_ui.controls import widgets
from mdh_ui.frame import page, plain_errors
from mdh_ui.power.choices import VIEWS, restore_study
from mdh_ui.power.views import own_series, simulated
from mdh_ui.takeaway import restore_from_link_or_file

with page("Size and power", "How often a test raises a false alarm, and how often it finds a real pattern."):
    with plain_errors():
        study = restore_from_link_or_file(SensitivityStudy, PowerStudy)
        if isinstance(study, PowerStudy):
            restore_study(study)
        elif isinstance(study, SensitivityStudy):
            widgets.choices().update({"power-view": "own", "own-replications": study.replications})
    view = widgets.select("Study", "power-view", VIEWS, radio=True, label_visibility="collapsed")
    if view == "own":
        own_series()
    else:
        simulated(curve=view == "curve")
