"""Rolla's test, built on the martingale difference divergence."""

import math
from typing import Unpack

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.dependence.distance_covariance import Ranked
from mdh_core.dependence.pairs import pair_counts
from mdh_core.dependence.sweeps import Sweep
from mdh_core.hypothesis import Target
from mdh_core.inference.asymptotics import normal_tail
from mdh_core.inference.bootstrap import Bootstrap, Plan
from mdh_core.inference.catalogue import Difference, Entry, Scope, cite, phrases
from mdh_core.inference.catalogue.entry import AS_PRINTED
from mdh_core.inference.catalogue.options import (
    ALL_LAGS,
    KERNEL_SUM,
)
from mdh_core.inference.options import LagWindow, Options, Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.result import Result
from mdh_core.models.sample import Data, as_sample

ENTRY = Entry(
    title="MDD kernel test (Rolla)",
    short="MDD kernel",
    detects="Linear or nonlinear dependence of the mean on any one lag within the kernel's reach.",
    assumptions=(
        phrases.STATIONARY,
        phrases.ANY_VOLATILITY,
        phrases.LAG_BY_LAG,
        "The normal approximation, reported beside the bootstrap p-value, holds for independent data only.",
    ),
    formula=r"T = \sum_{j \ge 1} n_j \, k(j/p)^2 \, \mathrm{MDD}^2(a_t \mid z_{t-j})",
    symbols="$\\mathrm{MDD}^2$ is MDDM for one column, and the bandwidth is $p = n^{2/5}$ unless given. The "
    "normal approximation subtracts $\\mathrm{var}(a) \\, E \\lvert z - z' \\rvert \\sum k^2$ and divides by "
    "$\\sqrt{2 \\, \\mathrm{var}(a)^2 \\, \\mathrm{dCov}^2(z, z) \\sum k^4}$.",
    references=cite("rolla2023", "shao2014"),
    options=KERNEL_SUM,
    differences=(
        Difference(
            "The paper",
            "It does not standardise, tries bandwidths of $n^{1/5}$, $n^{2/5}$ and $n^{3/5}$, and takes 499 "
            "draws of normal multipliers, independent or with a memory of 7. We correct its equation 22 "
            "(see Misprints).",
        ),
    ),
    paper={**AS_PRINTED, "multiplier": "normal", "draws": 499, "max_lag": ALL_LAGS},
    scope=Scope(targets=(Target,), horizon=True),
)


@catalogued(ENTRY)
def mdd_test(
    y: Data,
    *,
    kernel: str = "bartlett",
    bandwidth: float | None = None,
    max_lag: int | None = None,
    **shared: Unpack[Shared],
) -> Result:
    """Test whether the past predicts the mean, by the martingale difference divergence (MDD) at many lags.

    The statistic is sum_j n_j k(j/p)^2 MDD^2(a_t | z_{t-j}), for one column. The p-value comes from a wild
    bootstrap.

    Parameters
    ----------
    {kernel}
    bandwidth : float, optional
        The bandwidth p, in rows. The default is n^(2/5).
    max_lag : int, optional
        Where the sum stops. By default, where the kernel ends, or at 10 bandwidths if it never does.

    Returns
    -------
    Result
        Its `asymptotic_pvalue` is the normal approximation, which holds for independent data only.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.mdd_test(mdh.simulate("garch", n=300, seed=1)).rejected  # only the volatility is predictable
    False
    """
    sample = as_sample(y)
    sample.require_one_column("The MDD test")
    bootstrap = Bootstrap(sample, Options.checked(shared))
    return bootstrap.run(plan_mdd(bootstrap, kernel, bandwidth, max_lag))


def plan_mdd(bootstrap: Bootstrap, kernel: str, bandwidth: float | None, max_lag: int | None) -> Plan:
    past = bootstrap.past[:, 0]
    bandwidth = bootstrap.nobs**0.4 if bandwidth is None else bandwidth
    window = LagWindow.checked(kernel, bandwidth, max_lag, len(past) - 1)
    weights = window.weights**2 / pair_counts(len(past), bootstrap.start, window.lags)
    sweep = Sweep.distance(past, bootstrap.start)

    def finish(values: Floats) -> Result:
        ranked, variance = Ranked(past, sweep.order), bootstrap.observed.var()
        centre = variance * ranked.mean_distances().mean() * np.sum(window.weights**2)
        spread = variance * math.sqrt(2 * ranked.distance_variance() * np.sum(window.weights**4))
        return bootstrap.result(
            "mdd_test",
            "Kernel MDD test",
            values,
            window.settings,
            asymptotic_pvalue=normal_tail((values[0] - centre) / spread)
            if spread and bootstrap.hypothesis.horizon == 1
            else None,
            notes=("The asymptotic p-value holds for independent data only. Rely on the bootstrap one.",),
        )

    return Plan(lambda marks: weights @ sweep(marks[:, 0], window.lags), finish)
