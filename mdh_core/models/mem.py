"""The multiplicative error model, for durations, ranges and volumes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats, Integers, lagged_columns, tie_counts
from mdh_core.errors import InputError
from mdh_core.models.base import Fit, Model, rows_needed, spell
from mdh_core.models.fit import MultiplicativeFit
from mdh_core.models.forecasting import Past, iterate, origins
from mdh_core.models.minimum_distance import LOWER, UPPER, minimise, rebuild
from mdh_core.models.notation import SERIES, legend, sum_of
from mdh_core.models.sample import Sample
from mdh_core.models.schemes import orthonormal_basis

MULTIPLICATIVE = "y(t) = psi(t) u(t)"
UNIT_MEAN = "psi is its expected value; u is a positive shock with mean 1"
FORMS = {"linear": "a + b z", "sqrt": "a + b z + c √z"}
FORM_HELP = "How the expected value depends on the last one, z."
WEIGHTS_HELP = "Weights of lags 1, 2, ... in the sum z that the mean depends on."


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class MemFit(MultiplicativeFit):
    """`theta` is (a, b, c) for the series divided by its mean."""

    model: "MEM"
    theta: Floats
    statistic: float

    def redrawn_statistic(self, uniforms: Floats) -> float:
        """Resample the shocks, rebuild the series from its mean, and minimise again."""
        picked = self.shocks[(uniforms * self.nobs).astype(np.int64)] / self.shocks.mean()
        y, z = rebuild(self.theta, self.model.lag_weights, picked)
        return self.model.lack_of_fit(y, z)[2]


@dataclass(frozen=True)
class MEM(Model):
    """A multiplicative error model, for one column of durations, ranges, volumes or other sizes.

    y_t = psi x a positive shock with mean 1, where psi depends on one number z from the past. It is
    estimated by minimum distance, and its residuals are y_t / psi - 1.

    Parameters
    ----------
    form : {"linear", "sqrt"}, default "linear"
        psi = a + b z, to which "sqrt" adds c sqrt(z).
    weights : sequence of float, optional
        z is the sum of these times the last few values, the latest first. The default is the last value.

    References
    ----------
    Koul, H. L. and Perera, I. (2021). A minimum distance lack-of-fit test in a Markovian multiplicative
    error model. Journal of Statistical Theory and Practice 15, 34.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("durations", n=500, seed=1)
    >>> list(mdh.MEM("sqrt").fit(y).estimates.index)
    ['a (intercept)', 'b (past value)', 'c (its square root)']
    >>> mdh.mem_test(y, model=mdh.MEM(), draws=199).null
    'The model (multiplicative error model) captures all that the past says about the mean.'
    """

    form: str = "linear"
    weights: Sequence[float] | None = None

    family = "mem"
    title = "Multiplicative error (MEM)"
    noun = "the multiplicative error model"
    non_negative = mean_only = True
    splits = False

    def __post_init__(self) -> None:
        if not isinstance(self.form, str):
            raise InputError("The MEM model takes no orders. Write mem or mem(sqrt), or acd(1,1) for orders.")
        checks.one_of("form", self.form, list(FORMS))
        if self.weights is not None:
            weights = checks.numbers("weights", self.weights)
            if not sum(weights) > 0 or min(weights) < 0:
                raise InputError(f"The weights must be 0 or more, and not all 0, not {list(weights)}.")
            self._settle(weights=weights)
        self._settle(nonlinear_mean=self.form == "sqrt")

    @property
    def spelling(self) -> str:
        given = None if self.weights is None else list(self.weights)
        forms = [] if self.form == "linear" else [self.form]
        return spell("mem", *forms, weights=(given, None))

    def in_words(self, columns: int = 1) -> str:
        if self.weights is None:
            return self._label
        return f"{self._label}, on past values weighted {', '.join(f'{weight:g}' for weight in self.weights)}"

    def forecast(self, fit: Fit, sample: Sample, horizon: int = 1) -> Floats:
        def expected(_: Integers, past: Past) -> Floats:
            z = sum(weight * past(lag) for lag, weight in enumerate(self.lag_weights, 1))
            return _terms(np.ravel(z))[:, : self._size] @ fit.coefficients[:, None]

        return iterate(expected, sample.values, origins(fit.sample.rows, sample.rows, horizon), horizon)

    def equations(self, fit: Fit) -> list[str]:
        z = "y(t-1)" if self.weights is None else "x(t)"
        lines = [
            MULTIPLICATIVE,
            f"psi(t) = {sum_of(zip(fit.coefficients, ['', z, f'sqrt {z}'], strict=False))}",
        ]
        if self.weights is not None:
            lines.append(f"{z} = {sum_of((w, f'y(t-{lag})') for lag, w in enumerate(self.weights, 1) if w)}")
        return lines + legend([SERIES, UNIT_MEAN])

    @property
    def _label(self) -> str:
        label = "multiplicative error model"
        return f"{label} with a square-root term" if self.form == "sqrt" else label

    @property
    def lag_weights(self) -> Floats:
        return np.array(self.weights or [1.0])

    @property
    def _size(self) -> int:
        return 3 if self.form == "sqrt" else 2

    def lack_of_fit(self, y: Floats, z: Floats) -> tuple[Floats, Floats, float, bool]:
        """The estimates, the shocks, the test statistic, and whether the search converged."""
        order = np.argsort(z)
        theta, distance, converged = minimise(y[order], z[order], self._size)
        shocks = y / (theta[0] + theta[1] * z + theta[2] * np.sqrt(z))
        spread = shocks.var() / shocks.mean() ** 2 if shocks.any() else 0.0
        return theta, shocks, distance / spread if spread > 0 else np.inf, converged

    def _estimate(self, sample: Sample, split: bool) -> Fit:
        label = self._label
        sample.require_one_column("The multiplicative error model")
        start = len(self.lag_weights)
        sample.require_rows(rows_needed(start, self._size, False, 20), f"the {label}")
        require_non_negative(sample, split, "the multiplicative error model")
        scale = float(sample.values.mean())
        # Scaling after the weighted sum keeps its ties, which the statistic depends on.
        z = lagged_columns(sample.values, range(1, start + 1), start) @ self.lag_weights / scale
        y = sample.values[start:, 0] / scale
        if not np.ptp(z) or not np.ptp(y):
            raise InputError("The series is constant but for its first or last values. Choose another one.")
        theta, shocks, statistic, converged = self.lack_of_fit(y, z)

        terms = _terms(z)
        psi = terms @ theta
        free = ((theta > LOWER) & (theta < UPPER))[: self._size]
        gradient = terms[:, : self._size][:, free] / psi[:, None]
        influence = _influence(gradient, z)
        units = np.array([scale, 1, np.sqrt(scale)])[: self._size]
        std_errors = np.full(self._size, np.nan)
        std_errors[free] = np.linalg.norm(influence * (shocks - 1), axis=1)
        names = np.array(["a (intercept)", "b (past value)", "c (its square root)"][: self._size])

        warnings = []
        if not free.all():
            warnings.append(f"The fit sits on a bound in {' and '.join(names[~free])}.")
        if explosive := bool(theta[1] * self.lag_weights.sum() > 1 - 1e-6):
            warnings.append("The fitted model is not stationary: past values carry over in full.")
        if not converged:
            warnings.append("The minimum distance fit did not converge, so the p-value may be wrong.")
        return MemFit(
            model=self,
            sample=sample,
            label=label,
            errors=scale * (y - psi)[:, None],
            basis=orthonormal_basis(gradient),
            names=tuple(names.tolist()),
            coefficients=units * theta[: self._size],
            std_errors=units * std_errors,
            converged=converged,
            explosive=explosive,
            fitted_orders=1,
            warnings=tuple(warnings),
            theta=theta,
            shocks=shocks,
            statistic=float(statistic),
            log_gradient=gradient,
            influence=influence,
        )


def require_non_negative(sample: Sample, split: bool, noun: str) -> None:
    if split:
        raise InputError(f"Sample splitting does not apply to {noun}.")
    if sample.values.min() < 0:
        raise InputError(
            f"{noun[0].upper()}{noun[1:]} is for series that are never negative, such as durations, ranges "
            f"and volumes. This one has {np.sum(sample.values < 0):,} negative values."
        )


def _terms(z: Floats) -> Floats:
    return np.column_stack([np.ones_like(z), z, np.sqrt(z)])


def _influence(gradient: Floats, z: Floats) -> Floats:
    """The estimator is an instrumental-variables one, whose instruments are twice-summed gradients."""
    order = np.argsort(z)
    at_each_z = tie_counts(z[order])[:, None] * np.cumsum(gradient[order], axis=0)
    instruments = np.empty_like(gradient)
    instruments[order] = np.cumsum(at_each_z[::-1], axis=0)[::-1]
    return np.linalg.pinv(instruments.T @ gradient) @ instruments.T
