"""The address bar, which is always the link to what the page shows."""

from typing import Any
from urllib.parse import parse_qs

import streamlit as st

from mdh_core.report import links
from mdh_core.studies.kinds import Analysis


def new_link() -> links.Query | None:
    """The query that the visitor arrived with, once.

    A quick click can send back an address from a moment ago. Following that would undo the click.
    """
    query = _current()
    return query if _meet(query) else None


def keep_address(analysis: Analysis[Any]) -> None:
    """Call it before computing, so that a reload in the meantime loses nothing."""
    _write(parse_qs(links.address_of(analysis), keep_blank_values=True))


def forget_other_data(kind: str) -> None:
    """Stop naming an analysis of another kind of source, in case this one has nothing to show yet."""
    if (name := st.query_params.get("data")) and links.source_kind(name) != kind:
        _write({})


def _current() -> dict[str, list[str]]:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def _write(query: dict[str, list[str]]) -> None:
    _meet(query)
    if query != _current():
        st.query_params.from_dict(query)


def _meet(query: links.Query) -> bool:
    """Note a query, and say whether it is new to this session."""
    met = st.session_state.setdefault("addresses", set())
    mark = hash(frozenset((name, tuple(values)) for name, values in query.items()))
    is_new = mark not in met
    met.add(mark)
    return is_new
