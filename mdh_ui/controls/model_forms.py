"""The questions that the sidebar asks about each family of model. Any other gets a control for each field."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import singledispatch
from typing import Any

import pandas as pd
import streamlit as st

from mdh_core.errors import InputError
from mdh_core.inference.catalogue import Option
from mdh_core.models import ACD, AR, ARMA, EGARCH, GARCH, HAR, MEM, SARMA, TAR, Model, Seasonal, arma, garch
from mdh_core.models import threshold as tar
from mdh_core.models.mean import LONGEST_LAG
from mdh_core.models.mem import FORM_HELP, FORMS, WEIGHTS_HELP
from mdh_core.models.seasonal import CALENDARS, LONGEST_PERIOD, calendar_numbers, natural_seasons
from mdh_core.spacing import spacing_of
from mdh_ui.controls import widgets

_REGIMES = {2: ("Low", "High"), 3: ("Low", "Middle", "High")}
_PERIOD_HELP = "The rows in one cycle: 12 for months, 4 for quarters."


@dataclass
class Form:
    """Each question shows `value` until the user changes it, and returns what it shows now."""

    prefix: str  # of its widgets' keys
    index: pd.Index
    more: Callable[[], Any]  # the fold below the other questions
    restored: bool = False  # the starting values came from a link or a suggestion, and not from the defaults
    outside_threshold: bool = False
    slips: list[InputError] = field(default_factory=list)

    def number(self, label: str, value: Any, low: float, high: float, **more: Any) -> Any:
        whole = not isinstance(value, float)
        return widgets.number(label, self.prefix + label, value, (low, high), whole=whole, **more)

    def numbers(self, label: str, value: Sequence[float] | None, *, blank: str, help: str) -> Any:
        """A typed list. `blank` says what an empty one means."""
        shown = ", ".join(map(str, value or ()))
        typed = widgets.text(label, self.prefix + label, shown, placeholder=blank, help=help)
        try:
            return Option(label.lower(), label, "numbers", None, help).parse(typed)
        except InputError as error:
            self.slips.append(error)
            return None

    def flag(self, label: str, value: bool) -> bool:
        return widgets.flag(label, self.prefix + label, value)

    def choice(self, label: str, value: Any, labels: Mapping[Any, str], **more: Any) -> Any:
        return widgets.select(label, self.prefix + label, labels, default=value, **more)

    def orders(self, values: Mapping[str, int], lowest: Sequence[int], highest: int) -> list[int]:
        """Whole numbers side by side."""
        with st.container(horizontal=True, wrap=False):
            return [self.number(*one, low, highest) for one, low in zip(values.items(), lowest, strict=True)]

    def intercept(self, value: bool) -> bool:
        with self.more():
            return self.flag("Intercept", value)

    def period(self, value: int) -> int:
        """The dates' own cycle is a better first guess than a default."""
        natural = spacing_of(self.index).period
        if not self.restored and natural and natural <= LONGEST_PERIOD:
            value = natural
        return self.number("Period", value, 2, LONGEST_PERIOD, help=_PERIOD_HELP)


@singledispatch
def ask(model: Any, form: Form) -> Model:
    """Draw the controls for a model's settings, starting from its own, and return what they now say."""
    answers = {}
    for name in (part.name for part in fields(model)):
        label, value = name.replace("_", " ").capitalize(), getattr(model, name)
        if isinstance(value, bool):
            answers[name] = form.flag(label, value)
        elif isinstance(value, int | float):
            answers[name] = form.number(label, value, -(10**6), 10**6)
    return replace(model, **answers)


@ask.register
def _(model: AR, form: Form) -> Model:
    by_bic, above = form.flag("Choose the order by BIC", model.chooses_order), st.container()
    about = "Such as 1, 12: the last value, and that of a year ago in monthly data."
    listed = model.order if isinstance(model.order, tuple) else None
    lags = (
        None if by_bic else form.numbers("Only these lags", listed, blank="All up to the order", help=about)
    )
    with above:
        shown, unused = model.order if isinstance(model.order, int) else 1, by_bic or bool(lags)
        order = form.number("Order", shown, 0, LONGEST_LAG, help="How many past values.", disabled=unused)
    return AR("bic" if by_bic else lags or order, form.intercept(model.intercept))


@ask.register
def _(model: ARMA, form: Form) -> Model:
    return ARMA(*_arma_orders(model, form))


@ask.register
def _(model: SARMA, form: Form) -> Model:
    p, q = _arma_orders(model, form)
    P, Q = form.orders({"Seasonal AR": model.P, "Seasonal MA": model.Q}, (0, 0), arma.HIGHEST_SEASONAL_ORDER)
    return SARMA(p, q, P, Q, form.period(model.period), form.intercept(model.intercept))


def _arma_orders(model: ARMA | SARMA, form: Form) -> tuple[int, int]:
    p, q = form.orders({"AR order": model.p, "MA order": model.q}, (0, 0), arma.HIGHEST_ORDER)
    return p, q


@ask.register
def _(model: HAR, form: Form) -> Model:
    about = "How many of the latest rows each average takes in: a day, a week and a month of trading days."
    spans = form.numbers("Spans of the averages", model.spans, blank="1, 5, 22", help=about)
    return HAR(spans) if spans else HAR()


@ask.register
def _(model: Seasonal, form: Form) -> Model:
    period = model.period or natural_seasons(form.index) or 12
    varying = [
        name for name in CALENDARS if name == period or calendar_numbers(form.index, name).nunique() > 1
    ]
    labels = {name: f"By {name}, from the dates" for name in varying} | {None: "By counting rows"}
    calendar = form.choice("Seasons", period if period in varying else None, labels) if varying else None
    return Seasonal(calendar or form.period(period if isinstance(period, int) else 12))


@ask.register(GARCH)
@ask.register(EGARCH)
def _(model: Any, form: Form) -> Model:
    p, q = form.orders({"ARCH terms": model.p, "GARCH terms": model.q}, (1, 0), garch.HIGHEST_ORDER)
    return replace(model, p=p, q=q)


@ask.register
def _(model: ACD, form: Form) -> Model:
    return ACD(*form.orders({"Past values": model.p, "Past means": model.q}, (1, 0), garch.HIGHEST_ORDER))


@ask.register
def _(model: MEM, form: Form) -> Model:
    return MEM(
        form.choice("Shape of the mean", model.form, FORMS, radio=True, help=FORM_HELP),
        form.numbers("Weights of past values", model.weights, blank="The last value only", help=WEIGHTS_HELP),
    )


@ask.register
def _(model: TAR, form: Form) -> Model:
    regimes = form.choice("Regimes", len(model.orders), {2: "Two", 3: "Three"}, radio=True)
    known = dict(zip(_REGIMES[len(model.orders)], model.orders, strict=True))
    shown = {f"{name} order": known.get(name, 1) for name in _REGIMES[regimes]}
    orders = form.orders(shown, [0] * regimes, tar.HIGHEST_ORDER)
    about = "How many rows back the value lies that decides the regime."
    delay = form.number("Delay", model.delay, 0 if form.outside_threshold else 1, 50, help=about)
    about = (
        "One number for two regimes, or two with a comma between for three. Left empty, they are estimated, "
        "and searched for again in every draw."
    )
    with form.more():
        thresholds = form.numbers("Thresholds", model.thresholds, blank="Search for them", help=about)
    return TAR(orders, delay, thresholds, intercept=form.intercept(model.intercept))
