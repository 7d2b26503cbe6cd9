"""What every page shares: its title, the links to the others, and failures shown plainly."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.errors import StreamlitPageNotFoundError

from mdh_core.errors import InputError
from mdh_ui import jobs
from mdh_ui.jobs.sleeping import bound_sleeping_sessions
from mdh_ui.jobs.turn import turn
from mdh_ui.text import plain

PAGES = {
    "Test a series": "app.py",
    "Compare models": "pages/1_Compare_models.py",
    "Over time": "pages/2_Over_time.py",
    "Many series": "pages/3_Many_series.py",
    "Efficiency study": "pages/7_Efficiency_study.py",
    "Classroom": "pages/4_Classroom.py",
    "Size and power": "pages/5_Size_and_power.py",
    "Methods": "pages/6_Methods.py",
}
_QUESTIONS = {
    "Test a series": "Is it predictable?",
    "Compare models": "Which model fits?",
    "Over time": "When was it?",
    "Many series": "Which ones are?",
    "Efficiency study": "Are markets efficient?",
    "Classroom": "How do tests work?",
    "Size and power": "Can I trust a test?",
    "Methods": "The formulas",
}
_HERE = Path(__file__).parent
_SCRIPT = (_HERE / "page.js").read_text(encoding="utf-8")

_log = logging.getLogger(__name__)


@contextmanager
def page(title: str, purpose: str) -> Iterator[None]:
    """Wrap the whole of a page's script. A link can open any page first, so each sets itself up."""
    bound_sleeping_sessions()
    with turn.taken():
        _show_head(title, purpose)
        with plain_errors():
            yield
    jobs.stop_running()


def _show_head(title: str, purpose: str) -> None:
    st.set_page_config(
        page_title=f"{title} · MDH Lab",
        page_icon=_HERE / "icon.svg",
        layout="wide",
        initial_sidebar_state=340,
    )
    st.html(_HERE / "style.css")
    with st.container(horizontal=True, gap="xxsmall", key="navigation"):
        for label, script in PAGES.items():
            with suppress(StreamlitPageNotFoundError):  # a page run on its own has no neighbours
                st.page_link(script, label=f"{label} :small[{_QUESTIONS.get(label, '')}]")
        st.html(
            f'<span class="page-script"></span><script>if (!window.pageReady) {{ window.pageReady = true;\n'
            f"{_SCRIPT}}}</script>",
            unsafe_allow_javascript=True,
        )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="small", key="title"):
        st.title(title, anchor=False, width="content")
        st.caption(purpose, width="content")


def answer_box(*, rejected: bool) -> DeltaGenerator:
    """Orange if the answer is a rejection. Its heading is read out to screen readers."""
    return st.container(border=True, gap="xsmall", key="answer-rejected" if rejected else "answer")


@contextmanager
def plain_errors() -> Iterator[None]:
    """Show a failure as a message in place, and carry on with the rest of the page."""
    try:
        yield
    except InputError as error:
        st.error(plain(error), icon=":material/error:")
    except MemoryError:
        st.error("There is not enough memory for this. Choose fewer rows, columns or draws.")
    except Exception:
        _log.exception("A page failed")
        st.error(
            "Something went wrong inside MDH Lab. Your choices are kept: try another setting. "
            "The details are in the server's log.",
            icon=":material/bug_report:",
        )
