"""The variance ratio test of Lo and MacKinlay, joined over horizons by the largest z or by a Wald form."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats, Integers
from mdh_core.dependence.autocovariance import own_products
from mdh_core.inference.asymptotics import chi_square_tail, critical_value, normal_tail, two_sided_pvalue
from mdh_core.inference.catalogue import Cost, Difference, Entry, Option, cite, nulls, phrases
from mdh_core.inference.catalogue.entry import WILD
from mdh_core.inference.catalogue.options import (
    HORIZON_LIST,
)
from mdh_core.inference.catalogue.scope import CONSTANT_MEAN
from mdh_core.inference.classical.common import about_the_mean, uncorrelated
from mdh_core.inference.classical.ratios import (
    HORIZONS,
    checked_horizons,
    horizon_squares,
    independent_covariance,
    ratio_result,
)
from mdh_core.inference.classical.tabled import SKEWED_NOTE, RatioResult
from mdh_core.inference.draws import is_skewed
from mdh_core.inference.options import Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.models.sample import Data

COMBINATIONS = ("max", "wald")
_TABLE_NOTE = "Each p-value is for one horizon alone. Only the robust z allows for changing volatility."
_WALD_NOTE = (
    "The Wald statistic's asymptotic p-value, which other programs print, assumes a constant variance. "
    "The bootstrap p-value does not."
)


_SYMBOLS = (
    f"{phrases.CENTRED} $k$ runs over the horizons, and the p-value comes from the wild bootstrap. The plain "
    "$z$ has $2(2k - 1)(k - 1)/(3k)$ in place of $\\theta_k$. The correction for bias, where it is made, "
    "multiplies $\\mathrm{VR}_k$ by $(n-1)/((n-k+1)(1-k/n))$."
)
_WALD_FORM = (
    "The Wald form is $n d^\\top C^{-1} d$, with $d = \\mathrm{VR} - 1$ and "
    "$C_{gh} = 2(3h - g - 1)(g - 1)/(3h)$ for $g \\le h$."
)
_BIAS = {
    False: "The ratios are not corrected for their small-sample bias, which EViews and arch do correct.",
    True: "The ratios are corrected for their small-sample bias, as in EViews and arch.",
}

ENTRY = Entry(
    classical=True,
    title="Variance ratio test (Lo and MacKinlay; Chow and Denning)",
    short="Variance ratio",
    detects="Momentum or reversal: sums of several returns that vary more, or less, than a random walk's.",
    assumptions=phrases.OF_RATIOS,
    formula=r"\begin{aligned} T &= \max_k \, \lvert \mathrm{VR}_k - 1 \rvert \sqrt{n / \theta_k} \\"
    r" \mathrm{VR}_k &= \frac{\sum_t (c_t + \dots + c_{t-k+1})^2}{k \sum_t c_t^2} \\"
    r" \theta_k &= 4n \sum_{j<k} \Big(1 - \frac jk\Big)^2 \frac{P_j(c^2)}{(\sum_t c_t^2)^2} \end{aligned}",
    symbols=f"{_SYMBOLS} {_WALD_FORM}",
    references=cite("lo1988", "chow1993", "richardson1991"),
    options=(
        HORIZON_LIST,
        Option(
            "combine",
            "Joint test",
            "choice",
            "max",
            "How the horizons are joined into one statistic.",
            {"max": "Largest z (Chow-Denning)", "wald": "Wald"},
        ),
        Option(
            "debiased",
            "Correct the ratios' bias",
            "flag",
            False,
            "Lo and MacKinlay's small-sample correction, which arch and EViews apply by default.",
        ),
    ),
    variants={("combine", "max"): {"symbols": _SYMBOLS, "references": cite("lo1988", "chow1993")}},
    shared=WILD,
    differences=(
        Difference(
            "R's vrtest",
            "Our statistic is `CD2` of `Chow.Denning`, which gives critical values and no p-value. "
            "`Boot.test` multiplies the raw series in its draws; we multiply the series less its mean. "
            "The table's two z are `M1` and `M2` of `Lo.Mac`, and the Wald statistic is that of `Wald`.",
        ),
        Difference("arch 9.0", "`VarianceRatio` takes levels, and gives our table with `debiased=True`."),
    ),
    null=nulls.UNCORRELATED,
    scope=CONSTANT_MEAN,
    cost=Cost(cell=35),
)


@catalogued(ENTRY)
def variance_ratio_test(
    y: Data,
    *,
    horizons: Sequence[int] = HORIZONS,
    combine: str = "max",
    debiased: bool = False,
    **shared: Unpack[Shared],
) -> RatioResult:
    """Test whether the variance of k-period returns is k times that of one period. Pass returns, not levels.

    With c the series less its mean, for each horizon k::

        VR_k = sum (c_t + ... + c_{t-k+1})^2 / (k sum c_t^2)
        z = (VR_k - 1) sqrt(n / phi_k),   phi_k = 2 (2k - 1) (k - 1) / 3k
        z_robust = (VR_k - 1) sqrt(n / theta_k)
        theta_k = 4n sum_{j<k} (1 - j/k)^2 sum c_t^2 c_{t-j}^2 / (sum c_t^2)^2

    A ratio above 1 means momentum, and one below 1 reversal. The joint p-value comes from the bootstrap, and
    allows for changing volatility.

    Parameters
    ----------
    horizons : sequence of int, default (2, 5, 10)
        Each from 2 to half the number of rows.
    combine : {"max", "wald"}, default "max"
        The statistic: the largest absolute `z_robust` (Chow and Denning), or n d' C^-1 d, where d = VR - 1
        and C is its covariance for independent values (Richardson and Smith).
    debiased : bool, default False
        Multiply each ratio by (n - 1) / ((n - k + 1) (1 - k/n)), as the arch package does by default.

    Returns
    -------
    Result
        Its `table` has, by horizon, `ratio`, `z`, `pvalue`, `z_robust`, `pvalue_robust`, and the robust band
        from `lower` to `upper`; these p-values are normal and two-sided. `plot()` draws it.

    References
    ----------
    Lo, A. W. and MacKinlay, A. C. (1988). Review of Financial Studies 1, 41-66.
    Chow, K. V. and Denning, K. C. (1993). Journal of Econometrics 58, 385-401.
    Richardson, M. and Smith, T. (1991). Review of Financial Studies 4, 227-254.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> result = mdh.variance_ratio_test(mdh.simulate("ar1", n=300, seed=1), horizons=[2, 4, 8])
    >>> result.rejected, bool((result.table["ratio"] > 1).all())
    (True, True)
    """
    checks.one_of("combine", combine, COMBINATIONS)
    bootstrap = about_the_mean(y, shared, "the variance ratio test")
    steps = checked_horizons(horizons, bootstrap.nobs)
    ratios = _Ratios(steps, bootstrap.nobs, checks.flag("debiased", debiased))
    wald = combine == "wald"
    values = bootstrap.over_marks(ratios.wald if wald else ratios.largest_z)
    result = bootstrap.result(
        "variance_ratio_test",
        "Wald variance ratio test" if wald else "Variance ratio test",
        values,
        {"horizons": steps.tolist(), "combine": combine, "debiased": ratios.debiased},
        asymptotic_pvalue=(chi_square_tail if wald else _largest_tail)(values[0], len(steps)),
        claim=uncorrelated("the series"),
        notes=(_WALD_NOTE,) if wald else (),
    )
    centred = bootstrap.scheme.observed
    note = " ".join([_TABLE_NOTE, _BIAS[ratios.debiased], *([SKEWED_NOTE] if is_skewed(centred) else [])])
    return ratio_result(
        result, steps, ratios.columns(centred, result.alpha), "Variance ratios by horizon", note
    )


@dataclass(frozen=True, eq=False)
class _Ratios:
    """Its arrays have a row for each horizon and a column for each draw."""

    horizons: Integers
    rows: int
    debiased: bool

    def largest_z(self, marks: Floats) -> Floats:
        excess, _ = self._excess(marks[:, 0])
        spread = self._robust_spread(marks[:, 0])
        return np.max(np.abs(excess) / np.where(spread > 0, spread, np.inf), axis=0)

    def wald(self, marks: Floats) -> Floats:
        excess, total = self._excess(marks[:, 0])
        gaps = excess / np.where(total > 0, total, np.inf)
        return self.rows * np.sum(gaps * np.linalg.solve(independent_covariance(self.horizons), gaps), axis=0)

    def columns(self, centred: Floats, alpha: float) -> dict[str, Floats]:
        excess, total = self._excess(centred)
        gaps, errors = excess[:, 0] / total, self._robust_spread(centred)[:, 0] / total
        z = gaps * np.sqrt(self.rows / independent_covariance(self.horizons).diagonal())
        z_robust, reach = gaps / np.where(errors > 0, errors, np.nan), critical_value(alpha) * errors
        return {
            "ratio": 1 + gaps,
            "z": z,
            "pvalue": two_sided_pvalue(z),
            "z_robust": z_robust,
            "pvalue_robust": two_sided_pvalue(z_robust),
            "lower": np.maximum(1 - reach, 0),
            "upper": 1 + reach,
        }

    def _excess(self, centred: Floats) -> tuple[Floats, Floats]:
        """(VR - 1) sum c^2, and sum c^2."""
        squares, total = horizon_squares(centred, self.horizons), np.sum(centred**2, axis=0)
        if self.debiased:
            n, k = self.rows, self.horizons[:, None]
            squares *= (n - 1) / ((n - k + 1) * (1 - k / n))
        return squares - total, total

    def _robust_spread(self, centred: Floats) -> Floats:
        """The standard error of the excess."""
        products = own_products(centred**2, self.horizons[-1] - 1)
        variances = [4 * (1 - np.arange(1, k) / k) ** 2 @ products[1:k] for k in self.horizons]
        return np.sqrt(np.maximum(variances, 0))


def _largest_tail(statistic: float, horizons: int) -> float:
    one_horizon = min(2 * normal_tail(statistic), 1 - 1e-16)
    return -np.expm1(horizons * np.log1p(-one_horizon))
