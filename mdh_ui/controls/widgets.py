"""Widgets whose values outlive them.

Streamlit forgets a widget that is not drawn, and resets one whose choices change. So the choices live in
`mdh_ui.state`, and survive a change of page, an error and a spell of being hidden; a widget only shows them.
"""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import pandas as pd
import streamlit as st

from mdh_ui import address
from mdh_ui.state import choices as choices
from mdh_ui.state import choose, held, in_force

_ANY_DAY = (
    dt.date(1000, 1, 1),
    dt.date(2999, 12, 31),
)  # Streamlit shows a date beyond its bounds, and drops it
_place = ContextVar("place", default="choice")


@contextmanager
def repeated(place: str) -> Iterator[None]:
    """Draw choices that the page shows elsewhere too."""
    token = _place.set(place)
    try:
        yield
    finally:
        _place.reset(token)


def select(
    label: str, key: str, labels: Mapping[Any, str], *, default: Any = None, radio: bool = False, **more: Any
) -> Any:
    """One of the keys of `labels`. A choice that is not on offer gives way, and returns when it is again."""
    offered = list(labels)
    value = next(v for v in (in_force(key, default), default, offered[0]) if v in offered)
    # Streamlit reads None as "nothing chosen", so the widget is given the labels themselves.
    shown = [labels[choice] for choice in offered]
    kept = _kept(key, labels[value], lambda text: offered[shown.index(text)] if text in shown else value)
    if radio:
        st.radio(label, shown, shown.index(labels[value]), horizontal=True, **kept, **more)
    else:
        st.selectbox(label, shown, shown.index(labels[value]), **kept, **more)
    return value


def topic(label: str, key: str, labels: Mapping[str, str]) -> str:
    """A row of pills for a page that has no analysis. The choice is the page's address."""
    if wanted := (address.arrival() or {}).get(key):
        choose(key, next((name for name, text in labels.items() if wanted[-1] in (name, text)), None))
    value = next(v for v in (in_force(key), *labels) if v in labels)
    address.write({key: [value]})
    kept = _kept(key, value)
    st.session_state.setdefault(kept["key"], value)
    st.pills(
        label,
        list(labels),
        required=True,
        format_func=labels.__getitem__,
        label_visibility="collapsed",
        wrap=True,
        **kept,
    )
    return value


def several(
    label: str, key: str, labels: Mapping[Any, str], *, default: Sequence[Any] = (), **more: Any
) -> tuple[Any, ...]:
    value = [choice for choice in in_force(key, default) if choice in labels]
    st.multiselect(label, list(labels), value, format_func=labels.__getitem__, **_kept(key, value), **more)
    return tuple(value)


def columns(label: str, key: str, names: Sequence[str], help: str) -> tuple[str, ...]:
    return several(label, key, {name: name for name in names}, help=help, placeholder="None")


def number(
    label: str, key: str, default: Any, bounds: tuple[float, float], *, whole: bool = True, **more: Any
) -> Any:
    """A default of None allows an empty box. The bounds stretch to hold a value from a saved analysis."""
    kind = int if whole else float
    value = in_force(key, default)
    value = default if value is None else value
    low, high = bounds if value is None else (min(bounds[0], value), max(bounds[1], value))
    shown = None if value is None else kind(value)
    kept = _kept(key, shown)
    if default is None:  # only a box that starts empty can be emptied
        st.session_state.setdefault(kept["key"], shown)
        shown = None
    st.number_input(label, kind(low), kind(high), shown, format="%d" if whole else "%g", **kept, **more)
    return value


def slider(label: str, key: str, default: Any, bounds: tuple[Any, Any], **more: Any) -> Any:
    value = type(default)(in_force(key, default))
    kept = _kept(key, value)
    st.session_state.setdefault(kept["key"], value)
    st.slider(label, min(bounds[0], value), max(bounds[1], value), format="%g", **kept, **more)
    return value


def day(label: str, key: str, default: str | None = None, **more: Any) -> str | None:
    """ISO text or None. A restored value keeps its time of day until the user picks another date."""
    value = in_force(key, default)
    stamp = pd.to_datetime(str(value), errors="coerce")
    shown = None if pd.isna(stamp) else stamp.date()
    kept = _kept(key, shown, lambda picked: picked.isoformat() if picked else None)
    st.session_state.setdefault(kept["key"], shown)
    low, high = min(_ANY_DAY[0], shown or _ANY_DAY[0]), max(_ANY_DAY[1], shown or _ANY_DAY[1])
    st.date_input(label, None, low, high, format="YYYY-MM-DD", **kept, **more)
    return value


def flag(label: str, key: str, default: bool, **more: Any) -> bool:
    value = bool(in_force(key, default))
    st.toggle(label, value, **_kept(key, value), **more)
    return value


def text(label: str, key: str, default: str = "", **more: Any) -> str:
    value = in_force(key, default)
    st.text_input(label, value, **_kept(key, value), **more)
    return value


def _kept(key: str, shown: Any, read: Callable[[Any], Any] = lambda value: value) -> dict[str, Any]:
    widget, seen = f"{_place.get()}-{key}", held().setdefault("widgets-seen", {})

    def keep() -> None:
        seen[widget] = st.session_state[widget]
        choose(key, read(seen[widget]))

    if (there := st.session_state.get(widget, shown)) != shown:
        if there != seen.get(widget, there):  # the visitor changed it, and their next click cut `keep` short
            keep()
            st.rerun()
        st.session_state[widget] = shown
    seen[widget] = shown
    return {"key": widget, "on_change": keep}
