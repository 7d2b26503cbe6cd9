"""Means that are a regression on the past: a constant, AR, VAR and HAR."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.errors import InputError
from mdh_core.models.base import Fit, Model, rows_needed, spell
from mdh_core.models.lags import Lags
from mdh_core.models.mean import LONGEST_LAG, Mean, Terms
from mdh_core.models.notation import joined
from mdh_core.models.sample import Data, Sample

_USUAL_SPANS = (1, 5, 22)


@dataclass(frozen=True)
class Constant(Mean):
    """A mean that never changes: the martingale difference hypothesis itself.

    This is every test's default model, so a test with no `model` asks whether the past predicts the series.
    The mean is estimated, and again in each bootstrap draw. For a mean of zero, use `parse_model("zero")`.

    References
    ----------
    Escanciano, J. C. and Velasco, C. (2006). Generalized spectral tests for the martingale difference
    hypothesis. Journal of Econometrics 134, 151-185.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("ar1", n=500, phi=0.5, seed=1)
    >>> mdh.Constant().fit(y).label
    'constant mean'
    >>> mdh.mddm_test(y, model=mdh.Constant(), draws=199).rejected
    True
    """

    family = "constant"
    title = "Constant mean"
    noun = "the constant-mean model"
    several_columns = True

    def name(self, columns: int) -> str:
        return ""

    def terms(self, sample: Sample) -> Terms:
        return Terms()

    def _holding(self, name: str, data: Data) -> Model:
        return AR(0, regressors=data) if name == "regressors" else super()._holding(name, data)

    def _estimate(self, sample: Sample, split: bool) -> Fit:
        fit = super()._estimate(sample, split)
        names = tuple(name.removesuffix("intercept") + "mean" for name in fit.names)
        return replace(fit, names=names, notes=_level_notes(fit.errors))


def _level_notes(centred: Floats) -> tuple[str, ...]:
    """Catches prices tested as if they were returns."""
    # This ratio is about 2 (1 - rho), and n times it stays small for a random walk or a trend.
    roughness = np.sum(np.diff(centred, axis=0) ** 2, axis=0) / np.sum(centred**2, axis=0)
    if roughness.min() < min(0.3, 40 / len(centred)):
        return (
            "The series looks like a price or another level with a unit root, whose past predicts it "
            "trivially. Test its returns or differences.",
        )
    return ()


@dataclass(frozen=True, eq=False)
class AR(Mean):
    """An autoregression, or a vector autoregression (VAR) when the series has several columns.

    It is estimated by least squares, and each bootstrap draw is an exact refit.

    Parameters
    ----------
    order : int, list of int or "bic", default 1
        How many past values the mean depends on, up to 400. A list such as [1, 12] takes just those lags, and
        "bic" chooses the order among 0 to 12.
    intercept : bool, default True
        Whether the mean has a constant term.
    regressors : array, Series or DataFrame, optional
        Further columns of the mean's equation. Row t enters at time t as it stands, so lag them yourself.
        They are matched to a pandas series by index, and otherwise by position.

    References
    ----------
    Wang, G., Zhu, K. and Shao, X. (2022). Testing for the martingale difference hypothesis in multivariate
    time series models. Journal of Business & Economic Statistics 40, 980-994.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("ar2", n=500, seed=1)
    >>> fit = mdh.AR("bic").fit(y)
    >>> fit.label
    'AR(2), order chosen by BIC'
    >>> mdh.mddm_test(y, model=fit, draws=199).null
    'The model (AR(2), order chosen by BIC) captures all that the past says about the mean.'
    >>> mdh.AR([1, 12]).in_words()
    'AR on lags 1 and 12'
    """

    order: int | str | Sequence[int] = 1
    intercept: bool = True
    regressors: Data | None = field(default=None, repr=False)

    family = "ar"
    title = "Autoregression (AR)"
    presets = ("zero", "ar(1)", "ar(2)", "ar(5)", "ar(bic)", "ar([1,12])")
    noun = "an AR model"
    several_columns = uses_past = True

    def __post_init__(self) -> None:
        if isinstance(self.order, str):
            if self.order.lower() != "bic":
                raise InputError(
                    f"The order cannot be {self.order!r}. Give a whole number, a list of lags such as "
                    "[1,12], or bic to let the data choose."
                )
            self._settle(order="bic")
        elif isinstance(self.order, Iterable) and np.ndim(self.order):
            lags = _chosen("lags", self.order)
            self._settle(order=len(lags) if lags[-1] == len(lags) else lags)
        else:
            self._settle(order=checks.whole_number("The order", self.order, 0))
        self._settle(intercept=checks.flag("intercept", self.intercept))

    @classmethod
    def builders(cls) -> dict[str, Callable[..., Model]]:
        return {"ar": cls, "var": cls, "zero": lambda: cls(0, intercept=False)}

    @property
    def spelling(self) -> str:
        if self.order == 0 and not self.intercept:
            return "zero"
        order = list(self.order) if isinstance(self.order, tuple) else self.order
        return spell("ar", order, intercept=(self.intercept, True))

    @property
    def chooses_order(self) -> bool:
        return self.order == "bic"

    def name(self, columns: int) -> str:
        kind = "VAR" if columns > 1 else "AR"
        if isinstance(self.order, tuple):
            return f"{kind} on lag{'s' * (len(self.order) > 1)} {joined(self.order)}"
        return f"{kind}({'p' if self.chooses_order else self.order})" if self.order else ""

    def terms(self, sample: Sample) -> Terms:
        if isinstance(self.order, tuple):
            return Terms(lags=(Lags.at(self.order),))
        order = self.order if isinstance(self.order, int) else 0
        if order > LONGEST_LAG:
            sample.require_rows(rows_needed(order, order + 1, False), f"the model ({self.in_words()})")
            raise InputError(f"The order can be at most {LONGEST_LAG}, not {order:,}.")
        return Terms(lags=(Lags.up_to(order),))


@dataclass(frozen=True, eq=False)
class HAR(Mean):
    """The heterogeneous autoregression: a regression on the averages of the last day, week and month.

    It imitates a long memory with few parameters, and is the usual model of realised volatility.

    Parameters
    ----------
    spans : sequence of int, default (1, 5, 22)
        How many of the latest rows each average takes in, up to 400.
    regressors : array, Series or DataFrame, optional
        As for `AR`.

    References
    ----------
    Corsi, F. (2009). A simple approximate long-memory model of realized volatility. Journal of Financial
    Econometrics 7, 174-196.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> list(mdh.HAR().fit(mdh.simulate("ar1", n=300, seed=1)).estimates.index)
    ['intercept', 'lag 1', 'mean of lags 1 to 5', 'mean of lags 1 to 22']
    """

    spans: Sequence[int] = _USUAL_SPANS
    regressors: Data | None = field(default=None, repr=False)

    family = "har"
    title = "Recent averages (HAR)"
    noun = "HAR"
    several_columns = uses_past = True

    def __post_init__(self) -> None:
        self._settle(spans=_chosen("spans", self.spans))

    @classmethod
    def builders(cls) -> dict[str, Callable[..., Model]]:
        return {"har": lambda *spans, **named: cls(*((spans,) if len(spans) > 1 else spans), **named)}

    @property
    def spelling(self) -> str:
        return "har" if self.spans == _USUAL_SPANS else spell("har", list(self.spans))

    def name(self, columns: int) -> str:
        return f"{'vector ' * (columns > 1)}HAR({','.join(map(str, self.spans))})"

    def terms(self, sample: Sample) -> Terms:
        return Terms(lags=(Lags(tuple(range(1, span + 1) for span in self.spans)),))


def _chosen(name: str, lags: object) -> tuple[int, ...]:
    ordered = tuple(sorted(set(checks.whole_numbers(name, lags, 1))))
    checks.whole_number(f"Each of the {name}", ordered[-1], 1, LONGEST_LAG)
    return ordered
