"""The buttons that the browser serves by itself: copying a table, and saving a plot."""

import json
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from typing import Any
from urllib.parse import quote

import streamlit as st

from mdh_core.report.clipboard import for_clipboard
from mdh_core.report.readable import Exhibit

_SCRIPT = "\n".join(
    files(package).joinpath(name).read_text(encoding="utf-8")
    for package, name in (("mdh_core.report", "image.js"), ("mdh_ui.takeaway", "takeaway.js"))
)


def copy_buttons(exhibits: Sequence[Exhibit]) -> None:
    buttons = (
        f'<button type="button" data-clipboard="{_packed(for_clipboard(exhibit))}" '
        f'title="Paste it into Word or Excel">Copy {escape(exhibit.heading.removesuffix("."))}</button>'
        for exhibit in exhibits
    )
    _with_script(f'<div class="in-browser">{"".join(buttons)}<span role="status"></span></div>')


def plot_saver(subject: str, stem: str, *, hidden: bool = False) -> None:
    """Also tells each chart's own image button what the page is about."""
    classes = "plot-saver page-script" if hidden else "plot-saver in-browser"
    _with_script(
        f'<div class="{classes}" data-about="{_packed({"subject": subject, "stem": stem})}">'
        '<select aria-label="Plot to save"></select>'
        '<button type="button" data-format="svg">SVG</button>'
        '<button type="button" data-format="png">PNG</button></div>'
    )


def _with_script(html: str) -> None:
    once = f"if (!window.takeawayReady) {{ window.takeawayReady = true;\n{_SCRIPT}}}"
    st.html(f"{html}<script>{once}</script>", unsafe_allow_javascript=True)


def _packed(value: Any) -> str:
    """Streamlit's sanitiser drops an attribute that looks like markup."""
    return quote(json.dumps(value, ensure_ascii=False), safe=" :;,=/()")
