"""What every page shares: its title, the links to the others, and failures shown plainly."""

import json
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.errors import StreamlitPageNotFoundError

from mdh_core.errors import InputError
from mdh_ui import jobs
from mdh_ui.address import slug
from mdh_ui.state import visit
from mdh_ui.text import plain

FIRST_PAGE = "Test a series"
_QUESTIONS = {  # in the order of the links, which any other script in pages/ joins at the end
    FIRST_PAGE: "Is it predictable?",
    "Compare models": "Which model fits?",
    "Over time": "When was it?",
    "Many series": "Which ones are?",
    "Efficiency study": "Are markets efficient?",
    "Classroom": "How do tests work?",
    "Size and power": "Can I trust a test?",
    "Methods": "The formulas",
}
_HERE = Path(__file__).parent
# As text, because Streamlit refuses a path on a network drive.
_SCRIPT, _STYLE, _ICON = (
    (_HERE / name).read_text(encoding="utf-8") for name in ("page.js", "style.css", "icon.svg")
)

_log = logging.getLogger(__name__)


@contextmanager
def page(title: str, purpose: str) -> Iterator[None]:
    """Wrap the whole of a page's script. A link can open any page first, so each sets itself up."""
    with jobs.page_run():
        now = visit()
        if now.page != title:
            now.page, now.case = title, None
            now.held.pop("addressed", None)
        _show_head(title, purpose)
        with plain_errors():
            yield


def pages() -> dict[str, str]:
    """The script of each page by its title, which is its file's name less the number in front."""
    folder = Path(sys.modules["__main__"].__file__ or "").parent  # Streamlit runs a page as __main__
    scripts = sorted((folder if folder.name == "pages" else folder / "pages").glob("[0-9]*_*.py"))
    found = {script.stem.partition("_")[2].replace("_", " "): f"pages/{script.name}" for script in scripts}
    found[FIRST_PAGE] = "app.py"
    return {title: found[title] for title in (*_QUESTIONS, *found) if title in found}


def _show_head(title: str, purpose: str) -> None:
    st.set_page_config(
        page_title=f"{title} · MDH Lab",
        page_icon=_ICON,
        layout="wide",
        initial_sidebar_state=340,
    )
    st.html(f"<style>{_STYLE}</style>")
    scripts = pages()
    with st.container(horizontal=True, gap="xxsmall", key="navigation"):
        for label, script in scripts.items():
            with suppress(StreamlitPageNotFoundError):  # a page run on its own has no neighbours
                st.page_link(script, label=f"{label} :small[{_QUESTIONS.get(label, '')}]")
        st.html(
            f'<span class="page-script"></span><script>if (!window.pageReady) {{ window.pageReady = true;\n'
            f"const PAGES = {json.dumps(list(map(slug, scripts)))};\n{_SCRIPT}}}</script>",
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
