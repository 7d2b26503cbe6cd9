"""The ARMA model."""

from dataclasses import dataclass, replace

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats, lagged_columns
from mdh_core.models.base import Fit, Model, estimation_rows, require_residuals, rows_needed, spell
from mdh_core.models.estimation import for_optimiser, mean_in_units, quietly, sandwich, unit_free
from mdh_core.models.form import Form
from mdh_core.models.linear import AR
from mdh_core.models.regression import (
    autoregressive_mean,
    coefficient_names,
    largest_root,
    stationarity_warnings,
)
from mdh_core.models.sample import Sample
from mdh_core.models.schemes import orthonormal_basis
from mdh_core.models.walking import Walk
from mdh_core.threads import checkpoint

HIGHEST_ORDER = 24
_LIKELIHOOD_ROWS = 2_000  # the exact likelihood is slow; the refinement uses every row
_LARGEST_MA_ROOT = 0.995
_MOST_STEPS = 200


@dataclass(frozen=True)
class ARMA(Model):
    """An autoregressive moving average: y_t = c + p lags of y + q lags of the shock + the shock.

    statsmodels finds the maximum of the likelihood. That is then refined to the minimum of the conditional
    sum of squares, because the bootstrap takes the residuals to be orthogonal to their gradient. It takes
    one column.

    Parameters
    ----------
    p : int, default 1
        The number of past values, from 0 to 24.
    q : int, default 1
        The number of past shocks, from 0 to 24.

    References
    ----------
    Escanciano, J. C. (2006). Goodness-of-fit tests for linear and nonlinear time series models. Journal of
    the American Statistical Association 101, 531-541.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("arma", n=500, seed=1)
    >>> fit = mdh.ARMA(1, 1).fit(y)
    >>> list(fit.estimates.index)
    ['intercept', 'lag 1', 'shock lag 1']
    >>> mdh.spectral_test(y, model=fit, draws=199).null
    'The model (ARMA(1,1)) captures all that the past says about the mean.'
    """

    p: int = 1
    q: int = 1

    family = "arma"
    title = noun = "ARMA"
    presets = ("arma(1,1)",)
    linear = True
    splits_well = False
    searched = iterative = True

    def __post_init__(self) -> None:
        self._settle(
            p=checks.whole_number("The AR order p", self.p, 0, HIGHEST_ORDER),
            q=checks.whole_number("The MA order q", self.q, 0, HIGHEST_ORDER),
        )

    @property
    def spelling(self) -> str:
        return spell("arma", self.p, self.q)

    def in_words(self, columns: int = 1) -> str:
        return f"ARMA({self.p},{self.q})"

    def edit(self, form: Form) -> Model:
        with form.row():
            orders = (0, HIGHEST_ORDER)
            return ARMA(form.number("AR order", self.p, orders), form.number("MA order", self.q, orders))

    def walk_forward(self, sample: Sample, training: int) -> Walk:
        return super().walk_forward(sample, training) if self.q else AR(self.p).walk_forward(sample, training)

    def forecast(self, fit: Fit, sample: Sample) -> Floats:
        known, ar, ma = fit.sample.rows, fit.coefficients[: 1 + self.p], fit.coefficients[1 + self.p :]
        errors, _ = self.residuals_and_gradient(sample.values[:, 0], fit.coefficients)
        shocks = lagged_columns(errors[:, None], range(1, self.q + 1), known - self.p)
        return autoregressive_mean(sample.values, ar, True, known) + shocks @ ma

    def _estimate(self, sample: Sample, split: bool) -> Fit:
        label = self.in_words()
        sample.require_one_column("The ARMA model")
        sample.require_rows(rows_needed(self.p, 1 + self.p + self.q, split, 20), f"the model ({label})")
        autoregression = AR(self.p)._estimate(sample, split)
        require_residuals(autoregression.errors, sample, label)
        if not self.q:
            return replace(autoregression, model=self, label=label)

        series, level, scale = unit_free(sample.values[:, 0], centre=True)
        rows = estimation_rows(sample.rows - self.p, split)
        known = series[: self.p + rows]
        parameters = self._refine(known, self._maximise_likelihood(known), free=1 + self.p + self.q)
        on_bound = self._ma_root(parameters) > _LARGEST_MA_ROOT - 1e-3
        free = 1 + self.p + self.q * (not on_bound)
        if on_bound:
            parameters = self._refine(known, parameters, free)

        errors, gradient = self.residuals_and_gradient(series, parameters)
        gradient = gradient[:rows, :free]
        basis = orthonormal_basis(gradient)
        coefficients, jacobian = mean_in_units(parameters, self.p, level, scale)
        std_errors = sandwich(gradient.T @ gradient, gradient * errors[:rows, None], jacobian[:, :free])
        std_errors[free:] = np.nan
        warnings = stationarity_warnings(parameters[1 : 1 + self.p], rows)
        if on_bound:
            warnings += (
                "The moving-average part sits on the bound of invertibility. The series may be "
                "over-differenced, or the model too large.",
            )
        converged = bool(np.sum((basis.T @ errors[:rows]) ** 2) <= 0.01 * np.mean(errors[:rows] ** 2))
        if not converged:
            warnings += ("The ARMA fit did not converge, so the p-values may be wrong. Try lower orders.",)
        return Fit(
            model=self,
            sample=sample,
            label=label,
            errors=scale * errors[:, None],
            basis=basis,
            names=(*coefficient_names(sample, self.p, True), *(f"shock lag {j + 1}" for j in range(self.q))),
            coefficients=coefficients,
            std_errors=std_errors,
            split=split,
            converged=converged,
            explosive=abs(largest_root(parameters[1 : 1 + self.p])) >= 1,
            fitted_orders=self.p + self.q,
            warnings=warnings,
            notes=self._cancelling_roots(parameters),
        )

    def residuals_and_gradient(self, series: Floats, parameters: Floats) -> tuple[Floats, Floats]:
        """Shocks before the first row are taken to be 0. The gradient is that of the fitted mean."""
        from scipy.signal import lfilter

        lags = lagged_columns(series[:, None], range(1, self.p + 1), self.p)
        design = np.column_stack([np.ones(len(lags)), lags])
        moving_average = np.append(1.0, parameters[1 + self.p :])
        errors = lfilter([1.0], moving_average, series[self.p :] - design @ parameters[: 1 + self.p])
        shocks = lagged_columns(np.pad(errors, (self.q, 0))[:, None], range(1, self.q + 1), self.q)
        return errors, lfilter([1.0], moving_average, np.hstack([design, shocks]), axis=0)

    def _maximise_likelihood(self, series: Floats) -> Floats:
        from statsmodels.tsa.arima.model import ARIMA

        try:
            with quietly():
                data = for_optimiser(series[-_LIKELIHOOD_ROWS:])
                model = ARIMA(data, order=(self.p, 0, self.q), trend="n", concentrate_scale=True)
                parameters = np.append(0.0, model.fit(return_params=True, low_memory=True))
        except (np.linalg.LinAlgError, ValueError):  # the refinement then starts from white noise
            return np.zeros(1 + self.p + self.q)
        parameters = np.nan_to_num(parameters)
        if (root := self._ma_root(parameters)) > 0.98:
            parameters[1 + self.p :] *= (0.98 / root) ** np.arange(1, self.q + 1)
        return parameters

    def _refine(self, series: Floats, parameters: Floats, free: int) -> Floats:
        """Gauss-Newton steps in the first `free` parameters, halved until they help and stay invertible."""
        errors, gradient = self.residuals_and_gradient(series, parameters)
        for _ in range(_MOST_STEPS):
            checkpoint()
            step = np.zeros_like(parameters)
            step[:free] = np.linalg.lstsq(gradient[:, :free], errors, rcond=1e-8)[0]
            if np.sum((gradient @ step) ** 2) < 1e-10 * np.mean(errors**2):
                break
            for length in 0.5 ** np.arange(20):
                trial = parameters + length * step
                if self._ma_root(trial) <= _LARGEST_MA_ROOT:
                    trial_errors, trial_gradient = self.residuals_and_gradient(series, trial)
                    if trial_errors @ trial_errors < errors @ errors:
                        break
            else:
                break
            parameters, errors, gradient = trial, trial_errors, trial_gradient
        return parameters

    def _ma_root(self, parameters: Floats) -> float:
        return abs(largest_root(-parameters[1 + self.p :]))

    def _cancelling_roots(self, parameters: Floats) -> tuple[str, ...]:
        ar_roots = np.roots(np.append(1.0, -parameters[1 : 1 + self.p]))
        ma_roots = np.roots(np.append(1.0, parameters[1 + self.p :]))
        if np.any(np.abs(ar_roots[:, None] - ma_roots) < 0.1):
            return ("An AR root and an MA root nearly cancel, so the estimates mean little one by one.",)
        return ()
