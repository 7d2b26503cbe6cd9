"""Hong and Lee's generalized spectral derivative test."""

import math
from typing import Unpack

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.dependence.features import cut_normal_gap, kernel_features, principal_axes
from mdh_core.dependence.lag_kernels import KERNELS
from mdh_core.dependence.lagged_products import LaggedProducts
from mdh_core.dependence.spectral_derivative import SpectralDerivative
from mdh_core.errors import InputError
from mdh_core.inference.bootstrap import Bootstrap, Plan
from mdh_core.inference.options import LagWindow, Options, Shared
from mdh_core.inference.procedure import procedure
from mdh_core.inference.ranks import bootstrap_pvalue
from mdh_core.inference.reporting import normal_tail
from mdh_core.inference.result import Hypothesis, Result
from mdh_core.models.sample import Data, as_sample

VARIANTS = ("robust", "homoskedastic", "iid")
DEFAULT_PILOT = 4
EFFECTS = {1: "a linear", 2: "a volatility-in-mean", 3: "a skewness-in-mean", 4: "a kurtosis-in-mean"}


@procedure
def hong_lee_test(
    y: Data,
    *,
    variant: str = "robust",
    kernel: str = "bartlett",
    bandwidth: float | None = None,
    pilot: float = DEFAULT_PILOT,
    max_lag: int | None = None,
    moment: int | None = None,
    exog: Data | None = None,
    **shared: Unpack[Shared],
) -> Result:
    """Test whether past residuals predict the mean of the present one, by a generalized spectral derivative.

    With s_j(v) = cov(e_t, exp(iv e_{t-j})), S = sum_j k(j/p)^2 (n - j) int |s_j|^2 dW, and the statistic is
    (S - C) / sqrt(D), for one column. With `draws=0` the p-value is the asymptotic one, as in the paper.

    Parameters
    ----------
    variant : {"robust", "homoskedastic", "iid"}, default "robust"
        What C and D assume about the variance. The bootstrap p-value is the same for all three.
    {kernel}
    bandwidth : float, optional
        The bandwidth p, in rows. By default Hong and Lee's plug-in rule chooses it.
    pilot : float, default 4
        The constant in the plug-in rule's pilot bandwidth.
    max_lag : int, optional
        Where the sum stops. By default, where the kernel ends, or at 10 bandwidths if it never does.
    moment : {1, 2, 3, 4}, optional
        Put that power of e in place of exp(iv e), to test for a linear, volatility-in-mean,
        skewness-in-mean or kurtosis-in-mean effect.
    {exog}

    Returns
    -------
    Result
        `settings["bandwidth"]` holds the bandwidth that was used.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("ar1", n=300, seed=1, phi=0.4)
    >>> mdh.hong_lee_test(y, draws=0).pvalue_text
    '< 0.001'
    """
    sample = as_sample(y)
    sample.require_one_column("The Hong-Lee test")
    bootstrap = Bootstrap(sample, Options.checked(shared, draws_optional=True), exog=exog)
    return bootstrap.run(plan_hong_lee(bootstrap, kernel, bandwidth, variant, pilot, max_lag, moment))


def plan_hong_lee(
    bootstrap: Bootstrap,
    kernel: str,
    bandwidth: float | None,
    variant: str = "robust",
    pilot: float = DEFAULT_PILOT,
    max_lag: int | None = None,
    moment: int | None = None,
) -> Plan:
    checks.one_of("variant", variant, VARIANTS)
    checks.one_of("kernel", kernel, KERNELS)
    pilot = checks.number_between("pilot", pilot, 0)
    moment = None if moment is None else checks.whole_number("moment", moment, 1, 4)
    derivative, notes = spectral_derivative(bootstrap, moment)
    own = {"variant": variant, "pilot": pilot if bandwidth is None else None, "moment": moment}
    if bandwidth is None:
        bandwidth = derivative.plug_in_bandwidth(KERNELS[kernel], pilot)
    window = LagWindow.checked(kernel, bandwidth, max_lag, bootstrap.nobs - 2)
    weights = window.weights**2

    warnings: tuple[str, ...] = ()
    if variant == "robust":
        centre, spread, extrapolated = derivative.robust_moments(weights)
        if extrapolated > 1e-6:
            notes += (
                f"With so many lags, {extrapolated:.0e} of the variance D is extrapolated. "
                "The bootstrap p-value does not depend on D.",
            )
    else:
        centre, spread = derivative.constant_variance_moments(weights, independent=variant == "iid")
        caution = (
            f"The asymptotic p-value of the {variant} variant assumes a constant variance, and raises false "
            "alarms when volatility comes in clusters.",
        )
        notes, warnings = (notes + caution, ()) if bootstrap.options.draws else (notes, caution)
    products = LaggedProducts(derivative.features, 0, len(weights))
    lag_weights = weights / (bootstrap.nobs - window.lags)

    def finish(sums: Floats) -> Result:
        values = (sums - centre) / (math.sqrt(spread) or math.nan)
        asymptotic = normal_tail(values[0])
        return bootstrap.result(
            "hong_lee_test",
            "Hong-Lee test" if moment is None else f"Hong-Lee test (moment {moment})",
            values,
            window.settings | own,
            pvalue=bootstrap_pvalue(sums) if bootstrap.options.draws else asymptotic,
            asymptotic_pvalue=asymptotic,
            hypothesis=None if moment is None else _effect(moment),
            notes=notes,
            warnings=warnings,
        )

    return Plan(lambda marks: lag_weights @ products.energies(marks[:, 0]), finish)


def spectral_derivative(
    bootstrap: Bootstrap, moment: int | None = None
) -> tuple[SpectralDerivative, tuple[str, ...]]:
    """Unlike the other tests, this one conditions on past residuals rather than on the series."""
    points = np.hstack([bootstrap.innovations, bootstrap.past[bootstrap.start :, 1:]])
    notes: tuple[str, ...] = ()
    if moment is None and np.ptp(points, axis=0).any():
        features = kernel_features(points, cut_normal_gap)
        values, notes = features.values, features.notes()
    else:
        points[:, 1:] -= points[:, 1:].mean(axis=0)
        values = np.ascontiguousarray(points.T ** (moment or 1))
        if np.ptp(values, axis=1).max() <= 1e-9 * np.abs(values).max():
            raise InputError(f"Power {moment or 1} of the residuals is constant, so it can predict nothing.")
    return SpectralDerivative(bootstrap.scheme.observed[:, 0], *principal_axes(values)), notes


def _effect(moment: int) -> Hypothesis:
    return Hypothesis(
        f"The residual is uncorrelated with past residuals to the power {moment}.",
        f"the past has {EFFECTS[moment]} effect",
    )
