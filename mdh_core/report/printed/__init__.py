"""A Plotly figure redrawn with matplotlib, so that print needs no browser. Import it only to draw one."""

import io
import textwrap
import warnings
from typing import Any

import matplotlib.style
from matplotlib import font_manager
from matplotlib.figure import Figure

from mdh_core.figures import Panel
from mdh_core.report.printed.axes import Plot, plots_of, text_of
from mdh_core.report.printed.traces import draw_traces

WIDTH = 6.3  # inches, which fit the margins of A4 and of Letter
_PIXELS_PER_INCH = 115  # at which a page's heights suit that width
_SHORTEST, _TALLEST = 1.9, 8.0
_DPI = 300
# A letter that the first lacks is taken from the next that has it.
_FONTS = (
    *("STIXGeneral", "DejaVu Sans", "Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic"),
    *("Nirmala UI", "Arial Unicode MS", "Noto Sans Devanagari", "WenQuanYi Zen Hei"),
)
_STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "text.parse_math": False,  # a column may be called $a$
    "pdf.fonttype": 42,  # journals refuse Type 3
}


def image_of(panel: Panel, form: str = "png", subject: str | None = None) -> bytes:
    """`form` is png, svg or pdf. With a `subject`, the image carries that and its title."""
    installed = font_manager.get_font_names()
    style: Any = _STYLE | {"font.family": [name for name in _FONTS if name in installed]}
    with matplotlib.style.context(style, after_reset=True), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support|constrained_layout")
        figure = redrawn(panel)
        if subject is not None:
            _add_heading(figure, panel.title, subject)
        figure.savefig(file := io.BytesIO(), format=form, dpi=_DPI, facecolor="white")
    return file.getvalue()


def redrawn(panel: Panel) -> Figure:
    layout = panel.figure.layout.to_plotly_json()
    traces = [trace.to_plotly_json() for trace in panel.figure.data]
    height = min(max(layout.get("height", 300) / _PIXELS_PER_INCH, _SHORTEST), _TALLEST)
    figure = Figure((WIDTH, height), layout="constrained")
    plots = plots_of(figure, layout, traces)
    for plot in plots:
        draw_traces(plot, layout.get("barmode", "group"))
        for shape in layout.get("shapes", ()):
            plot.add_shape(shape)
    for plot in plots:  # only now are shared ranges known
        plot.finish()
    for note in layout.get("annotations", ()):
        _nearest(plots, note).add_annotation(note)
    if layout.get("showlegend", len(traces) > 1):
        _add_legend(figure, plots)
    return figure


def _nearest(plots: list[Plot], note: dict[str, Any]) -> Plot:
    """The plot on whose axes a note lies or, for one placed on the paper, the one right under it."""
    own = [plot for plot in plots if plot.holds(note)] or plots
    return min(own, key=lambda plot: plot.distance_to(note))


def _add_legend(figure: Figure, plots: list[Plot]) -> None:
    entries = {name: handle for plot in plots for name, handle in plot.legend.items()}
    if entries:
        names = list(map(text_of, entries))
        across = (
            len(names) if sum(map(len, names)) + 9 * len(names) < 115 else 115 // (max(map(len, names)) + 9)
        )
        figure.legend(
            entries.values(), names, loc="outside lower center", ncols=max(across, 1), frameon=False
        )
        figure.set_figheight(figure.get_figheight() + 0.2 * -(-len(names) // max(across, 1)))


def _add_heading(figure: Figure, title: str, subject: str) -> None:
    lines = textwrap.wrap(subject, 115)
    room = 0.4 + 0.15 * len(lines)
    figure.set_figheight(height := figure.get_figheight() + room)
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - room / height))
    figure.text(0.01, 1 - 0.07 / height, title, va="top", weight="bold", size=11)
    figure.text(0.01, 1 - 0.29 / height, "\n".join(lines), va="top", size=8.5, color="0.3")
