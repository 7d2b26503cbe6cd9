"""The Compare models page: its sidebar and its shaded table."""

import math
from contextlib import suppress
from dataclasses import replace

import pandas as pd
import streamlit as st

from mdh_core.errors import InputError
from mdh_core.formatting import format_pvalue, level
from mdh_core.inference.catalogue import SHARED_OPTIONS, TESTS, Option
from mdh_core.models import parse_model
from mdh_core.studies.compare.analysis import CompareStudy
from mdh_core.studies.compare.study import COLUMNS, Comparison, column_named, suitable_presets
from mdh_core.studies.methods import model_words
from mdh_ui import charts, state
from mdh_ui.address import keep_address
from mdh_ui.analysis.answer import describe
from mdh_ui.controls import choose_question, restore_question, widgets
from mdh_ui.controls.options import choose_options, read_options, remember_options
from mdh_ui.frame import answer_box, plain_errors
from mdh_ui.jobs import compute, is_known
from mdh_ui.sources import Chosen, show_data
from mdh_ui.takeaway import offer_downloads, on_chosen
from mdh_ui.text import plain

_USUAL_MODELS = ("constant", "ar(1)", "ar(2)", "garch(1,1,ar=1)", "tar(1,1)")
_USUAL_TESTS = ("check",)
_SPELLINGS = (
    "Type one such as `ar(12)`, `ar([1,12])`, `arma(2,1)+gjr(1,1)`, `seasonal(12)+ar(1)` or "
    "`tar(11,10,10,delay=2)`, and press Enter. With several columns, `ar` is a vector autoregression."
)
_MODELS, _TYPED = "compare-models", "compare-typed"
_OF_QUESTION = ("target", "quantile", "horizon")
_SHADES = ((0.2, 0.5), (1, 0.3), (2, 0.1))  # (a p-value up to this many alphas, the opacity of its orange)


def choose_study(chosen: Chosen) -> CompareStudy:
    """Draw the sidebar."""
    assert chosen.prepared
    with st.sidebar:
        question = choose_question()
        st.header("Models", anchor=False)
        models = _choose_models(chosen.prepared.frame)
        st.header("Tests", anchor=False)
        by_lag = widgets.select("Across", "compare-by-lag", {False: "Tests", True: "Lag M"}, radio=True)
        if by_lag:
            about = "The MDDM test is run with the first 1, 2, ... lags, up to this many."
            study = CompareStudy(
                models=models, max_m=widgets.number("Largest M", "compare-max-m", 10, (1, 30), help=about)
            )
        else:
            study = CompareStudy(models=models, tests=_choose_tests(chosen.prepared.frame))
        options = _options(study)
        in_view, fold = st.container(), st.expander("More test settings")
        with in_view:
            values = choose_options(options, fold)
    return on_chosen(replace(study, options=question | read_options(options, values)), chosen)


def restore_study(study: CompareStudy) -> None:
    by_lag = study.max_m is not None
    remember_options(_options(study), study.options)
    restore_question(study.all_options)
    widgets.choices().update(
        {"compare-max-m": study.max_m} if by_lag else {"compare-tests": study.tests},
        **{_MODELS: study.models, "compare-by-lag": by_lag},
    )


def show(chosen: Chosen, study: CompareStudy) -> None:
    assert chosen.prepared
    keep_address(study)
    with st.container():
        if comparison := _compute(chosen, study):
            _show_table(comparison, describe(chosen, chosen.prepared))
    show_data(chosen)
    if comparison and not comparison.untested:
        for panel in study.panels(comparison):
            charts.show_panel(panel)
        offer_downloads(study, comparison)


def _choose_models(y: pd.DataFrame) -> tuple[str, ...]:
    """A list to pick from, and a box of its own for typing: in a list, Enter takes the first match."""
    offered = {model.spelling: model.in_words(y.shape[1]) for model in suitable_presets(y)}
    usual = [model for model in _USUAL_MODELS if model in offered]
    others = {model: model_words(model, y.shape[1]) for model in state.in_force(_MODELS, ())}
    models = widgets.several(
        "Models",
        _MODELS,
        offered | others,
        default=usual,
        select_all=False,
        label_visibility="collapsed",
        placeholder="Choose models",
    )
    st.text_input(
        "Add another model",
        key=_TYPED,
        on_change=_add_typed,
        args=(models,),
        placeholder="For example ar(12)",
        help=_SPELLINGS,
    )
    if typed := st.session_state.get(_TYPED, "").strip():  # it stays in the box only if it names no model
        with plain_errors():
            parse_model(typed)
    return models


def _add_typed(models: tuple[str, ...]) -> None:
    with suppress(InputError):
        spelling = parse_model(st.session_state[_TYPED]).spelling
        state.choose(_MODELS, tuple(dict.fromkeys((*models, spelling))))
        st.session_state[_TYPED] = ""


def _choose_tests(y: pd.DataFrame) -> tuple[str, ...]:
    """The released verdict is listed only where a link or a file asks for it."""
    chosen = state.in_force("compare-tests", ())
    labels = {
        name: f"Classical: {column.heading}" if column.entry.classical else column.heading
        for name, column in COLUMNS.items()
        if name in chosen or (name != "verdict" and not column.entry.unavailable(y, options=column.options))
    }
    return widgets.several(
        "Tests", "compare-tests", labels, default=_USUAL_TESTS, select_all=False, label_visibility="collapsed"
    )


def _options(study: CompareStudy) -> list[Option]:
    """The options of the chosen tests. Where two use a name differently, the first has it."""
    if study.max_m is not None:
        own = [TESTS["mddm_test"].option(name) for name in ("form", "norm")]
    else:
        entries = [column_named(name).entry for name in study.tests]
        taken = {name for entry in entries if not entry.classical for name in entry.defaults}
        own = [option for option in TESTS["verdict"].options if option.name in taken]
    return [*own, *(option for option in SHARED_OPTIONS if option.name not in _OF_QUESTION)]


def _compute(chosen: Chosen, study: CompareStudy) -> Comparison | None:
    """One job for each model, so that adding a model computes one row."""
    assert chosen.prepared
    if not study.models or not study.tests:
        raise InputError("Choose at least one model and one test in the sidebar.")
    rows = {model: replace(study, models=(model,)) for model in study.models}
    keys = {model: (study.kind, chosen.prepared.digest, repr(row.study)) for model, row in rows.items()}
    unknown = tuple(model for model, key in keys.items() if not is_known(key))
    seconds = replace(study, models=unknown).seconds() if unknown else 0
    found: list[Comparison] = []
    for number, (model, key) in enumerate(keys.items(), start=1):
        row = compute(
            key,
            rows[model].run,
            label=f"Testing {plain(model_words(model))} (model {number} of {len(keys)})",
            seconds=seconds,
            button="Compare the models",
            gate=tuple(keys.values()),
            public=chosen.source.kind == "example",
        )
        if row is None:
            break
        found.append(row)
    if not found:
        return None
    return replace(found[0], rows=tuple(one.rows[0] for one in found), untested=len(keys) - len(found))


def _show_table(comparison: Comparison, tested: str) -> None:
    all_rejected = (comparison.pvalues <= comparison.alpha).any(axis=1).all()
    with answer_box(rejected=all_rejected and not comparison.untested):
        st.subheader(plain(comparison.headline), anchor=False)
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
            + f"A **bold** p-value rejects the model at the {level(comparison.alpha)}: the past "
            f"predicts {comparison.predicted} beyond what it captures. More orange is smaller. The p-values "
            "are not adjusted for the number of cells, so one alone may be chance."
            + (
                f" With {draws:,} draws none can fall below {format_pvalue(1 / (draws + 1), floor=1e-7)}."
                if draws
                else ""
            )
        )
        if comparison.has_daggers:
            st.caption(comparison.notes[-1])


def _cell(pvalue: float, draws: int, alpha: float) -> str:
    text = plain(format_pvalue(pvalue, draws))
    return f"**{text}**" if pvalue <= alpha else text


def _shade(pvalue: float, alpha: float) -> str:
    opacity = next((opacity for multiple, opacity in _SHADES if pvalue <= multiple * alpha), 0)
    return f"background-color: rgba(221, 107, 32, {opacity})"
