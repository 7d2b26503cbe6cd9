"""The page's views, which fill in while they run: simulated processes, and the visitor's own series."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any
from uuid import uuid4

import streamlit as st

from mdh_core.studies.power.analysis import MOST_REPLICATIONS, SensitivityStudy
from mdh_core.studies.power.exhibits import option_sentences
from mdh_core.studies.power.figures import name_of
from mdh_core.studies.power.rates import Rates, reporting
from mdh_core.studies.processes import PROCESSES
from mdh_ui.address import keep_address
from mdh_ui.charts import show_panel
from mdh_ui.controls import choose_settings, widgets
from mdh_ui.exhibits import show_table
from mdh_ui.jobs import compute
from mdh_ui.power.choices import choose_study, offer_experiments
from mdh_ui.sources import choose_data, show_data
from mdh_ui.takeaway import offer_downloads, on_chosen
from mdh_ui.text import plain

DRAWS = 199
LONG_SECONDS = 60


def simulated(*, curve: bool) -> None:
    st.markdown(
        "A test's **size** is how often it raises a false alarm. Its **power** is how often it finds a "
        "pattern that is really there. Simulate many series, test each, and count."
    )
    above = st.container()
    study, reasons = choose_study(curve=curve).applicable()
    with above:
        offer_experiments(study)
    if reasons:
        st.warning(
            "\n\n".join(f"**{plain(name_of(test))} is left out.** {why}" for test, why in reasons.items())
        )
    keep_address(study)
    if not study.tests:
        return
    if rates := _run_live((study.kind, repr(study.study)), study, public=True):
        if finding := study.published(rates).finding:
            st.markdown(f"**{plain(finding)}**")
        _show(study, rates)
    with st.expander("What is simulated"):
        for name, parameters in study.processes.items():
            process = PROCESSES[name]
            st.markdown(process.definition(parameters))
            if process.used_in:
                st.caption(f"From {process.used_in}. {process.reading}")
        st.caption("ε and u are independent standard normal shocks.")
        for sentence in option_sentences(study.chosen):
            st.caption(plain(sentence))
    if rates:
        offer_downloads(study, rates)


def own_series() -> None:
    st.subheader("What could this test have found?", anchor=False)
    st.markdown(
        "A large p-value means little if the test could not have seen a pattern anyway. This study makes "
        "series with the length and the calm and stormy spells of yours, plants a pattern of known strength "
        "at lag 1, and counts how often your test finds it."
    )
    chosen = choose_data()
    if chosen is None:
        return
    settings = choose_settings(chosen, extras=False, draws=DRAWS)
    call = settings.bind(chosen.table.frame, chosen.recipe)
    model = call.model.in_words(call.y.shape[1])
    st.caption(plain(f"{call.prepared.description}. {settings.entry.title}; model: {model}."))
    show_data(chosen)
    about = "How many series to simulate at each strength."
    bounds = (20, MOST_REPLICATIONS)
    replications = widgets.number(
        "Replications", "own-replications", 50, bounds, step=50, help=about, width=200
    )
    study = on_chosen(SensitivityStudy(settings=settings, replications=replications), chosen)
    keep_address(study)
    if obstacle := study.obstacle():
        st.info(obstacle)
        return
    if settings.model != "constant":
        st.caption(
            "The model is fitted to each series, so a pattern that it can describe is absorbed, not found."
        )
    if study.seconds() > LONG_SECONDS and settings.test != "mddm_test":
        st.caption(
            "The curves fill in as it runs, and you can stop at any time. The MDDM test is much quicker."
        )
    if found := _run_live((study.kind, call.prepared.digest, repr(settings), replications), study):
        st.markdown("\n".join(f"- **{subject}**{rest}" for subject, rest in found.findings))
        _show(study, found)
        offer_downloads(study, found)


def _run_live(key: Hashable, study: Any, *, public: bool = False) -> Any:
    """None until the study is complete."""

    def preview(rates: Rates) -> None:
        st.markdown(f"**{rates.progress}**" if rates.progress else "")
        _show_panels(study, rates, uuid4().hex)  # one run draws many previews, some alike

    work = partial(reporting, study.start)
    return compute(key, work, label="Simulating", seconds=study.seconds(), public=public, preview=preview)


def _show(study: Any, rates: Rates) -> None:
    _show_panels(study, rates, "final")
    with st.expander("The numbers"):
        for table in study.tables(rates):
            show_table(replace(table, finding=""), titled=False)


def _show_panels(study: Any, rates: Rates, key: str) -> None:
    panels = study.panels(rates)
    across = min(2, len(panels))
    for first in range(0, len(panels), across):
        for column, panel in zip(st.columns(across, gap="medium"), panels[first:], strict=False):
            with column:
                show_panel(panel, key=f"{key} {panel.title}")
    st.caption("Whiskers and shading are 95% Monte Carlo intervals: more replications narrow them.")
    for note in rates.notes:
        st.warning(plain(note))
