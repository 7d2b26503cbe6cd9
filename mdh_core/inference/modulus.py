"""Dependence in mean, frequency by frequency."""

from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.dependence.lag_kernels import KERNELS
from mdh_core.dependence.lagged_products import LaggedProducts
from mdh_core.dependence.waves import Waves
from mdh_core.errors import InputError
from mdh_core.figures import Panel, Plottable
from mdh_core.figures.profiles import frequency_panel
from mdh_core.hypothesis import Hypothesis
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.hong_lee import DEFAULT_PILOT, spectral_derivative
from mdh_core.inference.options import LagWindow, Options, Shared
from mdh_core.inference.procedure import procedure
from mdh_core.inference.profiles import WEIGHTED_NOTE, residual_past, weighting_of
from mdh_core.inference.ranks import widest_bands
from mdh_core.models import Fit
from mdh_core.models.sample import Data, as_sample

FREQUENCIES = 129
ONE_COLUMN = (
    "The spectral modulus takes one column: it measures the cycles of a series against its own past, and is "
    "not defined for several columns or a VAR. Choose one column to see it."
)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class FrequencyProfile(Plottable):
    """Dependence in mean by frequency. It prints as a table, and `plot()` draws it with its bands.

    Attributes
    ----------
    frequencies, values : ndarray
        From 0 to pi. A frequency f is a cycle of 2 pi / f rows.
    flat : float
        Where the values lie when there is no dependence in mean.
    band, joint_band : ndarray
        A share alpha of such series cross `band` at any one frequency, and `joint_band` anywhere.
    hypothesis, fit : Hypothesis, Fit
        What was asked, and the estimated model. The lags start at the horizon.
    table : DataFrame
        The values and both bands.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.spectral_modulus(mdh.simulate("garch", n=200), draws=99).table.shape
    (129, 3)
    """

    hypothesis: Hypothesis
    fit: Fit
    frequencies: Floats
    values: Floats
    band: Floats
    joint_band: Floats
    flat: float
    settings: dict[str, Any]
    notes: tuple[str, ...] = ()

    @property
    def table(self) -> pd.DataFrame:
        columns = {"values": self.values, "band": self.band, "joint_band": self.joint_band}
        return pd.DataFrame(columns, pd.Index(self.frequencies, name="frequency"))

    def panel(self) -> Panel:
        return frequency_panel(self.table, self.flat)

    def __repr__(self) -> str:
        return "\n".join(["Spectral derivative modulus", repr(self.table.round(4)), *self.notes])


@procedure
def spectral_modulus(
    y: Data,
    *,
    kernel: str = "bartlett",
    bandwidth: float | None = None,
    weighted: bool = False,
    **shared: Unpack[Shared],
) -> FrequencyProfile:
    """At which cycle lengths is the mean predictable? The modulus of the generalized spectral derivative.

    m(omega) = max_v |s_0(v) + 2 sum_j sqrt(1 - j/n) k(j/p) s_j(v) cos(j omega)| / (2 pi), over
    v = 1/40, ..., 3, at 129 frequencies from 0 to pi. With no dependence in mean it is flat.

    Parameters
    ----------
    {kernel}
    bandwidth : float, optional
        The bandwidth p, in rows. By default Hong and Lee's plug-in rule chooses it.
    {weighted}

    Returns
    -------
    FrequencyProfile
        The curve and its bootstrap bands.

    References
    ----------
    {hong2005}

    Examples
    --------
    >>> import mdh_core as mdh
    >>> profile = mdh.spectral_modulus(mdh.simulate("ar1", n=300, seed=1, phi=0.4))
    >>> bool((profile.values > profile.joint_band)[:32].any())  # momentum shows in the slow cycles
    True
    """
    sample = as_sample(y)
    if sample.columns > 1:
        raise InputError(ONE_COLUMN)
    checks.one_of("kernel", kernel, KERNELS)
    bootstrap = Bootstrap(sample, Options.checked(shared, draws_optional=True))
    weighting = weighting_of(bootstrap, weighted)
    residuals, observed = bootstrap.innovations, bootstrap.scheme.observed
    if weighting.varies:
        residuals = observed = weighting.observed
    waves = Waves.of(residuals[:, 0])
    own = residual_past(bootstrap, waves.features.T)
    rows = own.rows
    if bandwidth is None:
        bandwidth = spectral_derivative(observed, residuals)[0].plug_in_bandwidth(
            KERNELS[kernel], DEFAULT_PILOT
        )
    window = LagWindow.checked(kernel, bandwidth, None, rows - 2)

    frequencies = np.linspace(0, np.pi, FREQUENCIES)
    weights = 2 * np.sqrt(1 - window.lags / rows) * window.weights / (rows - window.lags)
    cosines = (
        np.append(1, weights)[:, None]
        * np.cos(np.outer(np.append(0, own.lags(window.lags)), frequencies))
        / (2 * np.pi)
    )
    lag_zero = waves.features @ observed[:, 0] / len(observed)
    products = LaggedProducts(np.ascontiguousarray(own.values.T), 0, len(weights))

    def statistic(marks: Floats) -> Floats:
        terms = np.empty((marks.shape[2], len(lag_zero), len(cosines)))
        terms[:, :, 0] = lag_zero
        terms[:, :, 1:] = np.concatenate(
            list(products.by_group(own.paired(weighting(marks))[:, 0])), axis=1
        ).T
        return waves.largest_moduli(terms, cosines)

    values = bootstrap.by_kind(statistic)
    band, joint_band = widest_bands(values, bootstrap.options.alpha)
    return FrequencyProfile(
        hypothesis=bootstrap.hypothesis,
        fit=bootstrap.fit,
        frequencies=frequencies,
        values=values[0, 0].copy(),
        band=band,
        joint_band=joint_band,
        flat=float(waves.largest_moduli(lag_zero[None, :, None], cosines[:1, :1])[0, 0]),
        settings=bootstrap.settings(
            kernel=kernel,
            bandwidth=window.settings["bandwidth"],
            **({"weighted": True} if weighting.varies else {}),
        ),
        notes=(
            *bootstrap.resampling.warnings,
            *bootstrap.resampling.notes,
            *[WEIGHTED_NOTE] * weighting.varies,
        ),
    )
