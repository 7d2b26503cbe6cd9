"""The one owner of what a visitor has chosen.

- A choice under a plain key is the visitor's, and follows them to other pages and other data.
- A choice under `of_data(key)` belongs to the data set in view, which is known by its content. It stands in
  for the visitor's own until they choose by hand, and is there again whenever those data are.
- A case of a study is shown on a copy of the choices. Only what the visitor changes there outlives it.

Nothing here is shared between visitors.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from mdh_core.errors import InputError

T = TypeVar("T")

MODEL = "spelling"  # the key of the whole model, of which the sidebar's form shows the parts


@dataclass
class Case:
    """One window, series or cell of the study on the page called `study`."""

    study: str
    choices: dict[str, Any]
    data_set: str | None = None


@dataclass
class Visit:
    choices: dict[str, Any] = field(default_factory=dict)
    case: Case | None = None
    page: str = ""
    data_set: str = ""
    revision: int = 0  # counts the changes to `choices` that the visitor or a link made
    uploads: dict[str, Any] = field(default_factory=dict)  # files and pasted cells, by their digests
    held: dict[str, Any] = field(default_factory=dict)  # whatever else outlives a run, and is no choice


def visit() -> Visit:
    return st.session_state.setdefault("visit", Visit())


def choices() -> dict[str, Any]:
    """Every choice by its key. What is written here while a case is open ends with the case."""
    return (visit().case or visit()).choices


def held() -> dict[str, Any]:
    return visit().held


def of_data(key: str) -> str:
    """The key of a choice that belongs to the data set in view."""
    return f"{visit().data_set}/{key}"


def in_force(key: str, default: Any = None) -> Any:
    return choices().get(of_data(key), choices().get(key, default))


def choose(key: str, value: Any) -> None:
    """Record what the visitor chose."""
    visit().revision += 1
    for kept in (visit().choices, choices()):
        kept.pop(of_data(key), None)
        kept[key] = value


def adopt(key: str, value: Any, default: Any = None, *, for_data: bool = False) -> None:
    """Take a choice from a link or a file. One that is in force already stays whose it was."""
    if in_force(key, default) != value:
        choices().pop(of_data(key), None)
        choices()[of_data(key) if for_data else key] = value


def change(*, model: str | None = None, **question: Any) -> None:
    """Follow advice about these data: a `horizon`, `target` or `quantile`, or a `model` that they suggest."""
    for key, value in question.items():
        choose(of_data(key), value)
    if model is not None:
        choose(of_data(MODEL), model)
        mark_hindsight(model)


def mark_hindsight(model: str) -> None:
    choose(of_data(f"hindsight {model}"), True)


def with_hindsight(model: str) -> bool:
    """Whether the model was picked because of what these data showed."""
    return choices().get(of_data(f"hindsight {model}"), False)


def turn_to(data_set: str) -> None:
    """Say which data are in view. A case ends with its data."""
    now = visit()
    if now.case and now.case.data_set not in (None, data_set):
        now.case = None
    if now.case:
        now.case.data_set = data_set
    now.data_set = data_set


def copy_choices(source: str, target: str) -> None:
    """Give one data set the choices of another."""
    start = f"{source}/"
    for key, value in list(choices().items()):
        if key.startswith(start):
            choices()[f"{target}/{key.removeprefix(start)}"] = value


def open_case(study: str) -> None:
    now = visit()
    now.case = Case(study, dict(now.choices))


def latest(slot: str, key: Hashable, work: Callable[[], T]) -> T:
    """The outcome of `work`, a refusal included, done again only when `key` changes. A slot holds one."""
    if slot not in held() or held()[slot][0] != key:
        held().pop(slot, None)
        try:
            held()[slot] = key, work()
        except InputError as error:
            held()[slot] = key, _anew(error)
    return unless_refused(held()[slot][1])


def unless_refused(outcome: T | InputError) -> T:
    """A kept refusal is never raised itself: its traceback would keep all that the page had in hand."""
    if isinstance(outcome, InputError):
        raise _anew(outcome)
    return outcome


def _anew(error: InputError) -> InputError:
    """`copy.copy` would bring the traceback along, once Dask is in use."""
    return type(error)(*error.__reduce__()[1])
