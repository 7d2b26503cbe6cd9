"""Wright's variance ratios of ranks and signs."""

from collections.abc import Sequence
from typing import Unpack

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.errors import InputError
from mdh_core.hypothesis import Claim
from mdh_core.inference.catalogue import Cost, Difference, Entry, Option, cite, nulls
from mdh_core.inference.catalogue.options import (
    HORIZON_LIST,
)
from mdh_core.inference.catalogue.scope import CONSTANT_MEAN
from mdh_core.inference.classical.common import NOT_ONLY_THE_MEAN, about_the_mean, independent
from mdh_core.inference.classical.ratios import (
    HORIZONS,
    checked_horizons,
    horizon_squares,
    independent_covariance,
    ratio_result,
)
from mdh_core.inference.classical.tabled import RatioResult
from mdh_core.inference.options import Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.ranks import bootstrap_pvalue
from mdh_core.inference.reporting import report
from mdh_core.models.sample import Data
from mdh_core.threads import map_blocks

SCORES = {"ranks": "ranks", "normal": "normal scores", "signs": "signs"}
_BLOCK_NUMBERS = 2**17
_SIGNS = Claim(
    "Rises and falls follow one another at random.", "rises and falls do not follow one another at random"
)


ENTRY = Entry(
    classical=True,
    title="Variance ratios of ranks and signs (Wright)",
    short="Wright",
    detects="Momentum or reversal in the ranks or signs, whatever the outliers.",
    assumptions=(
        "With ranks the null is independence, so changing volatility raises too many false alarms.",
        "Signs allow for changing volatility, but assume that a rise is as likely as a fall.",
    ),
    formula=r"\begin{aligned} T &= \max_k \, \lvert \mathrm{VR}_k - 1 \rvert"
    r" \sqrt{\frac{3kn}{2(2k-1)(k-1)}} \\"
    r" \mathrm{VR}_k &= \frac{\sum_t (a_t + \dots + a_{t-k+1})^2}{k \sum_t a_t^2} \end{aligned}",
    symbols="With $R$ the ranks, averaged over ties, the score $a$ is $R - (n+1)/2$, the normal quantile of "
    "$R/(n+1)$, or $+1$ where $y > 0$ and $-1$ elsewhere. The p-value comes from shuffling the scores.",
    references=cite("wright2000"),
    options=(
        HORIZON_LIST,
        Option(
            "scores",
            "Scores",
            "choice",
            "ranks",
            "What stands in for each value.",
            {"ranks": "Ranks", "normal": "Normal scores", "signs": "Signs"},
            prominent=True,
        ),
    ),
    shared=("draws", "seed"),
    differences=(
        Difference("R's vrtest", "The same z as `Wright`, and the same statistic as `Joint.Wright`."),
    ),
    null=nulls.INDEPENDENT,
    assumes_constant_variance=True,
    variants={("scores", "signs"): {"null": nulls.RANDOM_SIGNS, "assumes_constant_variance": False}},
    scope=CONSTANT_MEAN,
    cost=Cost(cell=35),
)


@catalogued(ENTRY)
def wright_test(
    y: Data, *, horizons: Sequence[int] = HORIZONS, scores: str = "ranks", **shared: Unpack[Shared]
) -> RatioResult:
    """A variance ratio test on ranks or signs, which outliers cannot sway.

    Each value is replaced by a score a_t, which is not recentred. For each horizon k::

        VR_k = sum (a_t + ... + a_{t-k+1})^2 / (k sum a_t^2)
        z_k = (VR_k - 1) sqrt(n / phi_k),   phi_k = 2 (2k - 1) (k - 1) / 3k

    The statistic is the largest absolute z_k. Its p-value comes from shuffling the scores `draws` times, so
    it is exact for independent values, ties included.

    Parameters
    ----------
    horizons : sequence of int, default (2, 5, 10)
        Each from 2 to half the number of rows.
    scores : {"ranks", "normal", "signs"}, default "ranks"
        With R the average ranks: R - (n + 1)/2, the normal quantile of R/(n + 1), or +1 where y > 0 and -1
        elsewhere. The first two test independence, which changing volatility breaks. Signs allow for
        changing volatility, but assume that a rise is as likely as a fall.

    Returns
    -------
    Result
        Its `table` has, by horizon, `ratio`, `z`, the shuffles' `pvalue`, and their band from `lower` to
        `upper`. `plot()` draws it.

    References
    ----------
    Wright, J. H. (2000). Alternative variance-ratio tests using ranks and signs. Journal of Business &
    Economic Statistics 18, 1-9.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> result = mdh.wright_test(mdh.simulate("ar1", n=300, seed=1), horizons=[2, 4], scores="signs")
    >>> result.rejected, result.table.index.tolist()
    (True, [2, 4])
    """
    checks.one_of("scores", scores, SCORES)
    bootstrap = about_the_mean(y, shared, "Wright's test")
    options, rows = bootstrap.options, bootstrap.nobs
    steps = checked_horizons(horizons, rows)
    scored = _scores(bootstrap.sample.values[:, 0], scores)

    def shuffled(draws: range) -> Floats:
        return horizon_squares(scored[bootstrap.permutations(draws, lambda: scored)], steps)

    width, end = max(1, _BLOCK_NUMBERS // rows), options.draws + 1
    blocks = [range(first, min(first + width, end)) for first in range(1, end, width)]
    squares = [
        horizon_squares(scored[:, None], steps),
        *map_blocks(shuffled, blocks, parallel=len(blocks) > 4),
    ]
    ratios = np.hstack(squares).T / (scored @ scored)
    z = (ratios - 1) * np.sqrt(rows / independent_covariance(steps).diagonal())
    largest = np.abs(z).max(axis=1)

    own = {"horizons": steps.tolist(), "scores": scores, "draws": options.draws, "seed": options.seed}
    result = report(
        bootstrap.hypothesis,
        bootstrap.fit,
        "wright_test",
        f"Wright's test of {SCORES[scores]}",
        {"model": bootstrap.fit.model.spelling, **own, "alpha": options.alpha},
        statistic=largest[0],
        pvalue=bootstrap_pvalue(largest),
        draws=largest[1:],
        claim=_SIGNS if scores == "signs" else independent("the series"),
        warnings=_drift_warnings(scored) if scores == "signs" else (NOT_ONLY_THE_MEAN,),
    )
    lower, upper = np.quantile(ratios, [options.alpha / 2, 1 - options.alpha / 2], axis=0)
    pvalues = np.array([bootstrap_pvalue(np.abs(column)) for column in z.T])
    return ratio_result(
        result,
        steps,
        {"ratio": ratios[0], "z": z[0], "pvalue": pvalues, "lower": lower, "upper": upper},
        f"Variance ratios of the {SCORES[scores]}",
        "Each p-value is for one horizon alone, and comes from shuffling the series.",
    )


def _scores(values: Floats, kind: str) -> Floats:
    from scipy.special import ndtri

    if kind == "signs":
        if values.min() > 0 or values.max() <= 0:
            raise InputError(
                "Wright's test of signs needs both rises and falls, and the series has one kind only. "
                "Pass returns and not prices, or use ranks."
            )
        return np.where(values > 0, 1.0, -1.0)
    ranks, count = pd.Series(values).rank().to_numpy(), len(values)
    return ranks - (count + 1) / 2 if kind == "ranks" else ndtri(ranks / (count + 1))


def _drift_warnings(signs: Floats) -> tuple[str, ...]:
    if abs(signs.sum()) <= 2.576 * np.sqrt(len(signs)):
        return ()
    return (
        f"The test of signs assumes that half the values are positive, and {np.mean(signs > 0):.0%} are. "
        "That alone raises every ratio and z. The p-values allow for it if the values are independent, but "
        "not if volatility changes too, and they can miss a tendency to turn back.",
    )
