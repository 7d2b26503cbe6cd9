"""The foot of every analysis page. No file is made until its button is pressed."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import streamlit as st

from mdh_core.present.export import links, saved
from mdh_core.present.export.script import script_of
from mdh_core.present.export.tables import FORMATS
from mdh_core.present.figures import Panel
from mdh_core.present.kinds import Analysis
from mdh_ui.sources import Chosen
from mdh_ui.takeaway.opening import compare_with_saved

Figures = Callable[[], Iterable[Panel]]
Kind = TypeVar("Kind", bound=Analysis[Any])
Outcome = TypeVar("Outcome")

_PLOT_SAVER = Path(__file__).with_name("plots.html").read_text(encoding="utf-8")


def on_chosen(analysis: Kind, chosen: Chosen) -> Kind:
    """The analysis, on the data that the sidebar has chosen."""
    return analysis.with_data(chosen.source, chosen.table, chosen.recipe)


def offer_downloads(analysis: Analysis[Outcome], outcome: Outcome, figures: Figures | None = None) -> None:
    """`figures` gives the page's plots in place of the kind's. A report calls it on another thread."""
    compare_with_saved(analysis, outcome)
    button = partial(_button, _stem(analysis))
    st.subheader("Take it away", anchor=False)
    with st.container(border=True, key="takeaway"):
        with _row("Whole analysis"):
            about = "The data, settings, results, plots, a methods paragraph and references, in one web page "
            about += "that opens offline. Print it to get a PDF."
            button("Report", ".html", "text/html", partial(_report, analysis, outcome, figures), about)
            about = "Gives the same numbers wherever MDH Lab is installed. It contains the data."
            button("Python script", ".py", "text/x-python", partial(script_of, analysis), about)
            obstacle = saved.too_large(analysis)
            about = (
                obstacle or "The data, settings and results in one file, to reopen here or rerun on new data."
            )
            make = partial(saved.dump, analysis, outcome)
            button("Saved analysis", saved.SUFFIX, "application/json", make, about, disabled=bool(obstacle))
        with _row("Table"):
            for suffix, form in FORMATS.items():
                button(form.label, f".{suffix}", form.mime, partial(_table, form.write, analysis, outcome))
        with _row("Plots"):
            st.html(_PLOT_SAVER, unsafe_allow_javascript=True)
        if query := links.query_of(analysis):
            with _row("Link"):
                st.code(f"{st.context.url or ''}?{query}", language=None)


def _row(label: str) -> Any:
    name, content = st.columns([1, 6], vertical_alignment="center", gap="xxsmall")
    name.markdown(f"**{label}**")
    return content.container(horizontal=True, gap="xsmall")


def _button(
    stem: str,
    label: str,
    suffix: str,
    mime: str,
    make: Callable[[], Any],
    about: str | None = None,
    **more: Any,
) -> None:
    st.download_button(
        label,
        make,
        stem + suffix,
        mime,
        f"download{suffix}",
        about,
        "ignore",
        icon=":material/download:",
        **more,
    )


def _report(analysis: Analysis[Outcome], outcome: Outcome, figures: Figures | None) -> str:
    from mdh_core.present.export.report import Report

    return Report.of(analysis, outcome, figures() if figures else None).html()


def _table(write: Callable[[Any], Any], analysis: Analysis[Outcome], outcome: Outcome) -> Any:
    return write(analysis.findings(outcome).table)


def _stem(analysis: Analysis[Any]) -> str:
    """A file name that every system accepts, and that cannot hide a module from the script."""
    name = analysis.source.name.removesuffix(saved.SUFFIX)
    name = name.rpartition(".")[0] or name if analysis.source.kind == "file" else name
    return "-".join(["mdh", analysis.kind, *re.findall("[a-z0-9]+", name[:30].lower())])
