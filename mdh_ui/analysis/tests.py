"""The tests behind the answer, and the classical ones to set beside it."""

from collections.abc import Sequence
from contextlib import suppress

import streamlit as st

from mdh_core.errors import InputError
from mdh_core.inference.catalogue import TESTS
from mdh_core.inference.result import Result, Verdict
from mdh_core.studies import wording
from mdh_ui.analysis.work import Work
from mdh_ui.text import plain

_ADJUSTED = (
    "Trying several tests gives chance several tries. The adjusted p-values allow for that and decide the "
    "outcome; the smallest of them is the answer's."
)
_SLOW = ("hamilton_test",)  # it is there to be chosen in the sidebar


def show_tests(work: Work, result: Result) -> None:
    joined = isinstance(result, Verdict)
    parts = result.results if isinstance(result, Verdict) else (result,)
    with st.container():
        st.subheader("The tests behind the answer" if joined else "The test", anchor=False)
        st.markdown(f"Null hypothesis: *{plain(result.null)}*")
        _table(parts, _ADJUSTED if joined else "")
        said = {*result.warnings, *(work.fit.notes if work.fit else ())}
        for note in dict.fromkeys([*result.notes, *(warning for part in parts for warning in part.warnings)]):
            if note not in said:
                st.caption(plain(note))
                said.add(note)
        with st.expander("Details, and every setting used", type="compact"):
            for part in parts:
                details = [wording.details(part), *(note for note in part.notes if note not in said)]
                st.caption(f"**{plain(part.title)}.** {plain(' '.join(details))}")


def show_classical(work: Work, _: Result) -> None:
    names = [
        name
        for name, entry in TESTS.items()
        if entry.classical
        and name not in _SLOW
        and not entry.unavailable(work.call.y, work.settings.hypothesis)
    ]
    st.subheader("Classical tests, for comparison", anchor=False)
    if not names:
        st.caption("None of them applies to this question, this model and these columns.")
    results = []
    with st.container():
        for name in names:
            with suppress(InputError):  # too few rows for this one
                results.append(work.classical(name))
    _table(list(filter(None, results)), "Each has its default settings, and none counts towards the answer.")


def _table(results: Sequence[Result], about: str) -> None:
    if not results:
        return
    rows = [{name: plain(text) for name, text in row.items()} for row in wording.result_rows(results)]
    for row, result in zip(rows, results, strict=True):
        if wording.deciding_pvalue(result) <= result.alpha:
            row["Outcome"] = f":orange[**{row['Outcome']}**]"
    st.table(rows, border="horizontal", hide_header=False)
    if any("Asymptotic p" in row for row in rows):
        about += " An asymptotic p-value comes from a large-sample formula, in place of bootstrap draws."
    if any(wording.entry_of(result).assumes_constant_variance for result in results):
        about += f" {wording.CONSTANT_VARIANCE}"
    if about:
        st.caption(about)
