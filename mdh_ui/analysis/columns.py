"""What the answers about a second column share: forecasts made elsewhere, and a value at risk."""

from collections.abc import Iterable
from typing import Any

import streamlit as st

from mdh_core.data.examples import EXAMPLES, Example
from mdh_core.studies.analysis import Analysis
from mdh_ui.analysis.answer import describe
from mdh_ui.controls.options import choose_options, read_options
from mdh_ui.frame import answer_box
from mdh_ui.jobs import compute
from mdh_ui.sources import Chosen
from mdh_ui.sources.reading import show_strip
from mdh_ui.sources.recipe import edit_recipe
from mdh_ui.text import plain


def example_of(chosen: Chosen) -> Example | None:
    return EXAMPLES[chosen.source.name] if chosen.source.kind == "example" else None


def other_columns(chosen: Chosen) -> dict[Any, str]:
    return {name: name for name in chosen.table.frame if name not in chosen.recipe.columns}


def choose_test_options(kind: type[Analysis[Any]], fold: Any) -> dict[str, Any]:
    options = list(kind.options_taken.values())
    with fold:
        return read_options(options, choose_options(options, st.container()))


def outcome_of(study: Analysis[Any], chosen: Chosen, *, label: str, button: str) -> Any:
    key = (study.kind, chosen.digest, study.recipe, repr(study.settings), repr(study.study))
    public = example_of(chosen) is not None
    return compute(key, study.run, label=label, seconds=study.seconds(), button=button, public=public)


def show_answer(
    study: Analysis[Any],
    chosen: Chosen,
    outcome: Any,
    findings: Iterable[str],
    reading: str,
    *,
    rejected: bool,
) -> None:
    assert chosen.prepared
    with answer_box(rejected=rejected):
        st.subheader(plain(outcome.headline), anchor=False)
        for finding in filter(None, findings):
            st.markdown(plain(finding))
        st.caption(f"{describe(chosen, chosen.prepared)} {plain(reading)}")
    show_warnings(outcome.warnings)
    show_strip(chosen, edit_recipe, study.extra_columns)


def show_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        st.warning(plain(warning), icon=":material/warning:")
