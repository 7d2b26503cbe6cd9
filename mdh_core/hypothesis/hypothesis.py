"""The question that a test answers, as one value, and its sentences."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from mdh_core import checks
from mdh_core.data.phrases import in_a_sentence
from mdh_core.hypothesis.targets import MEAN, Target, target_of
from mdh_core.models import Constant, Fit, Model

LONGEST_HORIZON = 1_000
_MOST_NAMES = 4


@dataclass(frozen=True)
class Claim:
    """A null hypothesis and its alternative, in words."""

    null: str
    alternative: str  # completes "There is evidence that ..."


@dataclass(frozen=True)
class Hypothesis:
    """What was asked. Every result keeps it as `.hypothesis`, and its sentences are written from it.

    Attributes
    ----------
    model : Model
        What the past is already allowed to explain, with any regressors.
    target : Target
        What is to be predicted: the mean, the variance, the direction or a quantile.
    predictors : tuple of str
        The names of the other columns whose past is in question.
    horizon : int
        How many rows ahead. Only what was known that many rows earlier may predict.
    jointly : bool
        Whether the predictors' past is tested together with the series' own (`exog`), and not beyond it.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("garch", n=300, seed=1)
    >>> mdh.mddm_test(y, target="direction", horizon=2, draws=99).hypothesis.question
    'Is the direction predictable from its own past, 2 rows ahead?'
    """

    model: Model = field(default_factory=Constant)
    target: Target = MEAN
    predictors: tuple[str, ...] = ()
    horizon: int = 1
    jointly: bool = False

    @classmethod
    def of(
        cls, model: Model, options: Mapping[str, Any], predictors: tuple[str, ...] = (), jointly: bool = False
    ) -> "Hypothesis":
        """From the shared `options`, as a call, a link or a saved file spells them."""
        return cls(model, target_of(options), predictors, checked_horizon(options.get("horizon", 1)), jointly)

    @property
    def options(self) -> dict[str, Any]:
        """The shared keywords that ask it again, the model apart."""
        return self.target.options | ({"horizon": self.horizon} if self.horizon > 1 else {})

    @property
    def ahead(self) -> str:
        """Follows "the mean": nothing, or " 4 rows ahead"."""
        return f" {self.horizon:,} rows ahead" if self.horizon > 1 else ""

    @property
    def predicted(self) -> str:
        """Completes "the past predicts ..."."""
        return f"the {self.target}{self.ahead}"

    @property
    def question(self) -> str:
        source = "its own past"
        if self.predictors:
            names = in_a_sentence(self.predictors)
            source = f"its own past and that of {names}" if self.jointly else f"{names}, beyond its own past"
        ahead = f",{self.ahead}" if self.ahead else ""
        return f"Is the {self.target} predictable from {source}{ahead}?"

    def objection(self, columns: int) -> str | None:
        """Why no test can ask this of a series with this many columns."""
        if self.jointly and (self.horizon > 1 or self.target.permuted):
            return f"Other columns cannot join its own past in a test of {self.predicted}. Leave them out."
        if self.predictors and not self.jointly:
            if columns > 1:
                return "Predictors are tested for one series at a time. Choose one column to predict."
            if self.target != MEAN or self.horizon > 1:
                return (
                    f"Predictors are tested for the mean 1 row ahead, and not for {self.predicted}, where "
                    "their false alarms are not known. Change the question, or drop the predictors."
                )
        return self.target.objection(self.model, columns)

    def claim(self, fit: Fit, helping: tuple[str, ...] = ()) -> Claim:
        """`fit` names the series, and the model with any order that the data chose.

        The alternative names the predictors that were found `helping`, if any.
        """
        if self.predictors and not self.jointly:
            return self._claim_of_predictors(fit, helping)
        past = "the past"
        if self.predictors:
            past = f"the past of {in_a_sentence((*fit.sample.names, *self.predictors))}, taken together,"
        if not self.target.is_modelled(fit):
            return Claim(
                f"T{past[1:]} does not predict {self.predicted}.", f"{past} predicts {self.predicted}"
            )
        return Claim(
            f"The model ({fit.label}) captures all that {past} says about {self.predicted}.",
            f"{past} predicts {self.predicted} beyond what the model captures",
        )

    def _claim_of_predictors(self, fit: Fit, helping: tuple[str, ...]) -> Claim:
        series, several = fit.sample.names[0], len(self.predictors) > 1
        beyond = in_a_sentence((f"{series}'s own past", *fit.model.outside_names))
        if not fit.start and not fit.model.chooses_order:
            beyond = f"the model ({fit.label})"
        goal = f"to predict {series}, beyond {beyond}"
        names = in_a_sentence(self.predictors)
        if len(self.predictors) > _MOST_NAMES:
            names = f"the {len(self.predictors)} predictors"
        if len(helping) > _MOST_NAMES:
            helping = (*helping[: _MOST_NAMES - 1], f"{len(helping) - _MOST_NAMES + 1} more")
        found = in_a_sentence(helping) or (f"any of {names}" if several else names)
        return Claim(
            f"None of {names} helps {goal}." if several else f"{names} does not help {goal}.",
            f"{found} {'each help' if len(helping) > 1 else 'helps'} {goal}",
        )


def checked_horizon(horizon: object) -> int:
    return checks.whole_number("The horizon", horizon, 1, LONGEST_HORIZON)
