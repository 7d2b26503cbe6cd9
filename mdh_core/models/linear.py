"""Models that are linear in their parameters: a constant, AR, VAR, and regressors."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats, Integers, lagged_columns
from mdh_core.errors import InputError
from mdh_core.models.base import Fit, Model, estimation_rows, rows_needed, spell
from mdh_core.models.form import Form
from mdh_core.models.linear_walk import LinearWalk, bic
from mdh_core.models.regression import coefficient_names, largest_root, regress, stationarity_warnings
from mdh_core.models.sample import Data, Sample
from mdh_core.models.walking import Walk, first_fit, running_mean

HIGHEST_ORDER = 400
HIGHEST_BIC_ORDER = 12


@dataclass(frozen=True)
class Constant(Model):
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
    several_columns = linear = True

    def in_words(self, columns: int = 1) -> str:
        return "constant mean"

    def walk_forward(self, sample: Sample, training: int) -> Walk:
        return Walk(running_mean(sample.values[:, 0], training))

    def _estimate(self, sample: Sample, split: bool) -> Fit:
        fit = AR(0)._estimate(sample, split)
        names = tuple(name.removesuffix("intercept") + "mean" for name in fit.names)
        return replace(fit, model=self, names=names, notes=_level_notes(fit.errors))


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
class AR(Model):
    """An autoregression, or a vector autoregression (VAR) when the series has several columns.

    It is estimated by least squares, and each bootstrap draw is an exact refit.

    Parameters
    ----------
    order : int or "bic", default 1
        How many past values the mean depends on, up to 400. "bic" chooses among 0 to 12.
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
    """

    order: int | str = 1
    intercept: bool = True
    regressors: Data | None = field(default=None, repr=False)

    family = "ar"
    title = "Autoregression (AR)"
    title_for_several = "Vector autoregression (VAR)"
    presets = ("zero", "ar(1)", "ar(2)", "ar(5)", "ar(bic)")
    noun = "an AR model"
    several_columns = linear = True

    def __post_init__(self) -> None:
        if isinstance(self.order, str):
            self._settle(order=checks.one_of("order", self.order.lower(), ["bic"]))
        else:
            self._settle(order=checks.whole_number("The order", self.order, 0))
        self._settle(intercept=checks.flag("intercept", self.intercept))

    @property
    def spelling(self) -> str:
        if self.order == 0 and not self.intercept:
            return "zero"
        return spell("ar", self.order, intercept=(self.intercept, True))

    @property
    def chooses_order(self) -> bool:
        return self.order == "bic"

    @classmethod
    def builders(cls) -> dict[str, Callable[..., Model]]:
        return {"ar": cls, "var": cls, "zero": lambda: cls(0, intercept=False)}

    def in_words(self, columns: int = 1) -> str:
        return self._label("p" if self.chooses_order else self.order, columns)

    def edit(self, form: Form) -> Model:
        by_bic = form.flag("Choose the order by BIC", self.chooses_order)
        shown = 1 if self.chooses_order else self.order
        order = form.number("Order", shown, (0, 100), help="How many past values.", disabled=by_bic)
        with form.more():
            intercept = form.flag("Intercept", self.intercept)
            form.regressors()
        return AR("bic" if by_bic else order, intercept)

    def walk_forward(self, sample: Sample, training: int) -> Walk:
        outside, _ = self._outside(sample)
        first_fit(self, sample, training)
        walk, known = (
            LinearWalk(sample.values, outside, self.intercept, training),
            np.arange(training, sample.rows),
        )
        if isinstance(self.order, int):
            return Walk(walk.forecasts(np.full(len(known), self.order)))
        orders = walk.bic_orders(_highest_bic_order(known, sample.columns, outside.shape[1]))
        picked = " to ".join(map(str, sorted({orders.min(), orders.max()})))
        return Walk(walk.forecasts(orders), f"at every row, with the order that BIC then chose ({picked})")

    def walk_seconds(self, rows: int, training: int) -> float:
        return rows * (1e-6 + 3e-9 * self.order**2 if isinstance(self.order, int) else 1e-5)

    def up_to(self, sample: Sample, rows: int) -> Model:
        return self if self.regressors is None else replace(self, regressors=self._outside(sample)[0][:rows])

    @property
    def forecast_caveats(self) -> tuple[str, ...]:
        same_date = (
            "Each forecast uses the regressors of its own date, which are not known beforehand unless you "
            "lagged them. If you did not, this measures explanation and not forecasting."
        )
        return super().forecast_caveats + (() if self.regressors is None else (same_date,))

    def _outside(self, sample: Sample) -> tuple[Floats, tuple[str, ...]]:
        if self.regressors is None:
            return np.empty((sample.rows, 0)), ()
        regressors = sample.alongside(self.regressors, "the table of regressors")
        return regressors.values, regressors.names

    def _estimate(self, sample: Sample, split: bool) -> Fit:
        outside, outside_names = self._outside(sample)
        order = self.order if isinstance(self.order, int) else self._bic_order(sample, outside, split)
        label = self._label(order, sample.columns)
        parameters = self.intercept + order * sample.columns + outside.shape[1]
        sample.require_rows(rows_needed(order, parameters, split), f"the model ({label})")
        if order > HIGHEST_ORDER:
            raise InputError(f"The order can be at most {HIGHEST_ORDER}, not {order:,}.")

        rows = estimation_rows(sample.rows - order, split)
        predictors = np.hstack([lagged_columns(sample.values, range(1, order + 1), order), outside[order:]])
        fitted = regress(sample.values[order:], predictors, intercept=self.intercept, rows=rows)
        slopes = fitted.coefficients[self.intercept :][: order * sample.columns]
        return Fit(
            model=self,
            sample=sample,
            label=label,
            errors=fitted.errors,
            basis=fitted.basis,
            names=tuple(coefficient_names(sample, order, self.intercept, outside_names)),
            coefficients=fitted.coefficients.T.ravel(),
            std_errors=fitted.std_errors.T.ravel(),
            split=split,
            explosive=abs(largest_root(slopes)) >= 1,
            fitted_orders=order,
            warnings=stationarity_warnings(slopes, rows),
        )

    def _label(self, order: int | str, columns: int) -> str:
        if self.order == 0 and self.regressors is None:
            return "constant mean" if self.intercept else "zero mean"
        label = f"{'VAR' if columns > 1 else 'AR'}({order})"
        if names := self.outside_names:
            on = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
            label = f"{label} with regressor{'s' * (len(names) > 1)} {on}" if order else f"regression on {on}"
        if not self.intercept:
            label += ", no intercept"
        return f"{label}, order chosen by BIC" if self.chooses_order else label

    def _bic_order(self, sample: Sample, outside: Floats, split: bool) -> int:
        """Every order is scored on the same rows, so one QR decomposition serves them all."""
        columns = sample.columns
        usable = estimation_rows(sample.rows, split)
        highest = int(_highest_bic_order(usable, columns, outside.shape[1]))
        lags = lagged_columns(sample.values, range(1, highest + 1), highest)
        table = np.hstack([outside[highest:], lags, sample.values[highest:]])[: usable - highest]
        if self.intercept:
            table = table - table.mean(axis=0)
        triangle = np.asarray(np.linalg.qr(table, mode="r"))
        unexplained = triangle[outside.shape[1] :, -columns:] / sample.values.std(axis=0)
        return int(np.argmin([bic(unexplained, order, len(table), columns) for order in range(highest + 1)]))


def _highest_bic_order(rows: int | Integers, columns: int, regressors: int) -> Integers:
    return np.clip((np.asarray(rows) - 5 - regressors) // (4 * columns + 1), 0, HIGHEST_BIC_ORDER)
