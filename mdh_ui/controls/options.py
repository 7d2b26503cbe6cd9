"""A widget for each option in the catalogue."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from mdh_core.inference.catalogue import Option
from mdh_ui.controls import widgets

_STEPS = {"draws": 100, "alpha": 0.01, "pilot": 0.5}
_TYPED = ("integers", "numbers")
_SEASONAL = "Seasonal lags"


def choose_options(
    options: Sequence[Option], fold: Any, *, fixed: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """Draw the prominent options here and the rest in `fold`. Those in `fixed` are shown but locked.

    Typed lists come back as text: `read_options` may refuse them once the whole sidebar has been drawn.
    """
    values: dict[str, Any] = {}
    numbers = st.container(horizontal=True, wrap=False)  # side by side, so that a laptop shows them all
    for option in options:
        if option.name == "memory" and values.get("multiplier") != "dependent":
            values[option.name] = option.default
            continue
        with fold if not option.prominent else st.container() if option.kind == "choice" else numbers:
            if fixed and option.name in fixed:
                values[option.name] = _fixed(option, fixed[option.name])
            elif option.kind == "lags":
                values[option.name] = _lags(option, fold)
            else:
                values[option.name] = option_widget(option, _key(option))
    return values


def read_options(options: Sequence[Option], values: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that `values` stand for. Automatic choices are left out."""
    read = {
        option.name: option.parse(value)
        if isinstance(value := values[option.name], str) and option.kind in (*_TYPED, "lags")
        else value
        for option in options
    }
    return {name: value for name, value in read.items() if value is not None}


def remember_options(
    options: Sequence[Option], values: Mapping[str, Any], *, fixed: Mapping[str, Any] | None = None
) -> None:
    """Make the widgets show `values`, and their defaults for the rest. `fixed` is as in `choose_options`."""
    choices = widgets.choices()
    for option in options:
        value = values.get(option.name, option.default)
        if fixed and option.name in fixed:
            choices[f"paper-{_key(replace(option, default=fixed[option.name]))}"] = value
            continue
        if option.kind == "lags":
            listed = isinstance(value, list | tuple)
            choices[_SEASONAL] = ", ".join(map(str, value)) if listed else ""
            value = option.default if listed else value
        choices[_key(option)] = _text(value) if option.kind in _TYPED else value


def _key(option: Option) -> str:
    """Tests share a choice when they mean the same by it, which the same default is a good sign of."""
    return f"{option.name}={option.default}"


def _text(values: Any) -> str:
    return "" if values is None else ", ".join(map(str, values))


def option_widget(option: Option, key: str, *, disabled: bool = False) -> Any:
    common: dict[str, Any] = {"help": option.help, "disabled": disabled}
    match option.kind:
        case "flag":
            return widgets.flag(option.label, key, option.default or option.advised, **common)
        case "choice":
            labels = ({None: option.blank} if option.default is None else {}) | dict(option.labels)
            return widgets.select(option.label, key, labels, default=option.default, **common)
        case "integers" | "numbers":
            return widgets.text(option.label, key, _text(option.default), placeholder=option.blank, **common)
    whole = option.kind != "number"
    return widgets.number(
        option.label,
        key,
        option.default,
        option.bounds or (0, 10**9),
        whole=whole,
        step=_STEPS.get(option.name, 1 if whole else 1.0),
        placeholder=option.blank,
        **common,
    )


def _lags(option: Option, fold: Any) -> int | str:
    listed = widgets.choices().get(_SEASONAL, "").strip()
    last = option_widget(option, _key(option), disabled=bool(listed))
    with fold:
        widgets.text(
            _SEASONAL,
            _SEASONAL,
            placeholder="For example 1, 2, 12",
            help="Use only these lags, in place of all those from 1 to M.",
        )
    return f"{listed}," if listed.isdecimal() else listed or last  # "12," is lag 12 alone


def _fixed(option: Option, value: Any) -> Any:
    """A paper's number of draws stays open to change, since more of them only steady the same p-value."""
    as_published = replace(option, default=value)
    return option_widget(as_published, f"paper-{_key(as_published)}", disabled=option.name != "draws")
