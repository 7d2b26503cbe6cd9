"""From the sidebar to a `Settings`, and back."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import streamlit as st

from mdh_core.data.examples import EXAMPLES
from mdh_core.data.phrases import listing
from mdh_core.data.source import Source
from mdh_core.data.transforms import TRANSFORMS
from mdh_core.inference.catalogue import SHARED_OPTIONS, TESTS, Entry, Option
from mdh_core.models import Model, parse_model
from mdh_core.studies.settings import Settings
from mdh_ui.controls import widgets
from mdh_ui.controls.models import MODEL_HELP, ModelChoice, choose_model, remember_model
from mdh_ui.controls.options import choose_options, read_options, remember_options
from mdh_ui.text import plain

if TYPE_CHECKING:  # the data section uses the widgets of this package
    from mdh_ui.sources import Chosen

OwnDraws = int | Literal["auto"] | None

TARGET = next(option for option in SHARED_OPTIONS if option.name == "target")
_TEST_HELP = (
    "If in doubt, keep the verdict: it runs the modern tests together and gives one p-value. The Methods "
    "page says when to use which."
)


def choose_settings(
    chosen: "Chosen", *, y: Any = None, extras: bool = True, draws: OwnDraws = None
) -> Settings:
    """Draw the model and test sections in the sidebar.

    Only what is valid for `y` is offered: the chosen series, unless a page tests windows or single columns.
    `extras` offers the table's other columns as predictors, and `draws` is a page's own default. With "auto"
    the box may stay empty, and the settings then leave the number to the page.
    """
    if y is None:
        assert chosen.prepared
        y = chosen.prepared.frame
    values = np.asarray(y, dtype=float).reshape(len(y), -1)
    others = [name for name in chosen.table.frame if extras and name not in chosen.recipe.columns]
    _catch_up(chosen, draws)
    with st.sidebar:
        st.header("Model", anchor=False, help=MODEL_HELP)
        choice = choose_model(values, others)
        widgets.choices()["model-in-use"] = choice.model.spelling
        target = choose_target() if len(choice.model.targets) > 1 else choice.model.targets[0]

        st.header("Test", anchor=False, help=_TEST_HELP)
        entry, missing = _choose_test(values, choice.model, target)
        detects, in_view = st.empty(), st.container()
        as_in_paper = _paper_switch(entry)
        fold = st.expander("More test settings")
        options = _options_of(entry, draws)
        if values.shape[1] > 1:
            options = [option for option in options if option.name not in entry.for_one_column]
        with in_view:
            raw = choose_options(options, fold, fixed=entry.paper if as_in_paper else None)
        if not entry.joins_tests:
            detects.caption(_detects(entry.under(raw)))
        with fold:
            exog = _choose_exog(entry, others)
            has_extras = exog or choice.regressors or choice.threshold_variable is not None
            extra_transform = _choose_extra_transform() if has_extras else None
        _explain_missing(missing)

    if choice.slip:
        raise choice.slip
    keywords = read_options(options, raw)
    if target != "mean":
        keywords["target"] = target
    columns = exog, choice.regressors, choice.threshold_variable
    return Settings(entry.name, choice.model.spelling, keywords, *columns, extra_transform)


def restore_settings(settings: Settings) -> None:
    """Make the sidebar show `settings` when it is next drawn, on this page or another."""
    st.session_state["settings-to-restore"] = settings


def _catch_up(chosen: "Chosen", draws: OwnDraws = None) -> None:
    """Apply restored settings, or else the model and test that go with a newly chosen example.

    They leave with the example, unless the visitor has chosen others in the meantime.
    """
    choices, usual = widgets.choices(), Settings()
    suggested, before = _suggestion(chosen.source), choices.get("suggested", usual)
    choices["suggested"] = suggested
    if settings := st.session_state.pop("settings-to-restore", None):
        _remember(settings, draws)
        if unknown := [name for name in settings.extra_columns if name not in chosen.table.frame]:
            said = f"These data have no column {listing(unknown)}, so the model and the test go without."
            st.warning(plain(said), icon=":material/warning:")
        return

    def follows(new: str, old: str, default: str, present: str) -> bool:
        return new != old and (new != default or present == old)

    if follows(suggested.model, before.model, usual.model, choices.get("model-in-use", before.model)):
        remember_model(ModelChoice(parse_model(suggested.model)))
        choices["target"] = "mean"
    if follows(suggested.test, before.test, usual.test, choices.get("test", before.test)):
        choices["test"] = suggested.test


def choose_target() -> str:
    labels = {target: f"Check the {target}" for target in TARGET.choices}
    return widgets.select(TARGET.label, "target", labels, radio=True, label_visibility="collapsed")


def _explain_missing(reasons: dict[str, str]) -> None:
    """List the tests that are not offered, grouped by the reason."""
    if reasons:
        with st.expander("Why are some tests missing?" if len(reasons) > 1 else "Why is a test missing?"):
            for reason in dict.fromkeys(reasons.values()):
                names = [TESTS[name].short for name in reasons if reasons[name] == reason]
                words = reason.replace("It ", "Each ", 1) if len(names) > 1 else reason
                st.caption(f"**{', '.join(names)}.** {words}")


def _label_of(entry: Entry) -> str:
    return f"Classical: {entry.short}" if entry.classical else entry.title


def _suggestion(source: Source) -> Settings:
    example = EXAMPLES.get(source.name) if source.kind == "example" else None
    return Settings(example.test, example.model) if example else Settings()


def _remember(settings: Settings, draws: OwnDraws) -> None:
    remember_options(_options_of(settings.entry, draws), settings.all_options | dict(settings.options))
    remember_model(ModelChoice(parse_model(settings.model), settings.regressors, settings.threshold_variable))
    widgets.choices().update(
        test=settings.test,
        target=settings.options.get("target", "mean"),
        paper=False,
        exog=settings.exog,
        extra_transform=settings.extra_transform,
    )


def _options_of(entry: Entry, draws: OwnDraws) -> list[Option]:
    own: dict[str, Any] = {"default": None, "blank": "Auto"} if draws == "auto" else {"default": draws}
    return [
        replace(option, **own) if option.name == "draws" and draws else option
        for option in (*entry.own_options, *entry.shared_options)
        if option.name not in ("exog", "target")
    ]


def _choose_test(y: np.ndarray, model: Model, target: str) -> tuple[Entry, dict[str, str]]:
    reasons = {name: entry.unavailable(y, model, target) for name, entry in TESTS.items()}
    missing = {name: reason for name, reason in reasons.items() if reason}
    # With nothing valid, the verdict is still run, so that the core says what to change.
    offered = {
        name: _label_of(TESTS[name])
        for name in TESTS
        if name not in missing or missing.keys() == TESTS.keys()
    }
    entry = TESTS[widgets.select("Test", "test", offered, label_visibility="collapsed")]
    wanted = widgets.choices().get("test", entry.name)
    if wanted != entry.name:
        st.caption(f"**{TESTS[wanted].short} does not apply here.** {missing[wanted]}")
    return entry, missing


def _detects(entry: Entry) -> str:
    caution = " **It assumes a constant variance.**" if entry.assumes_constant_variance else ""
    return f"Detects: {entry.detects[0].lower()}{entry.detects[1:]}{caution}"


def _paper_switch(entry: Entry) -> bool:
    label = "Settings as in the paper"
    if not entry.paper:
        about = "For the tests whose paper used settings other than the defaults here, such as MDDM."
        return widgets.flag(label, "no-paper", False, disabled=True, help=about)
    about = "The statistic and bootstrap as published. The p-value may then depend on the units of the data."
    return widgets.flag(label, "paper", False, help=about)


def _choose_exog(entry: Entry, others: list[str]) -> tuple[str, ...]:
    if not others or "exog" not in entry.defaults:
        return ()
    option = entry.option("exog")
    return widgets.columns(option.label, "exog", others, option.help)


def _choose_extra_transform() -> str | None:
    labels = {None: "The same as the series"} | {kind: step.label for kind, step in TRANSFORMS.items()}
    about = "Applies to regressors, other predictors and a threshold variable."
    return widgets.select("Transform of the other columns", "extra_transform", labels, help=about)
