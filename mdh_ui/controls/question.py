"""The question as a sentence: is *the mean* predictable from *its own past*, *1* row ahead?"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import streamlit as st

from mdh_core.data.examples import EXAMPLES
from mdh_core.data.prepare import propose_for_predictor
from mdh_core.data.transforms import TRANSFORMS
from mdh_core.hypothesis import TARGETS
from mdh_core.inference.catalogue import SHARED_OPTIONS
from mdh_core.studies.settings import Settings
from mdh_ui.controls import widgets
from mdh_ui.state import adopt, choices, choose, in_force, of_data
from mdh_ui.text import plain

if TYPE_CHECKING:  # the data section uses the widgets of this package
    from mdh_ui.sources import Chosen

QUESTION_OPTIONS = {one.name: one for one in SHARED_OPTIONS if one.name in ("target", "quantile", "horizon")}
_PREDICTORS_HELP = "Choose other columns to ask whether their past helps, beyond the series' own."
_TRANSFORMS_IN_VIEW = 2


def choose_question(*, heading: bool = True) -> dict[str, Any]:
    """Draw the sentence here, and return the shared options that ask it."""
    if heading:
        show_heading()
    return choose_question_about(None)[0]


def show_heading() -> None:
    about = " ".join(QUESTION_OPTIONS[name].help for name in ("target", "horizon"))
    st.header("Question", anchor=False, help=f"{about} {_PREDICTORS_HELP}", width="content")


def choose_question_about(chosen: "Chosen | None") -> tuple[dict[str, Any], dict[str, str]]:
    """The same, with the other columns of `chosen` on offer. Also returns each predictor's transform."""
    target, quantile, horizon = (QUESTION_OPTIONS[name] for name in ("target", "quantile", "horizon"))
    others = [name for name in chosen.table.frame if name not in chosen.recipe.columns] if chosen else []
    with st.container(key="question", gap="xxsmall"):
        with _line():
            _words("Is")
            labels = {name: text[0].lower() + text[1:] for name, text in target.labels.items()}
            name = widgets.select(target.label, "target", labels, label_visibility="collapsed")
            options = {"target": name}
            if quantile.name in TARGETS[name]().options:
                options["quantile"] = _number(quantile, whole=False, step=0.01)
            else:
                _words("predictable")
        predictors: tuple[str, ...] = ()
        opening = "predictable from" if "quantile" in options else "from"
        if chosen and others:
            with _line():
                _words(opening)
                predictors = widgets.several(
                    "Predictors",
                    of_data("predictors"),
                    {name: name for name in others},
                    default=tuple(_examples_predictors(chosen)),
                    placeholder="its own past",
                    label_visibility="collapsed",
                )
        with _line():
            if not others:
                _words(f"{opening} its own past,")
            options["horizon"] = _number(horizon)
            _words("row ahead?" if options["horizon"] == 1 else "rows ahead?")
    return options, _choose_transforms(chosen, predictors) if chosen else {}


def restore_question(options: Mapping[str, Any]) -> None:
    """Make the sentence ask what `options` do. A horizon comes of how the data were made, so it is theirs."""
    for name, option in QUESTION_OPTIONS.items():
        if name != "quantile" or name in TARGETS[options.get("target", "mean")]().options:
            adopt(name, options.get(name, option.default), option.default, for_data=name == "horizon")


def restore_predictors(settings: Settings) -> None:
    choices()[of_data("predictors")] = settings.predictors
    for name in settings.predictors:
        choices()[_transform_key(name)] = settings.predictor_transforms.get(name)


def swap_direction(chosen: "Chosen", settings: Settings, predictor: str) -> None:
    """Ask whether the series helps to predict `predictor`. Each keeps its transform."""
    from mdh_ui.sources import change_data

    (series,), kinds = chosen.recipe.columns, settings.transforms_of_predictors(chosen.table.frame)
    change_data(chosen, columns=(predictor,), transform=kinds[predictor], content=None)
    choose(of_data("predictors"), (series,))
    choose(_transform_key(series), chosen.recipe.transform)


def _line() -> Any:
    return st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall")


def _words(text: str) -> None:
    st.markdown(text, width="content")


def _number(option: Any, **more: Any) -> Any:
    return widgets.number(
        option.label,
        option.name,
        option.default,
        option.bounds,
        label_visibility="collapsed",
        width=68,
        **more,
    )


def _examples_predictors(chosen: "Chosen") -> Mapping[str, str]:
    example = EXAMPLES.get(chosen.source.name) if chosen.source.kind == "example" else None
    return example.predictors if example else {}


def _transform_key(name: str) -> str:
    return of_data(f"transform of predictor {name}")


def _choose_transforms(chosen: "Chosen", predictors: Sequence[str]) -> dict[str, str]:
    labels = {kind: "As it is" if kind == "none" else step.label for kind, step in TRANSFORMS.items()}
    kinds = {}
    if predictors:
        is_long = len(predictors) > _TRANSFORMS_IN_VIEW
        with st.expander("Transform of each predictor") if is_long else st.container():
            for name in predictors:
                key = _transform_key(name)
                if in_force(key) is None:
                    proposed = _examples_predictors(chosen).get(name)
                    choices()[key] = proposed or propose_for_predictor(chosen.table, name)
                kinds[name] = widgets.select(f"Transform of {plain(name)}", key, labels)
    return kinds
