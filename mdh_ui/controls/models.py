"""The sidebar's model section: a mean, then a variance."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
import streamlit as st

from mdh_core.errors import InputError
from mdh_core.models import AR, FAMILIES, Constant, Model, parse_model
from mdh_core.models.mean import Mean
from mdh_core.models.variance import Variance
from mdh_ui import state
from mdh_ui.controls import widgets
from mdh_ui.controls.model_forms import Form, ask

MODEL_HELP = (
    "The test asks whether the past predicts what the model gets wrong. A constant mean tests the series "
    "itself. Only the models that suit your data are listed."
)
_VARIANCE_HELP = "Whether the size of the shocks follows from the past. Returns have calm and stormy spells."
_REGRESSORS_HELP = "Further columns in the equation of the mean, each taken on the same date as the series."
_REGRESSORS, _VARIABLE = "regressors", "threshold_variable"
# The lists are keyed by the first word of a spelling. "zero" and "gjr" are not families, but have a line.
_ZERO = "zero"
_FOR_SEVERAL = {"ar": "Vector autoregression (VAR)", "tar": "Threshold VAR"}
_VARIANCES = {
    "garch": "GARCH: calm and stormy spells",
    "gjr": "GJR: stormier after falls",
    "egarch": "EGARCH: for its logarithm",
}


@dataclass(frozen=True)
class ModelChoice:
    model: Model
    regressors: tuple[str, ...] = ()
    threshold_variable: str | None = None
    slip: InputError | None = None  # in what was typed: to be raised once the whole sidebar has been drawn


def choose_model(values: np.ndarray, others: Sequence[str], index: pd.Index | None = None) -> ModelChoice:
    """`others` are the columns that may serve as regressors or as a threshold variable."""
    word = _choose_mean(values)
    in_view, below = st.container(), st.container()
    more, slips = cache(lambda: below.expander("More model settings")), list[InputError]()
    regressors, variable = tuple[str, ...](), None

    def part(word: str) -> Model:
        restored = _key(word, "start") in widgets.choices()
        dates = pd.RangeIndex(len(values)) if index is None else index
        try:
            return ask(
                _starting(word), Form(_key(word, ""), dates, more, restored, variable is not None, slips)
            )
        except InputError as error:
            slips.append(error)
            return _starting(word)

    def joined(model: Model, other: Model) -> Model:
        try:
            return model + other
        except InputError as error:
            slips.append(error)
            return model

    model = _starting(word)
    if others and hasattr(model, "variable"):
        with more():
            labels = {None: "The series itself"} | {name: f"Column {name}" for name in others}
            variable = widgets.select("Threshold variable", state.of_data(_VARIABLE), labels)
    with in_view:
        if word not in (_ZERO, Constant.family):
            model, takes_regressors = part(word), hasattr(model, "regressors")
            for added in _additions(word) if isinstance(model, Mean) else ():
                if widgets.flag(f"Add {FAMILIES[added].title.lower()}", _key(added, "added"), False):
                    model = joined(model, part(added))
            if others and takes_regressors:
                with more():
                    regressors = widgets.columns(
                        "Regressors", state.of_data(_REGRESSORS), others, _REGRESSORS_HELP
                    )
        if isinstance(model, Mean) and (variance := _choose_variance(values)):
            model = joined(model, part(variance))
    return ModelChoice(model, regressors, variable, next(iter(slips), None))


def remember_model(choice: ModelChoice) -> None:
    """Make the widgets show `choice`."""
    choices, variance = widgets.choices(), choice.model.variance
    choices.update(
        {state.of_data(_REGRESSORS): choice.regressors, state.of_data(_VARIABLE): choice.threshold_variable}
    )
    *added, mean = choice.model.mean.parts
    if choice.regressors and mean == Constant():
        mean = AR(0)
    words = {part: _word(part) for part in (*added, mean, *filter(None, [variance]))}
    if mean.spelling == _ZERO and not choice.regressors:
        words[mean] = _ZERO
    for part, word in words.items():
        for key in [key for key in choices if key.startswith(_key(word, ""))]:
            del choices[key]
        choices[_key(word, "start")] = part.spelling
    choices.update({_key(word, "added"): word in map(_word, added) for word in _additions()})
    choices.update({"model": words[mean], "model-variance": words[variance] if variance else None})


def _choose_mean(values: np.ndarray) -> str:
    titles = {word: kind.title for word, kind in FAMILIES.items() if not issubclass(kind, Variance)}
    titles = (
        {Constant.family: "", _ZERO: "Zero mean"} | titles | (_FOR_SEVERAL if values.shape[1] > 1 else {})
    )
    objections = {word: _starting(word).objection(values) for word in titles}
    word = widgets.select("Mean", "model", {word: titles[word] for word in titles if not objections[word]})
    if reason := objections.get(wanted := widgets.choices().get("model", word)):
        st.caption(f"**{titles[wanted]} does not apply here,** so the mean is constant for now. {reason}")
    return word


def _choose_variance(values: np.ndarray) -> str | None:
    if values.shape[1] > 1:
        if widgets.choices().get("model-variance"):
            st.caption("**The variance is constant for now:** its models take one column at a time.")
        return None
    others = {word: kind.title for word, kind in FAMILIES.items() if issubclass(kind, Variance)}
    labels = (
        {None: "Constant variance"} | _VARIANCES | {w: t for w, t in others.items() if w not in _VARIANCES}
    )
    return widgets.select("Variance", "model-variance", labels, help=_VARIANCE_HELP)


def _additions(to: str = "") -> list[str]:
    """The families that make no use of the past, and so can join another mean."""
    kinds = [kind for kind in FAMILIES.values() if issubclass(kind, Mean) and not kind.uses_past]
    return [kind.family for kind in kinds if kind.family not in (to, Constant.family)]


def _word(part: Model) -> str:
    return "gjr" if getattr(part, "asymmetric", False) else part.family


def _key(word: str, label: str) -> str:
    return f"model-{word}-{label}"


def _starting(word: str) -> Model:
    """What a line's controls show until they are changed: its defaults, or the model last restored."""
    return parse_model(widgets.choices().get(_key(word, "start"), word))
