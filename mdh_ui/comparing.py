"""The Compare models page: its sidebar and its shaded table."""

import math
from dataclasses import replace

import pandas as pd
import streamlit as st

from mdh_core.errors import InputError
from mdh_core.figures import panel
from mdh_core.inference.catalogue import SHARED_OPTIONS, TESTS, Option
from mdh_core.inference.result import format_pvalue
from mdh_core.models import presets
from mdh_core.studies import wording
from mdh_core.studies.compare.study import COLUMNS, Comparison, column_named
from mdh_core.studies.kinds import CompareStudy
from mdh_ui import charts
from mdh_ui.address import keep_address
from mdh_ui.analysis.answer import describe
from mdh_ui.controls import widgets
from mdh_ui.controls.options import choose_options, read_options, remember_options
from mdh_ui.controls.settings import choose_target
from mdh_ui.frame import answer_box
from mdh_ui.jobs import compute, is_known
from mdh_ui.sources import Chosen, show_data
from mdh_ui.takeaway import offer_downloads, on_chosen
from mdh_ui.text import plain

_USUAL_MODELS = ("constant", "ar(1)", "ar(2)", "garch(1,1,ar=1)", "tar(1,1)")
_USUAL_TESTS = ("mddm_test", "mdd_test", "spectral_test", "hong_lee_test")
_SPELLINGS = (
    "Pick from the list, or type your own: `ar(12)`, `arma(2,1)`, `gjr(1,1,ar=2)`, `tar(11,10,10,delay=2)` "
    "or `tar(1,1,thresholds=[0])`. With several columns, `ar` is a vector autoregression."
)
_MOST_MODELS = 20
_SHADES = ((0.2, 0.5), (1, 0.3), (2, 0.1))  # (a p-value up to this many alphas, the opacity of its orange)


def choose_study(chosen: Chosen) -> CompareStudy:
    """Draw the sidebar."""
    with st.sidebar:
        st.header("Models", anchor=False, help=_SPELLINGS)
        models = _choose_models(several=len(chosen.recipe.columns) > 1)
        target = choose_target()
        st.header("Tests", anchor=False)
        by_lag = widgets.select("Across", "compare-by-lag", {True: "Lag M", False: "Tests"}, radio=True)
        if by_lag:
            about = "The MDDM test is run with the first 1, 2, ... lags, up to this many."
            study = CompareStudy(
                models=models, max_m=widgets.number("Largest M", "compare-max-m", 10, (1, 30), help=about)
            )
        else:
            study = CompareStudy(models=models, tests=_choose_tests(chosen))
        options = _options(study)
        in_view, fold = st.container(), st.expander("More test settings")
        with in_view:
            values = choose_options(options, fold)
    return on_chosen(replace(study, options={"target": target, **read_options(options, values)}), chosen)


def restore_study(study: CompareStudy) -> None:
    by_lag = study.max_m is not None
    remember_options(_options(study), study.options)
    widgets.choices().update(
        {"compare-max-m": study.max_m} if by_lag else {"compare-tests": study.tests},
        **{"compare-models": study.models, "compare-by-lag": by_lag, "target": study.all_options["target"]},
    )


def show(chosen: Chosen, study: CompareStudy) -> None:
    assert chosen.prepared
    keep_address(study)
    with st.container():
        if comparison := _compute(chosen, study):
            _show_table(comparison, study.options["target"], describe(chosen, chosen.prepared))
    show_data(chosen)
    if comparison and len(comparison.rows) == len(study.models):
        picture = charts.draw(panel, comparison)
        offer_downloads(study, comparison, lambda: [picture])


def _choose_models(*, several: bool) -> tuple[str, ...]:
    offered = presets(several_columns=several)
    usual = [model for model in _USUAL_MODELS if model in offered]
    typed = widgets.choices().get("compare-models", ())
    return widgets.several(
        "Models",
        "compare-models",
        {model: model for model in (*offered, *typed)},
        default=usual,
        accept_new_options=True,
        max_selections=max(_MOST_MODELS, len(typed)),
        label_visibility="collapsed",
        placeholder="Choose or type a model",
    )


def _choose_tests(chosen: Chosen) -> tuple[str, ...]:
    assert chosen.prepared
    labels = {
        name: f"Classical: {column.heading}" if column.entry.classical else column.heading
        for name, column in COLUMNS.items()
        if not column.entry.unavailable(chosen.prepared.frame, options=column.options)
    }
    return widgets.several(
        "Tests", "compare-tests", labels, default=_USUAL_TESTS, label_visibility="collapsed"
    )


def _options(study: CompareStudy) -> list[Option]:
    """The options of the chosen tests. Where two use a name differently, the first has it."""
    if study.max_m is not None:
        own = [TESTS["mddm_test"].option(name) for name in ("form", "norm")]
    else:
        entries = [column_named(name).entry for name in study.tests]
        taken = {name for entry in entries if not entry.classical for name in entry.defaults}
        own = [option for option in TESTS["verdict"].options if option.name in taken]
    return [*own, *(option for option in SHARED_OPTIONS if option.name != "target")]


def _compute(chosen: Chosen, study: CompareStudy) -> Comparison | None:
    """One job for each model, so that adding a model computes one row."""
    assert chosen.prepared
    if not study.models or not study.tests:
        raise InputError("Choose at least one model and one test in the sidebar.")
    rows = {model: replace(study, models=(model,)) for model in study.models}
    keys = {model: (study.kind, chosen.prepared.digest, repr(row.study)) for model, row in rows.items()}
    seconds = sum(rows[model].seconds() for model, key in keys.items() if not is_known(key))
    found: list[Comparison] = []
    for number, (model, key) in enumerate(keys.items(), start=1):
        row = compute(
            key,
            rows[model].run,
            label=f"Testing {plain(model)} (model {number} of {len(keys)})",
            seconds=seconds,
            button="Compare the models",
            gate=tuple(keys.values()),
            public=chosen.source.kind == "example",
        )
        if row is None:
            break
        found.append(row)
    return replace(found[0], rows=tuple(one.rows[0] for one in found)) if found else None


def _show_table(comparison: Comparison, target: str, tested: str) -> None:
    with answer_box(rejected=(comparison.pvalues <= comparison.alpha).any(axis=1).all()):
        st.subheader(plain(wording.standing(comparison)), anchor=False)
        st.caption(tested)
    pvalues = comparison.pvalues.reset_index(drop=True)
    cells = pd.DataFrame(
        {
            heading: ["–" if math.isnan(p) else _cell(p, draws, comparison.alpha) for p in pvalues[heading]]
            for heading, draws in zip(comparison.headings, comparison.draws, strict=True)
        }
    )
    cells.insert(0, "Model", [plain(row.label) for row in comparison.rows])
    if any(row.notes for row in comparison.rows):
        cells["Note"] = [plain(" ".join(row.notes)) for row in comparison.rows]
    draws = min(comparison.draws)
    shades = pvalues.map(_shade, alpha=comparison.alpha)
    with st.container(key="comparison", gap="xsmall"):
        st.table(cells.style.apply(lambda _: shades, axis=None, subset=list(shades)), border="horizontal")
        st.caption(
            ("The MDDM test on lags 1 to M. " if comparison.by_lag else "")
            + f"A **bold** p-value rejects the model at the {wording.level(comparison.alpha)}: the past "
            f"predicts the {target} beyond what it captures. More orange is smaller. The p-values are not "
            "adjusted for the number of cells, so one alone may be chance."
            + (f" With {draws:,} draws none can fall below {1 / (draws + 1):.2g}." if draws else "")
        )
        if comparison.has_daggers:
            st.caption(wording.CONSTANT_VARIANCE)


def _cell(pvalue: float, draws: int, alpha: float) -> str:
    text = plain(format_pvalue(pvalue, draws))
    return f"**{text}**" if pvalue <= alpha else text


def _shade(pvalue: float, alpha: float) -> str:
    opacity = next((opacity for multiple, opacity in _SHADES if pvalue <= multiple * alpha), 0)
    return f"background-color: rgba(221, 107, 32, {opacity})"
