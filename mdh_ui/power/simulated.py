"""Rejection rates and power curves on simulated processes."""

from dataclasses import replace

import streamlit as st

from mdh_core.studies.kinds import PowerStudy
from mdh_core.studies.power.tables import definition, name_of
from mdh_core.studies.processes import PROCESSES
from mdh_ui.address import keep_address
from mdh_ui.power.choices import choose_study
from mdh_ui.power.running import run_live, show_panels, show_table
from mdh_ui.takeaway import offer_downloads


def simulated(*, curve: bool) -> None:
    st.markdown(
        "A test's **size** is how often it raises a false alarm. Its **power** is how often it finds a "
        "pattern that is really there. Simulate many series, test each, and count."
    )
    study = _applicable(choose_study(curve=curve))
    keep_address(study)
    if not study.tests:
        return
    rates = run_live(
        (study.kind, repr(study.study)), study.start, study.panels, seconds=study.seconds(), public=True
    )
    if rates:
        show_panels(rates, study.panels(rates))
        show_table(rates)
    _describe(study)
    if rates:
        offer_downloads(study, rates)


def _applicable(study: PowerStudy) -> PowerStudy:
    obstacles = study.obstacles()
    if obstacles:
        st.warning("\n\n".join(f"**{name_of(test)} is left out.** {why}" for test, why in obstacles.items()))
    return replace(study, tests=tuple(test for test in study.tests if test not in obstacles))


def _describe(study: PowerStudy) -> None:
    with st.expander("What is simulated"):
        for name, parameters in study.processes.items():
            process = PROCESSES[name]
            st.markdown(definition(name, parameters))
            if process.used_in:
                st.caption(f"From {process.used_in}. {process.reading}")
        st.caption("ε and u are independent standard normal shocks.")
