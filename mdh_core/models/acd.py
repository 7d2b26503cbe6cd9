"""The autoregressive conditional duration model."""

from dataclasses import dataclass, replace

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats, Integers
from mdh_core.models.base import Fit, Model, spell
from mdh_core.models.fit import MultiplicativeFit
from mdh_core.models.forecasting import Past, iterate, origins
from mdh_core.models.garch import GARCH, HIGHEST_ORDER
from mdh_core.models.mem import MULTIPLICATIVE, UNIT_MEAN, require_non_negative
from mdh_core.models.notation import SERIES, legend, sum_off_bounds
from mdh_core.models.sample import Sample


@dataclass(frozen=True)
class ACD(Model):
    """Engle and Russell's autoregressive conditional duration, for one column of durations or volumes.

    y_t = psi_t x a positive shock with mean 1, where psi_t = omega + p lags of y + q lags of psi. It is
    estimated by exponential quasi-likelihood, and its residuals are y_t / psi_t - 1.

    Parameters
    ----------
    p : int, default 1
        The number of past values, from 1 to 12.
    q : int, default 1
        The number of past means, from 0 to 12.

    References
    ----------
    Engle, R. F. and Russell, J. R. (1998). Autoregressive conditional duration: a new model for irregularly
    spaced transaction data. Econometrica 66, 1127-1162.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> fit = mdh.ACD(1, 1).fit(mdh.simulate("durations", n=500, seed=1))
    >>> fit.label, list(fit.estimates.index)
    ('ACD(1,1)', ['omega', 'alpha 1', 'beta 1'])
    """

    p: int = 1
    q: int = 1

    family = "acd"
    title = "Durations or volumes (ACD)"
    noun = "the ACD model"
    presets = ("acd(1,1)",)
    non_negative = mean_only = searched = True
    splits = False

    def __post_init__(self) -> None:
        self._settle(
            p=checks.whole_number("The number of past values, p,", self.p, 1, HIGHEST_ORDER),
            q=checks.whole_number("The number of past means, q,", self.q, 0, HIGHEST_ORDER),
        )

    @property
    def spelling(self) -> str:
        return spell("acd", self.p, self.q)

    def in_words(self, columns: int = 1) -> str:
        return f"ACD({self.p},{self.q})"

    def equations(self, fit: Fit) -> list[str]:
        lagged = [
            f"{letter}(t-{lag})"
            for letter, lag in zip(["y"] * self.p + ["psi"] * self.q, self._lags, strict=True)
        ]
        psi = sum_off_bounds(fit.coefficients, ["", *lagged])
        return [MULTIPLICATIVE, f"psi(t) = {psi}", *legend([SERIES, UNIT_MEAN])]

    def forecast(self, fit: Fit, sample: Sample, horizon: int = 1) -> Floats:
        known, (omega, *slopes) = fit.sample.rows, fit.coefficients
        terms = list(zip(slopes, self._lags, [0] * self.p + [1] * self.q, strict=True))
        history = np.column_stack([sample.values, np.pad(fit.fitted.iloc[:, 0], (0, sample.rows - fit.nobs))])
        for row in range(known, sample.rows):
            history[row, 1] = omega + sum(slope * history[row - lag, column] for slope, lag, column in terms)

        def value_and_mean(_: Integers, past: Past) -> Floats:
            return np.tile(omega + sum(slope * past(lag)[:, [column]] for slope, lag, column in terms), 2)

        return iterate(value_and_mean, history, origins(known, sample.rows, horizon), horizon)

    @property
    def _lags(self) -> list[int]:
        return [*range(1, self.p + 1), *range(1, self.q + 1)]

    def _estimate(self, sample: Sample, split: bool) -> Fit:
        sample.require_one_column("The ACD model")
        require_non_negative(sample, split, self.noun)
        roots = replace(sample, values=np.sqrt(sample.values))
        garch = _OnRoots(self.p, self.q, intercept=False)._estimate(roots, False)
        psi, basis = garch.sigma**2, np.ascontiguousarray(garch.basis[garch.nobs :])
        return MultiplicativeFit(
            model=self,
            sample=sample,
            label=garch.label,
            errors=sample.values - psi,
            basis=basis,
            names=garch.names,
            coefficients=garch.coefficients,
            std_errors=garch.std_errors,
            converged=garch.converged,
            fitted_orders=self.p + self.q,
            warnings=garch.warnings,
            shocks=(sample.values / psi)[:, 0],
            log_gradient=basis,
            influence=basis.T,
        )


class _OnRoots(GARCH):
    """ACD's exponential likelihood is the normal one of a zero-mean GARCH for the series' square root."""

    subject, measure = "mean", "the level"

    @property
    def name(self) -> str:
        return ACD(self.p, self.q).in_words()

    @property
    def _label(self) -> str:
        return self.name
