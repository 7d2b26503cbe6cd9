"""The BDS test of independence."""

from typing import Unpack

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.arrays import Floats, Integers
from mdh_core.dependence.close_pairs import close_pairs
from mdh_core.errors import InputError
from mdh_core.inference.asymptotics import two_sided_pvalue
from mdh_core.inference.catalogue import Cost, Difference, Entry, Option, Request, Scope, cite, nulls, phrases
from mdh_core.inference.classical.common import (
    NOT_ONLY_THE_MEAN,
    asymptotic_result,
    independent,
)
from mdh_core.inference.classical.tabled import TabledResult
from mdh_core.inference.limits import BDS_DIMENSIONS, require_quadratic
from mdh_core.inference.options import Options, Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.reporting import back_to, subject
from mdh_core.models import Constant, Fit
from mdh_core.models.sample import FEWEST_RESIDUALS, Data, as_sample

_ENOUGH_ROWS = 500
_ENOUGH_VALUES = 10


ENTRY = Entry(
    classical=True,
    title="BDS test of independence",
    short="BDS",
    detects="Dependence of any kind among neighbouring values, even in volatility alone.",
    assumptions=(
        f"{phrases.MORE_THAN_THE_MEAN} Changing volatility alone makes it reject.",
        "Its law needs 500 rows or more, many distinct values, and no model or a linear one.",
    ),
    formula=r"z = \sqrt{n - m + 1} \; \frac{C_m - C_1^m}{\sigma_m}",
    symbols="$C_m$ is the share of pairs of dates whose last $m$ values all lie within the distance of each "
    "other, and $\\sigma_m$ the large-sample standard deviation. The law is normal, on both sides.",
    references=cite("brock1996"),
    options=(
        Option(
            "dimension",
            "Dimension",
            "integer",
            2,
            "How many values in a row are compared.",
            bounds=(2, BDS_DIMENSIONS),
            prominent=True,
        ),
        Option(
            "distance",
            "Distance",
            "number",
            1.5,
            "How near two values must be to count as close, in standard deviations.",
            bounds=(0.1, 5),
        ),
    ),
    shared=(),
    differences=(Difference("statsmodels 0.15", "The same numbers as `bds`, without its table of pairs."),),
    assumes_constant_variance=True,
    null=nulls.INDEPENDENT,
    scope=Scope(rule=Request.every_pair),
    cost=Cost(pair=1),
)


@catalogued(ENTRY)
def bds_test(y: Data, *, dimension: int = 2, distance: float = 1.5, **shared: Unpack[Shared]) -> TabledResult:
    """Test whether the values, or a model's residuals, are independent. Changing volatility alone rejects.

    C_m is the share of pairs of dates whose last m values all lie within `distance` standard deviations of
    each other. Independence makes it C_1^m, so with sigma_m the large-sample standard deviation::

        z = sqrt(n - m + 1) (C_m - C_1^m) / sigma_m

    The p-value is two-sided and normal. The numbers are those of statsmodels' `bds`, but memory grows only
    with n. Time grows with n^2, so the test stops at 20,000 rows.

    Parameters
    ----------
    dimension : int, default 2
        The length m of the histories compared, from 2 to 20.
    distance : float, default 1.5
        How near counts as close, in standard deviations.

    Returns
    -------
    Result
        Its `statistic` is z at `dimension`. Its `table` has `z` and `pvalue` for dimensions 2 to `dimension`.

    References
    ----------
    Brock, W. A., Dechert, W. D., Scheinkman, J. A. and LeBaron, B. (1996). A test for independence based on
    the correlation dimension. Econometric Reviews 15, 197-235.

    Examples
    --------
    GARCH returns have an unpredictable mean, yet they are not independent.

    >>> import mdh_core as mdh
    >>> mdh.bds_test(mdh.simulate("garch", n=2_000, seed=1), dimension=3).rejected
    True
    """
    sample, options = as_sample(y), Options.checked(shared, draws_optional=True)
    dimension = checks.whole_number("The dimension", dimension, 2, BDS_DIMENSIONS)
    distance = checks.number_between("The distance", distance, 0)
    sample.require_one_column("The BDS test")
    require_quadratic(sample.rows, "The BDS test", "Use the ADCV test of independence")
    fit = options.fit(sample)
    sample.require_rows(fit.start + dimension + FEWEST_RESIDUALS, f"the BDS test in dimension {dimension}")

    # Subtracting a mean would blur the distances between tied values.
    raw = isinstance(fit.model, Constant)
    values = np.ascontiguousarray((sample.values if raw else fit.innovations(standardize=True))[:, 0])
    dimensions = np.arange(2, dimension + 1)
    z = _scores(values, distance * values.std(ddof=1), dimensions)
    pvalues = two_sided_pvalue(z)
    result = asymptotic_result(
        fit,
        options,
        "bds_test",
        "BDS test",
        {"dimension": dimension, "distance": distance},
        statistic=z[-1],
        pvalue=pvalues[-1],
        reach=back_to(dimension - 1),
        claim=independent(subject(fit)),
        warnings=_warnings(fit),
    )
    return TabledResult.of(
        result,
        pd.DataFrame({"z": z, "pvalue": pvalues}, pd.Index(dimensions, name="dimension")),
        "BDS statistics by dimension",
        "Each row is a test of its own. The last gives the result.",
    )


def _scores(values: Floats, radius: float, dimensions: Integers) -> Floats:
    n = len(values)
    later, earlier, histories = close_pairs(values, radius, dimensions[-1])
    neighbours = (later + earlier).astype(float)
    c = neighbours.sum() / (n * (n - 1))
    k = neighbours @ (neighbours - 1) / (n * (n - 1) * (n - 2))
    variances = np.array([_variance(c, k, m) for m in dimensions])
    if abs(k - c**2) < 1e-7 * c**2 or not np.all(variances > 0):
        raise InputError(
            "The BDS statistic has no variance here: at this distance every value has about the same number "
            "of close neighbours. Try another distance, or the runs test for a series with few values."
        )
    rows = n - dimensions + 1
    pairs = rows * (rows - 1) / 2
    singles = np.array([later[m - 1 :].sum() for m in dimensions]) / pairs  # on the rows that have a history
    return (histories[1:] / pairs - singles**dimensions) * np.sqrt(rows / variances)


def _variance(c: float, k: float, m: int) -> float:
    """c is the chance that two values are close, and k that two are both close to a third."""
    cross = sum(k ** (m - j) * c ** (2 * j) for j in range(1, m))
    return 4 * (k**m + 2 * cross + (m - 1) ** 2 * c ** (2 * m) - m**2 * k * c ** (2 * m - 2))


def _warnings(fit: Fit) -> tuple[str, ...]:
    warnings = [NOT_ONLY_THE_MEAN] if fit.volatility is None else []
    if not fit.model.linear:
        warnings.append("The BDS test's normal law holds for linear models only. With this one it is rough.")
    if fit.nobs < _ENOUGH_ROWS:
        warnings.append(f"With fewer than {_ENOUGH_ROWS} rows the BDS test rejects too often.")
    if len(np.unique(fit.sample.values)) < _ENOUGH_VALUES:
        warnings.append(
            "The series takes few distinct values, and on such data the BDS p-value can be far too small. "
            "Use the runs test or Wright's test."
        )
    return tuple(warnings)
