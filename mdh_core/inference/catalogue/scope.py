"""Which data and hypotheses a test accepts, and why not the others."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mdh_core.data.phrases import in_a_sentence
from mdh_core.hypothesis import TARGETS, Hypothesis, Mean, Target
from mdh_core.inference.limits import QUADRATIC_ROWS
from mdh_core.models import FAMILIES, Model


@dataclass(frozen=True)
class Request:
    """What a test is asked to do."""

    values: np.ndarray  # rows by columns
    hypothesis: Hypothesis
    options: Mapping[str, Any]

    @property
    def rows(self) -> int:
        return self.values.shape[0]

    @property
    def columns(self) -> int:
        return self.values.shape[1]

    def every_pair(self, what: str = "It", most: int = QUADRATIC_ROWS) -> str | None:
        """The objection of work that visits every pair of rows."""
        if self.rows <= most:
            return None
        return f"{what} compares every row with every other, so it stops at {most:,} rows."


@dataclass(frozen=True, kw_only=True)
class Scope:
    models: tuple[str, ...] = ()  # the families that it is confined to, if any
    regressions: bool = False  # it is confined to models that are fitted by least squares alone
    several_columns: bool = False
    targets: tuple[type[Target], ...] = (Mean,)  # `(Target,)` if it reads nothing but the marks
    horizon: bool = False  # whether it can start at a later lag than 1
    rule: Callable[[Request], str | None] | None = None  # whatever else the test requires

    @property
    def models_in_words(self) -> str:
        if self.regressions:
            return "a constant, AR, HAR or seasonal mean with a constant variance"
        return in_a_sentence((FAMILIES[family].noun for family in self.models), "or") or "any model"

    @property
    def target_names(self) -> list[str]:
        return [name for name, kind in TARGETS.items() if issubclass(kind, self.targets)]

    def takes(self, model: Model) -> bool:
        if self.regressions:
            return model.linear and not model.searched
        return not self.models or model.family in self.models

    def cannot_ask(self, target: Target, horizon: int) -> str | None:
        if not isinstance(target, self.targets):
            return f"It checks the {in_a_sentence(self.target_names, 'or')} only, and not the {target}."
        if horizon > 1 and not self.horizon:
            return "It always starts at lag 1, so it cannot look more than 1 row ahead."
        return None

    def objection(self, request: Request) -> str | None:
        model, target = request.hypothesis.model, request.hypothesis.target
        if request.columns > 1 and not self.several_columns:
            return "It takes one column at a time."
        if not self.takes(model):
            return f"It needs {self.models_in_words}."
        return (
            self.cannot_ask(target, request.hypothesis.horizon)
            or model.objection(request.values)
            or request.hypothesis.objection(request.columns)
            or (self.rule(request) if self.rule else None)
        )


CONSTANT_MEAN = Scope(models=("constant",))
