"""Equations for the variance: ARCH, GARCH, GJR and EGARCH."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.jit import kernel
from mdh_core.models.base import Model, spell
from mdh_core.models.likelihood import Limits, Recursion
from mdh_core.models.linear import AR, Constant
from mdh_core.models.mean import Mean
from mdh_core.models.notation import sum_off_bounds
from mdh_core.models.variance import Variance

HIGHEST_ORDER = 12
_MEAN_SIZE = math.sqrt(2 / math.pi)  # of a standard normal
_WIDEST_LOG = 50.0  # a wild trial step must not overflow


@dataclass(frozen=True)
class GARCH(Variance):
    """An autoregressive mean whose errors follow ARCH, GARCH or GJR, by Gaussian quasi-likelihood.

    It takes one column. Give a test `target="variance"` to check the equation of the variance. For another
    mean, add it: `ARMA(1, 1) + GARCH(1, 1)`.

    Parameters
    ----------
    p : int, default 1
        The number of past squared shocks in the variance, from 1 to 12.
    q : int, default 1
        The number of past variances, from 0 to 12. With 0 the model is ARCH.
    ar : int, default 0
        The order of the mean's autoregression, up to 24. With 0 the mean is constant.
    asymmetric : bool, default False
        Whether a fall may move the variance more than a rise does (GJR).
    intercept : bool, default True
        Whether the mean has a constant term.

    References
    ----------
    Tao, Y., Jiang, F. and Shao, X. (2026). Generalized spectral testing with sample splitting.
    arXiv:2605.29315.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.GARCH(1, 1, ar=1).in_words()
    'AR(1) with GARCH(1,1) errors'
    >>> y = mdh.simulate("garch", n=1000, seed=1)
    >>> fit = mdh.GARCH(1, 1).fit(y)
    >>> list(fit.estimates.index), len(fit.volatility)
    (['intercept', 'omega', 'alpha 1', 'beta 1'], 1000)
    >>> mdh.spectral_test(y, model=fit, target="variance", draws=199).null
    'The model (GARCH(1,1) with constant mean) captures all that the past says about the variance.'
    """

    p: int = 1
    q: int = 1
    ar: int = 0
    asymmetric: bool = False
    intercept: bool = True

    family = "garch"
    title = "ARCH, GARCH or GJR"
    presets = ("arch(1)", "garch(1,1)", "garch(1,1,ar=1)", "gjr(1,1)", "gjr(1,1,ar=1)")
    noun = "GARCH"

    def __post_init__(self) -> None:
        self._settle(
            **_orders(self.p, self.q),
            ar=checks.whole_number("The order of the mean, ar,", self.ar, 0, 2 * HIGHEST_ORDER),
            asymmetric=checks.flag("asymmetric", self.asymmetric),
            intercept=checks.flag("intercept", self.intercept),
        )

    @property
    def spelling(self) -> str:
        return spell(self.kind, *self._shown_orders, ar=(self.ar, 0), intercept=(self.intercept, True))

    @classmethod
    def builders(cls) -> dict[str, Callable[..., Model]]:
        return {
            "garch": cls,
            "arch": lambda p=1, **options: cls(p, 0, **options),
            "gjr": lambda p=1, q=1, **options: cls(p, q, asymmetric=True, **options),
        }

    @property
    def mean(self) -> Mean:
        return AR(self.ar, self.intercept) if self.ar or not self.intercept else Constant()

    @property
    def variance(self) -> "GARCH":
        return replace(self, ar=0, intercept=True)

    def under(self, mean: Mean) -> Model:
        """An autoregression goes into its own fields, so that one model has one spelling."""
        if isinstance(mean, AR) and mean.order in range(2 * HIGHEST_ORDER + 1) and not mean.outside:
            return replace(self, ar=mean.order, intercept=mean.intercept)  # type: ignore[arg-type]
        return super().under(mean)

    @property
    def name(self) -> str:
        kind = "GJR" if self.asymmetric else "GARCH" if self.q else "ARCH"
        return f"{kind}({','.join(map(str, self._shown_orders))})"

    @property
    def _shown_orders(self) -> tuple[int, ...]:
        return (self.p, self.q) if self.q or self.asymmetric else (self.p,)

    @property
    def _label(self) -> str:
        return f"{self.name} with {self.mean.name(1) or ('constant' if self.intercept else 'zero')} mean"

    @property
    def parameter_names(self) -> list[str]:
        return _names(self.p, self.p * self.asymmetric, self.q)

    def process(self) -> Any:
        from arch import univariate

        return univariate.GARCH(self.p, self.p * self.asymmetric, self.q)

    def recursion(self, backcast: float) -> Recursion:
        return lambda *given: _garch(*given, self.p, self.q, self.asymmetric, backcast)

    def restrictions(self) -> tuple[dict[str, Floats], Floats]:
        names = self.parameter_names
        unit, floors = dict(zip(names, np.eye(len(names)), strict=True)), dict[str, Floats]()
        for name in names:
            alpha = name.replace("gamma", "alpha")
            floors |= {name: unit[name]} if alpha == name else {f"{alpha} + {name}": unit[alpha] + unit[name]}
        return floors, np.repeat([0, 1, 0.5, 1], [1, self.p, self.p * self.asymmetric, self.q])

    def in_units(self, parameters: Floats, scale: float) -> tuple[Floats, Floats]:
        factors = np.append(scale**2, np.ones(len(parameters) - 1))
        return factors * parameters, np.diag(factors)

    def written_out(self, coefficients: Floats) -> str:
        terms = _symbols(
            ("e(t-{})^2", self.p), ("min[e(t-{}), 0]^2", self.p * self.asymmetric), ("sigma(t-{})^2", self.q)
        )
        return f"sigma(t)^2 = {sum_off_bounds(coefficients, terms)}"


@dataclass(frozen=True)
class EGARCH(Variance):
    """Nelson's exponential GARCH: the log of the variance answers to the size and the sign of past shocks.

    With z = e / sigma, it is omega + alpha (|z| - sqrt(2/pi)) + gamma z + beta times its own past. Alone it
    has a constant mean; for another, add it: `AR(1) + EGARCH(1, 1)`. The alphas may not add up to less than
    0, where the recursion would magnify its own errors. It takes one column.

    Parameters
    ----------
    p : int, default 1
        The number of past shocks, each with an alpha and a gamma, from 1 to 12.
    q : int, default 1
        The number of past variances, from 0 to 12.

    References
    ----------
    Nelson, D. B. (1991). Conditional heteroskedasticity in asset returns: a new approach. Econometrica 59,
    347-370.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> fit = (mdh.AR(1) + mdh.EGARCH(1, 1)).fit(mdh.simulate("garch", n=1000, seed=1))
    >>> fit.label, list(fit.estimates.index)
    ('AR(1) with EGARCH(1,1) errors', ['intercept', 'lag 1', 'omega', 'alpha 1', 'gamma 1', 'beta 1'])
    """

    p: int = 1
    q: int = 1

    family = "egarch"
    title = noun = "EGARCH"
    presets = ("egarch(1,1)", "ar(1)+egarch(1,1)")
    smooth = False

    def __post_init__(self) -> None:
        self._settle(**_orders(self.p, self.q))

    @classmethod
    def builders(cls) -> dict[str, Callable[..., Model]]:
        return {"egarch": lambda p=1, q=1, *, ar=0, intercept=True: AR(ar, intercept) + cls(p, q)}

    @property
    def spelling(self) -> str:
        return spell("egarch", self.p, self.q)

    @property
    def name(self) -> str:
        return f"EGARCH({self.p},{self.q})"

    @property
    def parameter_names(self) -> list[str]:
        return _names(self.p, self.p, self.q)

    def process(self) -> Any:
        from arch import univariate

        return univariate.EGARCH(self.p, self.p, self.q)

    def limits(self, errors: Floats) -> Limits:
        usual = super().limits(errors)
        return Limits(usual.bounds, np.vstack([usual.rows, self._sum(1)]), np.append(usual.floors, 0))

    def forgets(self, gradient: Floats) -> bool:
        """Even with a unit root, a derivative of the log variance grows no faster than the rows."""
        return bool(np.abs(gradient[len(gradient) // 2 :]).max() < 5 * len(gradient))

    def recursion(self, backcast: float) -> Recursion:
        return lambda *given: _egarch(*given, self.p, self.q, backcast)

    def restrictions(self) -> tuple[dict[str, Floats], Floats]:
        names = self.parameter_names
        betas = {name: row for name, row in zip(names, np.eye(len(names)), strict=True) if "beta" in name}
        return {" + ".join(names[1 : 1 + self.p]): self._sum(1), **betas}, self._sum(3)

    def in_units(self, parameters: Floats, scale: float) -> tuple[Floats, Floats]:
        shift, jacobian = 2 * math.log(scale), np.eye(len(parameters))
        jacobian[0] -= shift * self._sum(3)
        return jacobian @ parameters + shift * self._sum(0), jacobian

    def written_out(self, coefficients: Floats) -> str:
        size = f"(|z(t-{{}})| - {_MEAN_SIZE:.4g})"
        terms = _symbols((size, self.p), ("z(t-{})", self.p), ("ln sigma(t-{})^2", self.q))
        return f"ln sigma(t)^2 = {sum_off_bounds(coefficients, terms)}"

    def _sum(self, group: int) -> Floats:
        """Picks omega (0), the alphas, the gammas or the betas (3)."""
        return np.repeat(np.eye(4)[group], [1, self.p, self.p, self.q])


def _orders(p: int, q: int) -> dict[str, int]:
    return {
        "p": checks.whole_number("The ARCH order p", p, 1, HIGHEST_ORDER),
        "q": checks.whole_number("The GARCH order q", q, 0, HIGHEST_ORDER),
    }


def _names(alphas: int, gammas: int, betas: int) -> list[str]:
    return ["omega", *_symbols(("alpha {}", alphas), ("gamma {}", gammas), ("beta {}", betas))[1:]]


def _symbols(*groups: tuple[str, int]) -> list[str]:
    """The constant's, which is empty, and then each pattern at lags 1 to its count."""
    return ["", *(pattern.format(lag + 1) for pattern, count in groups for lag in range(count))]


@kernel
def _garch(
    errors: Floats, design: Floats, parameters: Floats, p: int, q: int, asymmetric: bool, backcast: float
) -> tuple[Floats, Floats]:
    """Each row's variance, and its derivative in each parameter."""
    variance, slopes = np.zeros(len(errors)), np.zeros((len(errors), len(parameters)))
    omega = design.shape[1]
    for t in range(len(errors)):
        variance[t], slopes[t, omega] = parameters[omega], 1.0
        for news in range(2 * p if asymmetric else p):
            at, then, falls_only = omega + 1 + news, t - 1 - news % p, news >= p
            if then < 0:
                slopes[t, at] = backcast / 2 if falls_only else backcast
            elif errors[then] < 0 or not falls_only:
                slopes[t, at] = errors[then] ** 2
                for k in range(omega):
                    slopes[t, k] -= 2 * parameters[at] * errors[then] * design[then, k]
            variance[t] += parameters[at] * slopes[t, at]
        for lag in range(1, q + 1):
            at = len(parameters) - q + lag - 1
            earlier = variance[t - lag] if t >= lag else backcast
            variance[t] += parameters[at] * earlier
            slopes[t, at] += earlier
            for k in range(len(parameters) if t >= lag else 0):
                slopes[t, k] += parameters[at] * slopes[t - lag, k]
    return variance, slopes


@kernel
def _egarch(
    errors: Floats, design: Floats, parameters: Floats, p: int, q: int, backcast: float
) -> tuple[Floats, Floats]:
    """The same. The recursion runs on logs, and `backcast` is one."""
    logs, inverse_sigma = np.zeros(len(errors)), np.zeros(len(errors))
    slopes = np.zeros((len(errors), len(parameters)))
    omega = design.shape[1]
    for t in range(len(errors)):
        log, slopes[t, omega] = parameters[omega], 1.0
        for lag in range(1, min(p, t) + 1):
            alpha, gamma, z = omega + lag, omega + p + lag, errors[t - lag] * inverse_sigma[t - lag]
            log += parameters[alpha] * (abs(z) - _MEAN_SIZE) + parameters[gamma] * z
            slopes[t, alpha] += abs(z) - _MEAN_SIZE
            slopes[t, gamma] += z
            response = parameters[alpha] * np.sign(z) + parameters[gamma]
            for k in range(len(parameters)):
                slopes[t, k] -= response * z / 2 * slopes[t - lag, k]
            for k in range(omega):
                slopes[t, k] -= response * inverse_sigma[t - lag] * design[t - lag, k]
        for lag in range(1, q + 1):
            beta = omega + 2 * p + lag
            earlier = logs[t - lag] if t >= lag else backcast
            log += parameters[beta] * earlier
            slopes[t, beta] += earlier
            for k in range(len(parameters) if t >= lag else 0):
                slopes[t, k] += parameters[beta] * slopes[t - lag, k]
        logs[t] = log if abs(log) < _WIDEST_LOG else math.copysign(_WIDEST_LOG, log)
        if logs[t] != log:
            slopes[t] = 0.0
        inverse_sigma[t] = math.exp(-logs[t] / 2)
    variance = np.exp(logs)
    return variance, slopes * variance.reshape(-1, 1)
