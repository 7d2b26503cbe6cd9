"""Rolla's test, built on the martingale difference divergence."""

import math
from typing import Unpack

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.dependence.distance_covariance import Ranked
from mdh_core.dependence.pairs import pair_counts
from mdh_core.dependence.sweeps import Sweep
from mdh_core.inference.bootstrap import Bootstrap, Plan
from mdh_core.inference.options import LagWindow, Options, Shared
from mdh_core.inference.procedure import procedure
from mdh_core.inference.reporting import normal_tail
from mdh_core.inference.result import Result
from mdh_core.models.sample import Data, as_sample


@procedure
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
        ranked, variance = Ranked(past, sweep.order), bootstrap.scheme.observed.var()
        centre = variance * ranked.mean_distances().mean() * np.sum(window.weights**2)
        spread = variance * math.sqrt(2 * ranked.distance_variance() * np.sum(window.weights**4))
        return bootstrap.result(
            "mdd_test",
            "Kernel MDD test",
            values,
            window.settings,
            asymptotic_pvalue=normal_tail((values[0] - centre) / spread) if spread else None,
            notes=("The asymptotic p-value holds for independent data only. Rely on the bootstrap one.",),
        )

    return Plan(lambda marks: weights @ sweep(marks[:, 0], window.lags), finish)
