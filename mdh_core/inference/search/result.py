"""What a search for a model found."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from mdh_core.formatting import stated_pvalue
from mdh_core.hypothesis import MEAN, VARIANCE, Target
from mdh_core.inference.check import leading_member
from mdh_core.inference.result import Verdict
from mdh_core.inference.search.candidates import Candidate
from mdh_core.inference.verdicts.members import FINDINGS
from mdh_core.models import Fit, Model

FLATTERY = (
    "These p-values flatter the model, since it was picked for passing on these same data. Confirm it on new "
    "data before relying on it."
)


@dataclass(frozen=True, eq=False)
class Attempt:
    """A candidate, with whichever checks it was given."""

    candidate: Candidate
    mean: Verdict | None = None
    variance: Verdict | None = None

    @property
    def is_sound(self) -> bool:
        return self.candidate.objection is None

    @property
    def mean_passes(self) -> bool:
        return self.is_sound and self.mean is not None and not self.mean.rejected

    @property
    def variance_passes(self) -> bool:
        return self.is_sound and self.variance is not None and not self.variance.rejected

    @property
    def outcome(self) -> str:
        if objection := self.candidate.objection:
            return objection
        for name, answer in {"variance": self.variance, "mean": self.mean}.items():
            if answer and answer.rejected:
                return f"Left in the {name}: {FINDINGS[leading_member(answer).title]}"
        return "Passed" if self.mean or self.variance else "Not checked"

    def row(self, part: str) -> dict[str, Any]:
        return {
            "part": part,
            "model": self.candidate.model.short_name,
            "parameters": self.candidate.parameters,
            "bic": self.candidate.bic,
            "mean_pvalue": self.mean.pvalue if self.mean else float("nan"),
            "variance_pvalue": self.variance.pvalue if self.variance else float("nan"),
            "outcome": self.outcome,
        }


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ModelSearch:
    """What `find_model` found. It prints as its conclusion and its table.

    Attributes
    ----------
    model : Model
        The simplest that passed or, if none did, the closest. `fit` has its estimates.
    adequate : bool
        Whether it is not explosive, and passed the checks of the mean and of the `target`, if that differs.
    mean_adequate, variance_adequate : bool
        The two parts separately. The second is None where there is no variance to check, as with ACD.
    table : DataFrame
        A row for each model that was fitted: its `part` of the search, `parameters`, `bic`, `mean_pvalue`,
        `variance_pvalue` and `outcome`. The means come first, and each part runs by BIC.
    conclusion : str
        The answer in words: its `headline`, then the mean and the variance.
    left : tuple of str
        If a part failed: what is left in the residuals, and which transform to try.
    warnings : tuple of str
        That a search flatters its p-values, and what bears on trust in the fit.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> found = mdh.find_model(mdh.simulate("arch", n=500, seed=1), draws=199)
    >>> found.model.spelling, found.mean_adequate, found.variance_adequate
    ('arch(1)', True, True)
    """

    chosen: Attempt
    means: tuple[Attempt, ...]
    variances: tuple[Attempt, ...]
    rows: int  # on which BIC was compared
    target: Target
    asked: Verdict | None  # the chosen model's check of that target
    left: tuple[str, ...] = ()

    @property
    def model(self) -> Model:
        return self.chosen.candidate.model

    @property
    def fit(self) -> Fit:
        return self.chosen.candidate.fit

    @property
    def mean_adequate(self) -> bool:
        return self.chosen.mean_passes

    @property
    def variance_adequate(self) -> bool | None:
        return self.chosen.variance_passes if self.chosen.variance else None

    @property
    def adequate(self) -> bool:
        return self.mean_adequate and not (self.asked and self.asked.rejected)

    @property
    def table(self) -> pd.DataFrame:
        parts = {"mean": self.means, "variance": self.variances}
        return pd.DataFrame([one.row(part) for part, attempts in parts.items() for one in attempts])

    @property
    def name(self) -> str:
        return self.model.in_words(self.fit.sample.columns)

    @property
    def headline(self) -> str:
        if not self.mean_adequate:
            return f"None of the models tried captures the mean. The closest is: {self.name}."
        if self.variance_adequate is False or not self.adequate:
            return f"The search found an adequate model of the mean: {self.name}."
        return f"The search found an adequate model: {self.name}."

    @property
    def about_mean(self) -> str:
        if not self.chosen.is_sound:
            return f"Its fit {'is explosive' if self.fit.explosive else 'did not converge'}."
        return _stated(self.chosen.mean) or "Its mean could not be checked."

    @property
    def about_variance(self) -> str:
        if self.model.mean_only:
            return "Its variance follows from its mean, and is not checked separately."
        said = _stated(self.chosen.variance)
        if self.variance_adequate is not False or not self.mean_adequate:
            return said
        joins = any(one.candidate.model.variance for one in self.variances)
        reason = (
            "no equation for it that was tried is adequate" if joins else "no equation for it fits this case"
        )
        return f"{said[:-1]}, and {reason}. The check of the mean allows for that."

    @property
    def conclusion(self) -> str:
        other = "" if self.target in (MEAN, VARIANCE) else _stated(self.asked)
        return " ".join(filter(None, [self.headline, self.about_mean, self.about_variance, other]))

    @property
    def warnings(self) -> tuple[str, ...]:
        """With them, any that the checks gave, such as too few draws."""
        checks = (self.chosen.mean, self.chosen.variance, self.asked)
        own = (warning for answer in checks if answer for warning in answer.warnings)
        return tuple(dict.fromkeys([FLATTERY, *self.fit.warnings, *own]))

    def __repr__(self) -> str:
        table = self.table.to_string(index=False, na_rep="", float_format="{:.3f}".format)
        return "\n".join([self.conclusion, *self.left, table, *self.warnings])


def _stated(answer: Verdict | None) -> str:
    if answer is None:
        return ""
    target, pvalue = answer.hypothesis.target, stated_pvalue(answer.pvalue, len(answer.draws))
    if answer.rejected:
        return f"The past still predicts the {target} ({pvalue})."
    return f"There is no evidence that it misses anything in the {target} ({pvalue})."
