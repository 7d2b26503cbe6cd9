"""Choi's automatic variance ratio test, with Kim's wild bootstrap."""

from typing import Unpack

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.dependence.autocovariance import own_products
from mdh_core.dependence.lag_kernels import KERNELS
from mdh_core.inference.bootstrap import most_cautious
from mdh_core.inference.classical.common import about_the_mean, uncorrelated
from mdh_core.inference.options import Shared
from mdh_core.inference.procedure import procedure
from mdh_core.inference.ranks import bootstrap_pvalue
from mdh_core.inference.reporting import normal_tail
from mdh_core.inference.result import Result
from mdh_core.models.sample import Data

_KERNEL = KERNELS["quadratic_spectral"]


@procedure
def auto_variance_ratio_test(y: Data, **shared: Unpack[Shared]) -> Result:
    """A variance ratio test whose horizon l comes from the AR(1) slope, afresh in every draw.

    The statistic is sqrt(n / 2l) x 2 sum_j k(j/l) rho_j, with the quadratic spectral kernel. The p-value is
    two-sided, from a wild bootstrap. Pass returns, not levels.

    Returns
    -------
    Result
        The statistic is positive for momentum. `settings["chosen_horizon"]` holds l.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.auto_variance_ratio_test(mdh.simulate("ar1", n=300, seed=1, phi=0.4)).rejected
    True
    """
    bootstrap = about_the_mean(y, shared, "the automatic variance ratio test")
    rows = bootstrap.nobs

    def statistic(marks: Floats) -> Floats:
        centred = marks[:, 0]
        horizon = _horizon(centred)
        steps = np.arange(1, int(min(_KERNEL.reach * horizon.max(), rows - 1)) + 1)[:, None]
        products = own_products(centred, len(steps))
        weights = _KERNEL.function(steps / horizon) * (steps <= _KERNEL.reach * horizon)
        excess = 2 * np.sum(weights * products[1:], axis=0) / np.maximum(products[0], 1e-300)
        return np.sqrt(rows / (2 * horizon)) * excess

    values = most_cautious(bootstrap.by_kind(statistic), _two_sided)
    return bootstrap.result(
        "auto_variance_ratio_test",
        "Automatic variance ratio test",
        values,
        {"chosen_horizon": float(_horizon(bootstrap.scheme.observed)[0])},
        pvalue=_two_sided(values),
        asymptotic_pvalue=2 * normal_tail(abs(values[0])),
        hypothesis=uncorrelated("the series"),
    )


def _two_sided(values: Floats) -> float:
    return bootstrap_pvalue(np.abs(values))


def _horizon(centred: Floats) -> Floats:
    present, past = centred[1:], centred[:-1]
    slope = np.einsum("tb,tb->b", present, past) / np.maximum(np.einsum("tb,tb->b", past, past), 1e-300)
    # The floors only keep a slope of exactly 0 or 1 from dividing by zero.
    return np.maximum(
        1.3221 * (4 * slope**2 * len(centred) / np.maximum((1 - slope) ** 4, 1e-60)) ** 0.2, 1e-9
    )
