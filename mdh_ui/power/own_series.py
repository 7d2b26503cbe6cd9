"""What could this test have found in the visitor's own series?"""

import streamlit as st

from mdh_core.studies.kinds import SensitivityStudy
from mdh_ui.address import keep_address
from mdh_ui.controls import choose_settings, widgets
from mdh_ui.power.running import run_live, show_panels, show_table
from mdh_ui.sources import choose_data, show_data
from mdh_ui.takeaway import offer_downloads, on_chosen
from mdh_ui.text import plain

DRAWS = 199
LONG_SECONDS = 60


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
    replications = widgets.number(
        "Replications", "own-replications", 50, (20, 5000), step=50, help=about, width=200
    )
    study = on_chosen(SensitivityStudy(settings=settings, replications=replications), chosen)
    keep_address(study)
    if obstacle := study.obstacle():
        st.info(obstacle)
        return
    seconds = study.seconds()
    if settings.model != "constant":
        st.caption(
            "The model is fitted to each series, so a pattern that it can describe is absorbed, not found."
        )
    if seconds > LONG_SECONDS and settings.test != "mddm_test":
        st.caption(
            "The curves fill in as it runs, and you can stop at any time. The MDDM test is much quicker."
        )
    key = (study.kind, call.prepared.digest, repr(settings), replications)
    if found := run_live(key, study.start, study.panels, seconds=seconds):
        st.markdown("\n".join(f"- **{subject}**{rest}" for subject, rest in found.findings))
        show_panels(found, study.panels(found))
        show_table(found)
        offer_downloads(study, found)
