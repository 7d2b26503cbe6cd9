"""How every figure goes on a page."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import streamlit as st

from mdh_ui.text import plain

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from mdh_core.figures import Panel

_STRIP_HEIGHT = 120  # a lower plot is there to save room, so its title and caption share a line
_CONFIG = {
    "displaylogo": False,
    "modeBarButtons": [["toImage", "resetScale2d"]],
    "toImageButtonOptions": {"format": "svg", "filename": "mdh-lab-figure"},
}


def show(figure: "Figure", caption: str, *, title: str = "", **more: Any) -> Any:
    """Draw `figure` over one line on how to read it.

    `title` and `caption` are Markdown. `more` goes to `st.plotly_chart`, whose value is returned.
    """
    with st.container(gap="xxsmall"):
        if title and 0 < (figure.layout.height or 0) < _STRIP_HEIGHT:
            st.markdown(f"**{title}** &ensp; :small[{caption}]")
            caption = ""
        elif title:
            st.markdown(f"**{title}**")
        if title:
            figure.layout.meta = {"name": title}  # what the downloads call it
        if "Mobi" in st.context.headers.get("User-Agent", ""):
            figure.layout.dragmode = False  # a swipe should scroll the page
        event = st.plotly_chart(figure, config=_CONFIG, alt=title or caption or None, **more)
        if caption:
            st.caption(caption)
    return event


def show_panel(panel: "Panel", **more: Any) -> Any:
    """`show` for a panel, whose words are plain text."""
    return show(panel.figure, plain(panel.caption), title=plain(panel.title), **more)


def draw(make: Callable[..., "Panel"], *arguments: Any) -> "Panel":
    """Build a panel, show it and return it."""
    show_panel(panel := make(*arguments))
    return panel
