"""Lets several tests of one series share their common steps: the fit, the draws, the distances.

Outside `reusing()` nothing is kept, so a long series or a busy server pays no memory for this.
"""

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome")

_kept: ContextVar[dict[object, Any] | None] = ContextVar("kept", default=None)


@contextmanager
def reusing() -> Iterator[None]:
    """Inside, a `reusable` step runs once for each set of arguments. No array may be changed meanwhile."""
    token = _kept.set({})
    try:
        yield
    finally:
        _kept.reset(token)


def reusable(step: Callable[Arguments, Outcome]) -> Callable[Arguments, Outcome]:
    """Marks a step that depends on its arguments alone, and whose outcome its callers only read."""

    @functools.wraps(step)
    def once(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Outcome:
        kept = _kept.get()
        if kept is None:
            return step(*args, **kwargs)
        key = (step, *kwargs, *map(_identity, (*args, *kwargs.values())))
        if key not in kept:
            # Holding the arguments stops a new array from taking the id of one that has gone.
            kept[key] = step(*args, **kwargs), args, kwargs
        return kept[key][0]

    return once


def _identity(argument: object) -> object:
    try:
        hash(argument)
    except TypeError:
        return type(argument), id(argument)
    return argument
