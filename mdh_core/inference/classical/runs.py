"""The runs test of Wald and Wolfowitz."""

import math
from collections.abc import Callable
from typing import Unpack

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.errors import InputError
from mdh_core.inference.asymptotics import two_sided_pvalue
from mdh_core.inference.catalogue import Difference, Entry, Option, cite, nulls, phrases
from mdh_core.inference.catalogue.scope import CONSTANT_MEAN
from mdh_core.inference.classical.common import (
    about_the_mean,
    asymptotic_result,
    independent,
    rare_value_warnings,
)
from mdh_core.inference.classical.tabled import TabledResult, with_direction
from mdh_core.inference.draws import is_skewed
from mdh_core.inference.options import Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.reporting import back_to
from mdh_core.models.sample import Data
from mdh_core.models.shuffling import is_two_valued

_CUTOFFS: dict[str, Callable[[Floats], float]] = {"median": np.median, "mean": np.mean}


ENTRY = Entry(
    classical=True,
    title="Runs test (Wald and Wolfowitz)",
    short="Runs",
    detects="Stretches above or below a cutoff that are too long, or too short, for chance.",
    assumptions=(
        phrases.MORE_THAN_THE_MEAN,
        "Changing volatility does no harm to symmetric returns. With skewed ones it can cause a rejection.",
    ),
    formula=r"z = \frac{r - 1 - 2AB/N}{\sqrt{2AB(2AB - N) / (N^2 (N-1))}}",
    symbols="$r$ counts the runs among the $A$ values above the cutoff and the $B$ below, and $N = A + B$. "
    "Values equal to the cutoff are dropped, unless that would empty one side, as with 0/1 data: then they "
    "form that side. The law is normal, on both sides, with no continuity correction.",
    references=cite("wald1940"),
    options=(
        Option(
            "cutoff",
            "Cutoff",
            "choice",
            "median",
            "The line that divides high values from low. With zero, the runs are those of rises and falls.",
            {"median": "The median", "mean": "The mean", 0: "Zero"},
            prominent=True,
        ),
    ),
    shared=(),
    differences=(Difference("R's randtests 1.0.2", "The same statistic as `runs.test`."),),
    null=nulls.INDEPENDENT,
    scope=CONSTANT_MEAN,
)


@catalogued(ENTRY)
def runs_test(y: Data, *, cutoff: str | float = "median", **shared: Unpack[Shared]) -> TabledResult:
    """Test whether the series crosses a cutoff as often as independent values would.

    A run is a stretch of values on one side of the cutoff. With A values above it, B below and N = A + B::

        z = (runs - 1 - 2AB/N) / sqrt(2AB (2AB - N) / (N^2 (N - 1)))

    The p-value is two-sided and normal, with no continuity correction. Too few runs (z < 0) mean momentum,
    and too many mean reversal.

    Parameters
    ----------
    cutoff : {"median", "mean"} or float, default "median"
        Values equal to it are dropped. If it is the smallest or the largest value, as the median of a 0/1
        series is, they form the side that would otherwise be empty.

    Returns
    -------
    Result
        Its `table` has one row, indexed by the `cutoff`: the counts `above` and `below`, `runs`,
        `expected`, `z` and `pvalue`.

    References
    ----------
    Wald, A. and Wolfowitz, J. (1940). On a test whether two samples are from the same population. Annals of
    Mathematical Statistics 11, 147-162.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> result = mdh.runs_test([1, -1] * 20)
    >>> result.table["runs"].item(), result.table["expected"].item(), round(result.statistic, 2)
    (40, 21.0, 6.09)
    """
    bootstrap = about_the_mean(y, shared, "the runs test", draws_optional=True)
    values = bootstrap.sample.values[:, 0]
    if isinstance(cutoff, str):
        line = float(_CUTOFFS[checks.one_of("cutoff", cutoff, _CUTOFFS)](values))
    else:
        line = cutoff = checks.number_between("The cutoff", cutoff, -math.inf)
    high, notes = _sides(values, line)
    count, above = len(high), int(high.sum())
    pairs = 2 * above * (count - above)
    if pairs <= count:
        raise InputError(
            f"The runs test needs values on both sides of the cutoff ({line:g}), and has {above:,} above it "
            f"and {count - above:,} below. Pass returns and not prices, or choose another cutoff."
        )

    runs, expected = 1 + int(np.count_nonzero(high[1:] != high[:-1])), 1 + pairs / count
    z = (runs - expected) / math.sqrt(pairs * (pairs - count) / (count**2 * (count - 1)))
    result = asymptotic_result(
        bootstrap.fit,
        bootstrap.options,
        "runs_test",
        "Runs test",
        {"cutoff": cutoff},
        statistic=z,
        pvalue=float(two_sided_pvalue(z)),
        nobs=count,
        reach=back_to(1),
        claim=independent("the series"),
        warnings=rare_value_warnings(high) + _skewness_warnings(bootstrap.sample.values),
        notes=notes,
    )
    counts = {"above": above, "below": count - above, "runs": runs, "expected": expected}
    return TabledResult.of(
        with_direction(result, z < 0, f"there are {runs:,} runs, where chance gives about {expected:,.0f}"),
        pd.DataFrame(counts | {"z": z, "pvalue": result.pvalue}, pd.Index([line], name="cutoff")),
        "Runs above and below the cutoff",
        "A run is a stretch of values on one side of the cutoff. A negative z means too few runs.",
    )


def _sides(values: Floats, line: float) -> tuple[np.ndarray, tuple[str, ...]]:
    """Whether each value that counts is above the line, and what became of those on it."""
    tied = np.abs(values - line) <= 1e-15 * np.abs(values).max()  # a mean is rounded
    above, below = (values > line) & ~tied, (values < line) & ~tied
    ties = f"Values equal to the cutoff ({tied.sum():,} of them)"
    if not tied.any():
        return above, ()
    if not below.any():
        return above, (f"{ties} count as below it, since none is lower.",)
    if not above.any():
        return tied, (f"{ties} count as above it, since none is higher.",)
    return above[~tied], (f"{ties} are left out.",)


def _skewness_warnings(values: Floats) -> tuple[str, ...]:
    if is_two_valued(values) or not is_skewed(values):
        return ()
    return (
        "The values are strongly skewed. Changing volatility then moves their median, and can make the runs "
        "test reject though the mean is unpredictable.",
    )
