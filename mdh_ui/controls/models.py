"""The sidebar's model section. Each model asks its own questions, and this draws them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import streamlit as st

from mdh_core.errors import InputError
from mdh_core.inference.catalogue import Option
from mdh_core.models import FAMILIES, Model, parse_model
from mdh_ui.controls import widgets

MODEL_HELP = (
    "The test asks whether the past predicts what the model gets wrong. A constant mean tests the series "
    "itself. Only the models that suit your data are listed."
)
_ZERO = "zero"  # an autoregression with nothing in it, which has a line of its own in the list


@dataclass(frozen=True)
class ModelChoice:
    model: Model
    regressors: tuple[str, ...] = ()
    threshold_variable: str | None = None
    slip: InputError | None = None  # in what was typed: to be raised once the whole sidebar has been drawn


def choose_model(values: np.ndarray, others: Sequence[str]) -> ModelChoice:
    """`others` are the columns that may serve as regressors or as a threshold variable."""
    several = values.shape[1] > 1
    offered = {"constant": "", _ZERO: "Zero mean"} | {
        family: (several and kind.title_for_several) or kind.title
        for family, kind in FAMILIES.items()
        if not _starting(family).objection(values, kind.targets[0])
    }
    family = widgets.select("Model", "model", offered, label_visibility="collapsed")
    if (wanted := widgets.choices().get("model", family)) != family:
        kind = FAMILIES[wanted]
        reason = _starting(wanted).objection(values, kind.targets[0])
        st.caption(f"**{kind.title} does not apply here,** so the mean is constant for now. {reason}")
    if family == _ZERO:
        return ModelChoice(parse_model(_ZERO))
    return _SidebarForm(_starting(family), others).fill_in()


def remember_model(choice: ModelChoice) -> None:
    """Make the widgets show `choice`."""
    choices, model = widgets.choices(), choice.model
    choices.update(regressors=choice.regressors, threshold_variable=choice.threshold_variable)
    if model.spelling == _ZERO and not choice.regressors:
        choices["model"] = _ZERO
        return
    for key in [key for key in choices if key.startswith(_key(model.family, ""))]:
        del choices[key]
    choices.update({"model": model.family, _key(model.family, "start"): model.spelling})


def try_model(spelling: str) -> None:
    """Change the model, and keep any regressors or threshold variable for as long as they apply."""
    regressors, variable = (widgets.choices().get(key) for key in ("regressors", "threshold_variable"))
    remember_model(ModelChoice(parse_model(spelling), regressors or (), variable))


def _key(family: str, label: str) -> str:
    return f"model-{family}-{label}"


def _starting(family: str) -> Model:
    """What a family's controls show until they are changed: its defaults, or the model last restored."""
    return parse_model(widgets.choices().get(_key(family, "start"), family))


class _SidebarForm:
    """A `Form` made of widgets."""

    def __init__(self, model: Model, others: Sequence[str]) -> None:
        self._choice, self._others = ModelChoice(model), others
        self._family = model.family
        self._in_view, self._below = st.container(), st.container()

    def fill_in(self) -> ModelChoice:
        try:
            with self._in_view:
                model = self._choice.model.edit(self)
        except InputError as error:
            return replace(self._choice, slip=error)
        return replace(self._choice, model=model)

    def number(
        self, label: str, value: Any, bounds: tuple[float, float], *, help: str = "", disabled: bool = False
    ) -> Any:
        key, whole = _key(self._family, label), not isinstance(value, float)
        return widgets.number(label, key, value, bounds, whole=whole, help=help or None, disabled=disabled)

    def numbers(
        self, label: str, value: Sequence[float] | None, *, blank: str, help: str
    ) -> Sequence[float] | None:
        shown = ", ".join(map(str, value or ()))
        typed = widgets.text(label, _key(self._family, label), shown, placeholder=blank, help=help)
        try:
            return Option(label.split()[0].lower(), label, "numbers", None, help).parse(typed)
        except InputError as error:
            self._choice = replace(self._choice, slip=error)
            return None

    def flag(self, label: str, value: bool, *, help: str = "") -> bool:
        return widgets.flag(label, _key(self._family, label), value, help=help or None)

    def choice(self, label: str, value: Any, labels: Mapping[Any, str], *, help: str = "") -> Any:
        key = _key(self._family, label)
        return widgets.select(label, key, labels, default=value, radio=True, help=help or None)

    def regressors(self) -> None:
        if self._others:
            about = "Further columns in the equation of the mean, each taken on the same date as the series."
            chosen = widgets.columns("Regressors", "regressors", self._others, about)
            self._choice = replace(self._choice, regressors=chosen)

    def threshold_variable(self) -> bool:
        if self._others:
            labels = {None: "The series itself"} | {name: f"Column {name}" for name in self._others}
            chosen = widgets.select("Threshold variable", "threshold_variable", labels)
            self._choice = replace(self._choice, threshold_variable=chosen)
        return self._choice.threshold_variable is not None

    def row(self) -> Any:
        return st.container(horizontal=True, wrap=False)

    def more(self) -> Any:
        return self._fold

    @cached_property
    def _fold(self) -> Any:
        return self._below.expander("More model settings")
