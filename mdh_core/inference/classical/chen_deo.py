"""Chen and Deo's joint test of power-transformed variance ratios."""

from collections.abc import Sequence
from typing import Unpack

import numpy as np

from mdh_core.arrays import Floats, Integers
from mdh_core.dependence.autocovariance import own_products
from mdh_core.errors import InputError
from mdh_core.inference.asymptotics import chi_square_tail, critical_value, two_sided_pvalue
from mdh_core.inference.catalogue import Difference, Entry, cite, nulls, phrases
from mdh_core.inference.catalogue.options import (
    HORIZON_LIST,
)
from mdh_core.inference.catalogue.scope import CONSTANT_MEAN
from mdh_core.inference.classical.common import about_the_mean, asymptotic_result
from mdh_core.inference.classical.ratios import HORIZONS, checked_horizons, ratio_result
from mdh_core.inference.classical.tabled import RatioResult
from mdh_core.inference.draws import asymptotic_warnings
from mdh_core.inference.options import Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.models.sample import Data

ENTRY = Entry(
    classical=True,
    title="Power-transformed variance ratio test (Chen and Deo)",
    short="Chen-Deo",
    detects="Momentum or reversal, with a large-sample law that suits long horizons.",
    assumptions=phrases.OF_RATIOS,
    formula=r"\begin{aligned} T &= d^\top [\beta_g \beta_h S_{gh}]^{-1} d \\"
    r" d_k &= \mathrm{VR}_k^{\beta_k} - 1 - \beta_k (\beta_k - 1) S_{kk} / 2 \\"
    r" \mathrm{VR}_k &= \frac{4\pi \sum_s I_s W_{sk}}{(n-k) v} \end{aligned}",
    symbols="$I_s$ is the periodogram at $f_s = 2\\pi s/n$ for $1 \\le s < n/2$, $v$ the sample variance and "
    "$W_{sk} = \\sin^2(k f_s/2) / (k \\sin^2(f_s/2))$. The power $\\beta_k = 1 - \\frac23 \\sum W \\sum W^3 "
    "/ (\\sum W^2)^2$ takes out the ratio's skewness. $S$ estimates the ratios' covariance from the products "
    "of squared values. The law is chi-square with one degree of freedom for each horizon.",
    references=cite("chen2006"),
    options=(HORIZON_LIST,),
    shared=(),
    differences=(Difference("R's vrtest", "The same statistic as `QPn` of `Chen.Deo`."),),
    null=nulls.UNCORRELATED,
    scope=CONSTANT_MEAN,
)


@catalogued(ENTRY)
def chen_deo_test(y: Data, *, horizons: Sequence[int] = HORIZONS, **shared: Unpack[Shared]) -> RatioResult:
    """A joint variance ratio test that allows for changing volatility, with no bootstrap.

    A variance ratio is skewed at long horizons. So each ratio VR_k, here a weighted sum of the periodogram,
    is raised to the power b_k that makes it nearly normal. With S the ratios' robust covariance::

        d_k = VR_k^b_k - 1 - b_k (b_k - 1) S_kk / 2
        statistic = d' [b_g b_h S_gh]^-1 d

    It is compared with a chi-square with one degree of freedom for each horizon.

    Parameters
    ----------
    horizons : sequence of int, default (2, 5, 10)
        Each from 2 to half the number of rows.

    Returns
    -------
    Result
        Its `table` has, by horizon, `ratio`, `z` (d_k over its standard error), `pvalue`, and the ratio's
        band from `lower` to `upper`. `plot()` draws it.

    References
    ----------
    Chen, W. W. and Deo, R. S. (2006). The variance ratio statistic at large horizons. Econometric Theory 22,
    206-234.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> result = mdh.chen_deo_test(mdh.simulate("ar1", n=300, seed=1), horizons=[2, 4, 8])
    >>> result.rejected, bool((result.table["ratio"] > 1).all())
    (True, True)
    """
    bootstrap = about_the_mean(y, shared, "the Chen-Deo test", draws_optional=True)
    centred = bootstrap.fit.innovations(standardize=True)[:, 0]
    centred = centred / centred.std(ddof=1)
    steps = checked_horizons(horizons, len(centred))
    ratios, powers = _ratios_and_powers(centred, steps)
    covariance = _covariance(centred, steps)
    if np.linalg.eigvalsh(covariance)[0] <= 0:
        raise InputError(
            "The Chen-Deo test cannot estimate the ratios' covariance: the series is too short for these "
            "horizons, or a few values dwarf the rest. Use shorter horizons, or the variance ratio test."
        )

    expected = 1 + powers * (powers - 1) * covariance.diagonal() / 2
    gaps = (ratios**powers - expected) / powers
    statistic = float(gaps @ np.linalg.solve(covariance, gaps))
    result = asymptotic_result(
        bootstrap.fit,
        bootstrap.options,
        "chen_deo_test",
        "Chen-Deo test",
        {"horizons": steps.tolist()},
        statistic=statistic,
        pvalue=chi_square_tail(statistic, len(steps)),
        warnings=asymptotic_warnings(centred[:, None], "about 40%"),
    )
    errors = np.sqrt(covariance.diagonal())
    reach = critical_value(result.alpha) * powers * errors
    lower, upper = np.maximum([expected - reach, expected + reach], 0) ** (1 / powers)
    z = gaps / errors
    return ratio_result(
        result,
        steps,
        {"ratio": ratios, "z": z, "pvalue": two_sided_pvalue(z), "lower": lower, "upper": upper},
        "Chen and Deo's variance ratios",
        "Each z and p-value is for one horizon alone, and allows for changing volatility.",
    )


def _ratios_and_powers(centred: Floats, horizons: Integers) -> tuple[Floats, Floats]:
    """For a series with variance 1."""
    rows = len(centred)
    cycles = np.arange(1, (rows - 1) // 2 + 1)
    periodogram, angles = np.abs(np.fft.rfft(centred)[cycles]) ** 2 / rows, np.pi * cycles / rows
    ratios, powers = [], []
    for k in horizons:
        window = (np.sin(k * angles) / np.sin(angles)) ** 2 / k
        ratios.append(2 * periodogram @ window / (rows - k))
        powers.append(1 - 2 / 3 * window.sum() * np.sum(window**3) / np.sum(window**2) ** 2)
    return np.array(ratios), np.array(powers)


def _covariance(centred: Floats, horizons: Integers) -> Floats:
    """L'OL. O is a diagonal with one border, so it is never built."""
    rows, lags = len(centred), np.arange(1, horizons[-1] + 1)
    products = own_products(centred**2, len(lags))[1:]
    variances = ((rows - lags) * products / (rows - lags - 4) + lags) / rows**2
    weights = 2 * rows * np.maximum(1 - lags[:, None] / horizons, 0) / (rows - horizons)
    last = rows / (rows - 1) - horizons * rows / (rows - horizons)
    border = np.outer(2 * variances / rows @ weights, last)
    return (weights.T * variances) @ weights + border + border.T + 2 * np.outer(last, last) / rows**2
