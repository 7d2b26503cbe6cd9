"""The account of the methods, in Markdown. The Methods page and docs/methods.md are both made from it."""

import re
from importlib.resources import files

from mdh_core.data.phrases import in_a_sentence
from mdh_core.inference.catalogue import REFERENCES, TESTS, Entry, Option
from mdh_core.inference.catalogue.options import ALL_LAGS

TOPICS = {
    "choosing": "Which test?",
    "questions": "Targets and horizons",
    "predictors": "Other predictors",
    "tests": "Each test",
    "verdict": "The check and the verdict",
    "bootstrap": "The bootstrap",
    "models": "Models",
    "search": "The search for a model",
    "forecasts": "Forecasts",
    "backtest": "Value at risk",
    "kernels": "Kernels and bandwidths",
    "plots": "Plots",
    "misprints": "Misprints",
    "references": "References",
}

_OPENING = """# Methods

What MDH Lab computes, and where it departs from the papers and from other software. Measured false-alarm
rates are in [validation.md](validation.md), and the papers' tables beside ours in
[replication.md](replication.md).

<!-- Made by `python -m mdh_core.report.methods > docs/methods.md`. Edit that, or the catalogue. -->"""


def topic(name: str) -> str:
    """The text of one of the `TOPICS`."""
    if name == "tests":
        return "\n\n".join(f"### {entry.title}\n\n{describe(entry)}" for entry in TESTS.values())
    if name == "references":
        return _bullets([work.text for work in REFERENCES.values()])
    text = files(__name__).joinpath(f"{name}.md").read_text(encoding="utf-8").strip()
    return f"{text}\n\n### What each test sees\n\n{_overview()}" if name == "choosing" else text


def describe(entry: Entry) -> str:
    """All that the catalogue says about one test."""
    columns = "one column or several" if entry.scope.several_columns else "one column"
    targets = in_a_sentence(entry.scope.target_names, "or")
    asked = (
        f" It checks the {targets}, at any horizon." if entry.scope.horizon else f" It checks the {targets}."
    )
    parts = [
        f"**Detects.** {entry.detects}",
        f"**Applies to** {columns}, with {entry.scope.models_in_words}.{asked} In Python it is "
        f"`{entry.name}`.",
        f"**Assumptions and limits**\n\n{_bullets(list(entry.assumptions))}",
        f"**Statistic**\n\n$$\n{entry.formula}\n$$\n\n{entry.symbols}",
    ]
    if entry.options:
        rows = [(f"{o.label} (`{o.name}`)", _default(o), _help(o)) for o in entry.options]
        parts.append(_table(("Option", "Default", "What it does"), rows))
    if entry.differences:
        differences = [f"*{difference.source}.* {difference.text}" for difference in entry.differences]
        parts.append(f"**Compared with**\n\n{_bullets(differences)}")
    if entry.paper:
        settings = [
            "every lag" if value == ALL_LAGS else f"`{name}={value!r}`" for name, value in entry.paper.items()
        ]
        parts.append(f"**Settings as in the paper:** {', '.join(settings)}.")
    parts.append(f"**References**\n\n{_bullets([work.text for work in entry.references])}")
    return "\n\n".join(parts)


def notation() -> str:
    """The symbols that the tests' formulas share."""
    return topic("bootstrap").partition("### Notation")[2].partition("###")[0].strip()


def bibliography() -> str:
    return "\n\n".join(work.bibtex for work in REFERENCES.values()) + "\n"


def manual() -> str:
    """Every topic in one document, with the notation before the formulas that use it."""
    order = sorted(TOPICS, key=lambda name: {"choosing": 0, "bootstrap": 1}.get(name, 2))
    contents = " · ".join(f"[{TOPICS[name]}](#{_anchor(TOPICS[name])})" for name in order)
    text = "\n\n".join([_OPENING, contents, *(f"## {TOPICS[name]}\n\n{topic(name)}" for name in order)])
    # Repository hosts eat backslashes and underscores in maths, unless it is marked as code.
    text = re.sub(r"\$\$\n(.+?)\n\$\$", r"```math\n\1\n```", text, flags=re.DOTALL)
    return re.sub(r"\$([^$\n]+)\$", r"$`\1`$", text) + "\n"


def _overview() -> str:
    def table(entries: list[Entry]) -> str:
        warning = " **Assumes a constant variance.**"
        rows = [(e.short, e.detects + warning * e.assumes_constant_variance) for e in entries]
        return _table(("Test", "Detects"), rows)

    modern = table([entry for entry in TESTS.values() if not entry.classical])
    classical = table([entry for entry in TESTS.values() if entry.classical])
    return f"{modern}\n\nThe classical tests are there for comparison.\n\n{classical}"


def _help(option: Option) -> str:
    limit = option.limit
    return option.help if limit in (None, ALL_LAGS) else f"{option.help} At most {limit:,.0f}."


def _default(option: Option) -> str:
    if option.kind == "flag":
        return "On" if option.default else "Off"
    if option.kind == "choice" or option.default is None:
        return option.label_of(option.default)
    return option.format(option.default).replace(",", ", ")


def _anchor(title: str) -> str:
    return re.sub(r"[^\w-]", "", title.lower().replace(" ", "-"))


def _bullets(items: list[str]) -> str:
    return "\n".join(f"- {item}" for item in items)


def _table(header: tuple[str, ...], rows: list) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [header, ["---"] * len(header), *rows])
