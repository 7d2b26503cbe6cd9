"""From the sidebar to a `Settings`, and back."""

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import streamlit as st

from mdh_core.data.examples import EXAMPLES
from mdh_core.data.phrases import count, listing
from mdh_core.data.source import Source
from mdh_core.data.transforms import TRANSFORMS
from mdh_core.errors import InputError
from mdh_core.hypothesis import Hypothesis
from mdh_core.inference.catalogue import TESTS, Entry, Option
from mdh_core.models import parse_model
from mdh_core.studies.analysis import ALL_SETTINGS
from mdh_core.studies.settings import Settings
from mdh_ui.controls import question, widgets
from mdh_ui.controls.models import MODEL_HELP, ModelChoice, choose_model, remember_model
from mdh_ui.controls.options import choose_options, read_options, remember_options
from mdh_ui.state import MODEL, adopt, choices, choose, held, in_force, of_data, visit, with_hindsight
from mdh_ui.text import plain

if TYPE_CHECKING:  # the data section uses the widgets of this package
    from mdh_ui.sources import Chosen

OwnDraws = int | Literal["auto"] | None

CHECK = "check"
_RELEASED_DEFAULT = Settings().test  # in the menu only while a link or a file asks for it
_CLASSICAL = "classical"
_NO_MODEL = "constant"
_TEST_HELP = (
    "If in doubt, keep the recommended check: it runs the modern tests together and gives one p-value. The "
    "Methods page says when to use which."
)


def choose_settings(
    chosen: "Chosen", *, y: Any = None, extras: bool = True, draws: OwnDraws = None, predictors: bool = False
) -> Settings:
    """Draw the question, model and test sections in the sidebar.

    Only what is valid for `y` is offered: the chosen series, unless a page tests windows or single columns.
    `extras` offers the table's other columns to the model, and `draws` is a page's own default. With "auto"
    the box may stay empty, and the settings then leave the number to the page. A page that takes
    `predictors` has drawn the heading of the question itself.
    """
    if y is None:
        assert chosen.prepared
        y = chosen.prepared.frame
    values = np.asarray(y, dtype=float).reshape(len(y), -1)
    others = [name for name in chosen.table.frame if extras and name not in chosen.recipe.columns]
    _suggest(chosen.source)
    _catch_up(chosen, draws)
    with st.sidebar:
        if not predictors:
            question.show_heading()
        asked, kinds = question.choose_question_about(chosen if predictors else None)

        st.header("Model", anchor=False, help=MODEL_HELP)
        choice = _choose_model(values, others, getattr(y, "index", None), tuple(kinds))
        if kinds and in_force(MODEL, _NO_MODEL) == _NO_MODEL:
            st.caption("Predictors must help beyond the series' own past, so the mean is not left constant.")

        st.header("Test", anchor=False, help=_TEST_HELP)
        hypothesis = Hypothesis.of(choice.model, asked, tuple(kinds))
        entry, missing = _choose_test(values, hypothesis)
        detects, in_view = st.empty(), st.container()
        as_in_paper = bool(entry.paper) and _paper_switch()
        fold = st.expander("More test settings")
        options = _options_of(entry, draws)
        if values.shape[1] > 1:
            options = [option for option in options if option.name not in entry.for_one_column]
        with in_view:
            raw = choose_options(options, fold, fixed=entry.paper if as_in_paper else None)
            exog = _choose_exog(entry, others)
        if not entry.joins_tests:
            detects.caption(_detects(entry.under(raw)))
        with fold:
            has_extras = exog or choice.regressors or choice.threshold_variable is not None
            extra_transform = _choose_extra_transform() if has_extras else None
        _explain_missing(missing)

    ahead = f"{count(asked['horizon'], 'row')} ahead"
    _say_what_stayed_behind(choice.model.in_words(values.shape[1]), ahead, f"the test “{entry.short}”")
    if choice.slip:
        raise choice.slip
    if entry.name in missing:
        raise InputError(f"No test can answer this question. {missing[entry.name]}")
    defaults = {name: option.default for name, option in question.QUESTION_OPTIONS.items()}
    return Settings(
        entry.name,
        choice.model.spelling,
        read_options(options, raw)
        | {name: value for name, value in asked.items() if value != defaults[name]},
        exog,
        choice.regressors,
        choice.threshold_variable,
        extra_transform,
        predictors=tuple(kinds),
        predictor_transforms=kinds,
    )


def restore_settings(
    settings: Settings, source: Source | None = None, *, fields: Collection[str] = ALL_SETTINGS
) -> None:
    """Make the sidebar show these `fields` of `settings` for the data in view, which come from `source`."""
    if source:
        _suggest(source)
    if replace(settings, model=in_force(MODEL, _NO_MODEL)).model != settings.model:
        adopt(MODEL, settings.model, _NO_MODEL, for_data=with_hindsight(settings.model))
    for name in {"exog", "regressors", "threshold_variable", "extra_transform"} & {*fields}:
        choices()[of_data(name)] = getattr(settings, name)
    choices().pop("form", None)
    if "test" not in fields:
        return
    if settings.entry.classical:
        adopt("classical-test", settings.test)
    test = _CLASSICAL if settings.entry.classical else settings.test
    adopt("test", test, CHECK, for_data=test == _RELEASED_DEFAULT)
    question.restore_question(settings.options)
    if "predictors" in fields:
        question.restore_predictors(settings)
    choices()["settings-to-restore"] = settings


def _suggest(source: Source) -> None:
    """An example brings the model and the test that go with it, and they leave with it."""
    if source.kind == "example" and source.name in EXAMPLES and of_data("suggested") not in choices():
        example, usual = EXAMPLES[source.name], Settings()
        choices()[of_data("suggested")] = True
        if example.model != usual.model:
            choices()[of_data(MODEL)] = example.model
        if example.test != usual.test:
            choices()[of_data("test")] = example.test


def _catch_up(chosen: "Chosen", draws: OwnDraws) -> None:
    """Restored options wait for the page, which has its own default for the draws."""
    if not (settings := choices().pop("settings-to-restore", None)):
        return
    entry, given = settings.entry, settings.all_options | dict(settings.options)
    locked = {name: value for name, value in entry.paper.items() if name != "draws"}
    if entry.paper and not (in_force("paper") and locked.items() <= given.items()):
        choices()["paper"] = False
    fixed = entry.paper if in_force("paper") else None
    remember_options(_options_of(entry, draws), given, fixed=fixed)
    if unknown := [name for name in settings.extra_columns if name not in chosen.table.frame]:
        said = f"These data have no column {listing(unknown)}, so the model and the test go without."
        st.warning(plain(said), icon=":material/warning:")


def _choose_model(
    values: np.ndarray, others: list[str], index: Any, predictors: tuple[str, ...]
) -> ModelChoice:
    """The form is filled in from the model in force, and any edit of it is a choice of the whole model."""

    def form() -> dict[str, Any]:
        return {key: value for key, value in choices().items() if key.startswith("model")}

    shown, before = choices().get("form", (None, None))
    if (wanted := in_force(MODEL, _NO_MODEL)) == _NO_MODEL:
        wanted = Settings(CHECK, predictors=predictors).model
    if shown != wanted:
        columns = choices().get(of_data("regressors"), ()), choices().get(of_data("threshold_variable"))
        remember_model(ModelChoice(parse_model(wanted), *columns))
        before = form()
    is_edited = form() != before
    choice = choose_model(values, others, index)
    if is_edited and not choice.slip:
        choose(MODEL, wanted := choice.model.spelling)
        if wanted == _NO_MODEL and predictors:
            choices().pop("form")
            st.rerun()
    choices()["form"] = wanted, before if choice.slip else form()
    return choice


def _say_what_stayed_behind(*words: str) -> None:
    """Other data may have another model, horizon or test, which must not pass unnoticed."""
    marks = in_force(MODEL, _NO_MODEL), in_force("horizon", 1), in_force("test", CHECK)
    data_set, before = held().get("last-asked", (visit().data_set, ()))
    now = list(zip(marks, words, strict=True))
    if data_set != visit().data_set:
        changes = [
            f"{new[1]} in place of {old[1]}" for old, new in zip(before, now, strict=True) if old[0] != new[0]
        ]
        if changes:
            said = f"Using {', and '.join(changes)}, since each data set keeps what goes with it."
            st.toast(plain(said), icon=":material/info:", duration="long")
    held()["last-asked"] = visit().data_set, now


def _choose_test(y: np.ndarray, hypothesis: Hypothesis) -> tuple[Entry, dict[str, str]]:
    """The recommended test and the papers' come first, and the classical ones behind one entry."""
    wanted = in_force("test", CHECK)
    listed = {name: entry for name, entry in TESTS.items() if name != _RELEASED_DEFAULT or name == wanted}
    missing = {name: why for name, entry in listed.items() if (why := entry.unavailable(y, hypothesis))}
    valid = {name: entry for name, entry in listed.items() if name not in missing} or {CHECK: TESTS[CHECK]}
    classical = {name: entry.title for name, entry in valid.items() if entry.classical}
    offered = {name: _label_of(entry) for name, entry in valid.items() if not entry.classical}
    if wanted == _CLASSICAL:
        wanted = in_force("classical-test", next(iter(classical), CHECK))
    if classical:
        offered[_CLASSICAL] = "A classical test…"
    name = widgets.select("Test", "test", offered, label_visibility="collapsed")
    if name == _CLASSICAL:
        name = widgets.select("Classical test", "classical-test", classical, label_visibility="collapsed")
    if wanted != name and wanted in missing:
        st.caption(f"**{TESTS[wanted].short} does not apply here.** {plain(missing[wanted])}")
    return TESTS[name], missing


def _label_of(entry: Entry) -> str:
    names = {CHECK: "Recommended check", _RELEASED_DEFAULT: "Verdict, as in the link or file"}
    return names.get(entry.name, entry.title)


def _explain_missing(reasons: dict[str, str]) -> None:
    """List the tests that are not offered, grouped by the reason."""
    if reasons:
        with st.expander("Why are some tests missing?" if len(reasons) > 1 else "Why is a test missing?"):
            for reason in dict.fromkeys(reasons.values()):
                names = [TESTS[name].short for name in reasons if reasons[name] == reason]
                words = reason.replace("It ", "Each ", 1) if len(names) > 1 else reason
                st.caption(f"**{', '.join(names)}.** {plain(words)}")


def _options_of(entry: Entry, draws: OwnDraws) -> list[Option]:
    own: dict[str, Any] = {"default": None, "blank": "Auto"} if draws == "auto" else {"default": draws}
    return [
        replace(option, **own) if option.name == "draws" and draws else option
        for option in (*entry.own_options, *entry.shared_options)
        if option.kind != "columns" and option.name not in question.QUESTION_OPTIONS
    ]


def _detects(entry: Entry) -> str:
    caution = " **It assumes a constant variance.**" if entry.assumes_constant_variance else ""
    return f"Detects: {entry.detects[0].lower()}{entry.detects[1:]}{caution}"


def _paper_switch() -> bool:
    about = "The statistic and bootstrap as published. The p-value may then depend on the units of the data."
    return widgets.flag("Settings as in the paper", "paper", False, help=about)


def _choose_exog(entry: Entry, others: list[str]) -> tuple[str, ...]:
    """Only for a link or a file that has them. Otherwise other columns come in through the question."""
    if not others or "exog" not in entry.defaults or not in_force(of_data("exog")):
        return ()
    about = "Their past is tested together with the series' own. Clear this to choose predictors instead."
    return widgets.columns("Tested together with the past of", of_data("exog"), others, about)


def _choose_extra_transform() -> str | None:
    labels = {None: "The same as the series"} | {kind: step.label for kind, step in TRANSFORMS.items()}
    about = "Applies to regressors and a threshold variable."
    return widgets.select("Transform of the other columns", of_data("extra_transform"), labels, help=about)
