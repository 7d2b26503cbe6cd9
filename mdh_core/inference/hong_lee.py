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
from mdh_core.hypothesis import Claim, Target
from mdh_core.inference.asymptotics import normal_tail
from mdh_core.inference.bootstrap import Bootstrap, Plan
from mdh_core.inference.catalogue import Cost, Difference, Entry, Option, Scope, cite, phrases
from mdh_core.inference.catalogue.entry import AS_PRINTED
from mdh_core.inference.catalogue.options import (
    EXOG,
    KERNEL,
    bandwidth_option,
    max_lag_option,
)
from mdh_core.inference.options import LagWindow, Options, Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.ranks import bootstrap_pvalue
from mdh_core.inference.result import Result
from mdh_core.models.sample import Data, as_sample

VARIANTS = ("robust", "homoskedastic", "iid")
DEFAULT_PILOT = 4
EFFECTS = {1: "a linear", 2: "a volatility-in-mean", 3: "a skewness-in-mean", 4: "a kurtosis-in-mean"}


ENTRY = Entry(
    title="Spectral derivative test (Hong and Lee)",
    short="Hong-Lee",
    detects="Linear or nonlinear dependence of the mean on past residuals, over a range of lags that the "
    "data choose.",
    assumptions=(
        phrases.STATIONARY,
        f"{phrases.ANY_VOLATILITY} The homoskedastic and iid variants give that up in the statistic and its "
        "normal p-value.",
        phrases.LAG_BY_LAG,
    ),
    formula=r"\begin{aligned} M &= (S - C) / \sqrt{D} \\"
    r" S &= \sum_j k_j (n-j) \int \lvert s_j(v) \rvert^2 dW \\"
    r" C &= \sum_j k_j \, \mathrm{mean}_{t>j} \Big( e_t^2 \int \lvert \psi_{t-j} \rvert^2 dW \Big) \\"
    r" D &= 2 \sum_{j,l} k_j k_l \iint \lvert g_{jl}(u,v) \rvert^2 dW dW \\"
    r" g_{jl} &= \mathrm{mean}_{t>\max(j,l)} \, e_t^2 \, \psi_{t-j}(u) \, \psi_{t-l}(v) \end{aligned}",
    symbols="$k_j = k(j/p)^2$, $W$ is the standard normal law cut to $[-3, 3]$, $\\psi_t(v)$ is "
    "$\\exp(ive_t)$ less its mean, and $s_j(v)$ is the covariance of $e_t$ with $\\exp(ive_{t-j})$. "
    "The bootstrap p-value ranks $S$ with the lagged residuals fixed; the asymptotic one is the upper normal "
    "tail of $M$. `moment` puts a power of $e$ in place of $\\exp(ive)$.\n\n"
    "With $r_j(u,v)$ the covariance of $\\exp(iue_t)$ and $\\exp(ive_{t-j})$, the other two variants take "
    "$C = s^2 \\, \\mathrm{mean}_t (\\int \\lvert \\psi_t \\rvert^2 dW) \\sum k_j$, and "
    "$D = 2 s^4 \\sum k_j k_l \\iint \\lvert r_{\\lvert j-l \\rvert} \\rvert^2$ (homoskedastic) or "
    "$D = 2 s^4 \\sum k_j^2 \\iint \\lvert r_0 \\rvert^2$ (iid). See Kernels and bandwidths for the plug-in "
    "rule.",
    references=cite("hong2005"),
    options=(
        Option(
            "variant",
            "Variant",
            "choice",
            "robust",
            "What the statistic assumes about the variance. Only robust allows volatility clustering.",
            {"robust": "Robust", "homoskedastic": "Homoskedastic", "iid": "Independent errors"},
        ),
        KERNEL,
        bandwidth_option("Plug-in rule"),
        Option(
            "pilot",
            "Pilot constant",
            "number",
            4,
            "Scales the first guess from which the plug-in rule works out the bandwidth.",
            bounds=(0.5, 20),
            limit=1_000,
        ),
        max_lag_option("Where the kernel ends"),
        Option(
            "moment",
            "Pattern",
            "choice",
            None,
            "Look for one kind of pattern only: a power of the past residual that predicts the mean.",
            {1: "Linear", 2: "Volatility in mean", 3: "Skewness in mean", 4: "Kurtosis in mean"},
            blank="Any pattern",
        ),
        EXOG,
    ),
    differences=(
        Difference(
            "The paper",
            "It reads $M$ against the normal law, with no bootstrap and no rescaling, and simulates with "
            "pilot constants 2, 4 and 6. We report that p-value beside the bootstrap one; `draws=0` gives it "
            "alone.",
        ),
    ),
    paper={**AS_PRINTED, "draws": 0},
    scope=Scope(targets=(Target,)),
    cost=Cost(cell=50),
)


@catalogued(ENTRY)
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
    assert bootstrap.hypothesis.horizon == 1
    checks.one_of("variant", variant, VARIANTS)
    checks.one_of("kernel", kernel, KERNELS)
    pilot = checks.number_between("pilot", pilot, 0)
    moment = None if moment is None else checks.whole_number("moment", moment, 1, 4)
    points = np.hstack([bootstrap.innovations, bootstrap.past[bootstrap.start :, 1:]])
    derivative, notes = spectral_derivative(bootstrap.observed, points, moment)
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
            claim=None if moment is None else _effect(moment),
            notes=notes,
            warnings=warnings,
        )

    return Plan(lambda marks: lag_weights @ products.energies(marks[:, 0]), finish)


def spectral_derivative(
    marks: Floats, points: Floats, moment: int | None = None
) -> tuple[SpectralDerivative, tuple[str, ...]]:
    """Unlike the other tests, this one conditions on past residuals: the first column of `points`."""
    notes: tuple[str, ...] = ()
    if moment is None and np.ptp(points, axis=0).any():
        features = kernel_features(points, cut_normal_gap)
        values, notes = features.values, features.notes()
    else:
        points = np.hstack([points[:, :1], points[:, 1:] - points[:, 1:].mean(axis=0)])
        values = np.ascontiguousarray(points.T ** (moment or 1))
        if np.ptp(values, axis=1).max() <= 1e-9 * np.abs(values).max():
            raise InputError(f"Power {moment or 1} of the residuals is constant, so it can predict nothing.")
    return SpectralDerivative(marks[:, 0], *principal_axes(values)), notes


def _effect(moment: int) -> Claim:
    return Claim(
        f"The residual is uncorrelated with past residuals to the power {moment}.",
        f"the past has {EFFECTS[moment]} effect",
    )
