"""What the advice is given, and what it gives back."""

from dataclasses import dataclass
from functools import cached_property

from mdh_core.errors import InputError
from mdh_core.inference.advice.evidence import Evidence
from mdh_core.models import Fit, Model


@dataclass(frozen=True)
class Step:
    sentence: str
    model: Model | None = None


@dataclass(frozen=True, eq=False)
class Finding:
    """What the diagnosis found in a fit's residuals."""

    fit: Fit
    target: str
    kind: str
    lags: list[int]  # those that stand out in the target
    last_lag: int  # that was looked at
    bends: bool  # whether a pattern other than a straight line was found
    clusters: bool  # whether the past predicts the size of the residuals

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence(self.fit.sample, self.last_lag, getattr(self.fit.model, "regressors", None))

    @property
    def intercept(self) -> bool:
        return bool(getattr(self.fit.model, "intercept", True))

    @property
    def has_regressors(self) -> bool:
        return getattr(self.fit.model, "regressors", None) is not None

    def trial(self, model: Model) -> Fit | None:
        """The model's fit to the same series, if it has one."""
        try:
            return model.fit(self.fit.sample)
        except InputError:
            return None
