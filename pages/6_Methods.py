"""Which test to use when, and what each one computes."""

import streamlit as st

from mdh_core.inference.catalogue import TESTS
from mdh_core.report import methods
from mdh_ui.controls import widgets
from mdh_ui.frame import page

READING_WIDTH = 860
FIT_A_PHONE = """<style>
.st-key-reading :is(.katex-display, table) { display: block; overflow: auto hidden; }
@media (max-width: 640px) { .st-key-reading :is(.katex-display, table) { font-size: 0.78rem; } }
</style>"""


def each_test() -> None:
    name = widgets.select("Test", "method", {name: entry.title for name, entry in TESTS.items()})
    st.markdown(methods.describe(TESTS[name]), anchors=False)
    with st.expander("BibTeX"):
        st.code("\n\n".join(work.bibtex for work in TESTS[name].references), language=None, wrap_lines=True)
    with st.expander("Notation"):
        st.markdown(methods.notation())


with page("Methods", "Which test to use when, and exactly what each one computes."):
    topic = widgets.topic("Topic", "topic", methods.TOPICS)
    with st.container(width=READING_WIDTH, key="reading"):
        st.html(FIT_A_PHONE)
        if topic == "tests":
            each_test()
        else:
            st.markdown(methods.topic(topic), anchors=False)
        if topic == "references":
            st.download_button("Download as BibTeX", methods.bibliography(), "mdh-lab.bib", on_click="ignore")
