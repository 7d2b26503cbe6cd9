"""The address bar, which is always the link to what the page shows.

Whatever we write there begins with the name of its page. `page.js` takes that off, and so keeps each query in
the history entry of its own page. Streamlit sends our text back with every click, which tells an echo,
perhaps of a moment ago, from an address that the visitor came by: a link, a reload, Back or Forward.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qs

import streamlit as st

from mdh_core.data.source import Source
from mdh_core.report import links
from mdh_core.studies.analysis import Analysis
from mdh_ui.state import held, visit

PAGE, OPENED_FROM = "page", "opened_from"
Query = dict[str, list[str]]


def slug(title: str) -> str:
    return title.replace(" ", "_")


def arrival() -> Query | None:
    """The query that the visitor has just come by, once."""
    query, here = _current(), slug(visit().page)
    if _mark(query) in held().get("written", ()):
        held().pop("arrival", None)
        return None
    if query.pop(PAGE, [here]) != [here] or held().get("arrival") == (here, query):
        return None  # another page's, or sent again by a click that came before our answer
    held()["arrival"] = here, query
    return query or None


def query_of(analysis: Analysis[Any]) -> Query:
    """The link to an analysis of the data in view."""
    source, digest = held().get("origin", {}).get(visit().data_set, (None, None))
    text = links.address_of(replace(analysis, source=source or analysis.source), digest=digest)
    return parse_qs(text, keep_blank_values=True)


def name_data(source: Source | None, digest: str | None) -> None:
    """Say how a link asks for the data in view, if they are the visitor's own."""
    held()["origin"] = {visit().data_set: (source, digest)}


def keep_address(analysis: Analysis[Any]) -> None:
    """Call it before computing, so that a reload in the meantime loses nothing."""
    case = visit().case
    query = query_of(analysis)
    if not case:
        held().setdefault("left", {})[visit().page] = query, visit().revision
    write(({OPENED_FROM: [case.study]} if case else {}) | query)


def is_as_left(query: Query) -> bool:
    """Whether the choices still say what `query` does, because none has changed since this page wrote it."""
    return held().get("left", {}).get(visit().page) == (query, visit().revision)


def forget_other_data() -> None:
    """Stop naming an analysis of other data, in case these have nothing to show yet."""
    if held().get("addressed", visit().data_set) != visit().data_set:
        write({})


def write(query: Mapping[str, Sequence[str]]) -> None:
    marked = for_page(visit().page, query)
    held()["addressed"] = visit().data_set
    # After a reload `page.js` is not yet there, and a needless write would leave a second history entry.
    if _current() not in (marked, query or marked):
        st.query_params.from_dict(marked)


def for_page(title: str, query: Mapping[str, Sequence[str]]) -> Query:
    """`query` as we write it."""
    marked = {PAGE: [slug(title)]} | {name: list(values) for name, values in query.items()}
    held().setdefault("written", set()).add(_mark(marked))
    return marked


def _current() -> Query:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def _mark(query: Query) -> int:
    return hash(frozenset((name, tuple(values)) for name, values in query.items()))
