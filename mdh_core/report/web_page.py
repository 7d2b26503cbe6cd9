"""A report as one HTML file that needs no network, and prints."""

from collections.abc import Mapping, Sequence
from datetime import date
from importlib.resources import files

import jinja2
import plotly.io
from plotly.offline import get_plotlyjs

from mdh_core.report import equations
from mdh_core.report.readable import Figure, Part
from mdh_core.version import __version__


def to_html(
    title: str, subject: str, sections: Mapping[str, Sequence[Part]], conclusion: str, stem: str
) -> str:
    """Every piece of text is escaped, and the page may fetch nothing."""
    template, script = (
        files(__package__).joinpath(name).read_text("utf-8") for name in ("report.html", "image.js")
    )
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    has_figures = any(isinstance(part, Figure) for parts in sections.values() for part in parts)
    return environment.from_string(template).render(
        title=title,
        subject=subject,
        sections=sections,
        conclusion=conclusion,
        file_stem=stem,
        version=__version__,
        today=date.today().isoformat(),
        kind_of=lambda part: type(part).__name__,
        equations=equations,
        as_json=plotly.io.to_json,
        image_script=script,
        plotly=get_plotlyjs() if has_figures else "",
    )
