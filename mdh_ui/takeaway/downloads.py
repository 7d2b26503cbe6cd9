"""The foot of every analysis page. No file is made until its button is pressed."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from html import escape
from importlib.resources import files
from typing import Any, TypeVar
from urllib.parse import quote

import streamlit as st

from mdh_core.report import links, saved
from mdh_core.report.readable import Exhibit
from mdh_core.report.report import Report
from mdh_core.report.script import script_of
from mdh_core.report.tables import FORMATS, for_clipboard
from mdh_core.studies.analysis import Analysis
from mdh_ui.jobs import detached
from mdh_ui.sources import Chosen
from mdh_ui.state import latest
from mdh_ui.takeaway.opening import compare_with_saved

Kind = TypeVar("Kind", bound=Analysis[Any])
Outcome = TypeVar("Outcome")

_WORD = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
_SCRIPT = "\n".join(
    files(package).joinpath(name).read_text(encoding="utf-8")
    for package, name in (("mdh_core.report", "image.js"), ("mdh_ui.takeaway", "takeaway.js"))
)


def on_chosen(analysis: Kind, chosen: Chosen) -> Kind:
    """The analysis, on the data that the sidebar has chosen."""
    return analysis.with_data(chosen.source, chosen.table, chosen.recipe)


def offer_downloads(analysis: Analysis[Outcome], outcome: Outcome, *, part: bool = False) -> None:
    """A `part` of a page stands beside that page's own downloads, whose plot saver serves both."""
    compare_with_saved(analysis, outcome)
    report = _without_plots(analysis, outcome)
    tag = f"-{analysis.kind}" if part else ""
    button = partial(_button, report.file_stem, part=tag)
    if not part:
        st.subheader("Take it away", anchor=False)
    with st.container(border=True, key=f"takeaway{tag}"):
        with _row("This part" if part else "Whole analysis"):
            about = "A paper to edit: hypothesis, data, methods, tables, figures and references."
            button("Word", ".docx", _WORD, _whole(analysis, outcome, Report.docx), about)
            about = "The same in one web page that opens offline. Print it to get a PDF."
            button("Report", ".html", "text/html", _whole(analysis, outcome, Report.html), about)
            about = "Gives the same numbers wherever MDH Lab is installed. It contains the data."
            button("Python script", ".py", "text/x-python", partial(script_of, analysis), about)
            obstacle = saved.too_large(analysis)
            about = (
                obstacle or "The data, settings and results in one file, to reopen here or rerun on new data."
            )
            make = partial(saved.dump, analysis, outcome)
            button("Saved analysis", saved.SUFFIX, "application/json", make, about, disabled=bool(obstacle))
        with _row("Tables"):
            for suffix, form in FORMATS.items():
                button(form.label, f".{suffix}", form.mime, partial(form.write, report))
        with _row("Clipboard"):
            _copy_buttons(report.exhibits(apart=True))
        if not part:
            with _row("Plots"):
                _plot_saver(str(report.subject), report.file_stem)
        if query := links.query_of(analysis):
            with _row("Link"):
                st.code(f"{st.context.url or ''}?{query}", language=None, wrap_lines=True)


def offer_word(analysis: Analysis[Outcome], outcome: Outcome) -> None:
    """A second Word button, for a page whose visitors come for that file."""
    report = _without_plots(analysis, outcome)
    label = "Download the report for Word"
    with st.container(key="takeaway-word", width="content"):  # the key hides it while it is out of date
        _button(
            report.file_stem,
            label,
            ".docx",
            _WORD,
            _whole(analysis, outcome, Report.docx),
            part="-in-view",
            type="primary",
        )


def name_plots(analysis: Analysis[Outcome], outcome: Outcome) -> None:
    """Let each chart's own button save it under a name and a title while the downloads are out of view."""
    subject = _kept("subject", analysis, outcome, analysis.subject)
    _plot_saver(str(subject), subject.file_stem(analysis.kind), hidden=True)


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
    part: str = "",
    **more: Any,
) -> None:
    st.download_button(
        label,
        detached(make),
        stem + suffix,
        mime,
        f"download{part}{suffix}",
        about,
        "ignore",
        icon=":material/download:",
        **more,
    )


def _whole(
    analysis: Analysis[Outcome], outcome: Outcome, write: Callable[[Report], Any]
) -> Callable[[], Any]:
    """The report with its plots, just as a command writes it."""
    return lambda: write(Report.of(analysis, outcome))


def _without_plots(analysis: Analysis[Outcome], outcome: Outcome) -> Report:
    return _kept("report", analysis, outcome, partial(Report.of, analysis, panels=()))


def _kept(name: str, analysis: Analysis[Outcome], outcome: Outcome, make: Callable[[Outcome], Any]) -> Any:
    """`make(outcome)`, kept from one run to the next, since it prepares the series again."""
    # The slot holds the outcome and the data, so that no others can come to have their ids.
    key = (id(outcome), id(analysis.frame), repr((analysis.source, saved.steps(analysis))))
    return latest(f"{name}-{analysis.kind}", key, lambda: (make(outcome), analysis, outcome))[0]


def _copy_buttons(exhibits: Sequence[Exhibit]) -> None:
    buttons = (
        f'<button type="button" data-clipboard="{_packed(for_clipboard(exhibit))}" '
        f'title="Paste it into Word or Excel">Copy {escape(exhibit.heading.removesuffix("."))}</button>'
        for exhibit in exhibits
    )
    _with_script(f'<div class="in-browser">{"".join(buttons)}<span role="status"></span></div>')


def _plot_saver(subject: str, stem: str, *, hidden: bool = False) -> None:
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
