"""Dependence lag by lag: in the mean (AMDCF), of any kind (ADCF), and linear (ACF)."""

from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.arrays import Floats, Integers
from mdh_core.dependence.distance_covariance import Ranked
from mdh_core.dependence.lagged_products import LaggedProducts
from mdh_core.dependence.pairs import lag_means, pair_counts
from mdh_core.dependence.sweeps import Sweep
from mdh_core.figures import Panel, Plottable
from mdh_core.figures.profiles import lag_panel
from mdh_core.hypothesis import Conditioning, Hypothesis
from mdh_core.inference.adcv import AutoDistanceCovariance, estimation_warnings
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.draws import Resampling
from mdh_core.inference.options import Options, Shared, last_lag
from mdh_core.inference.procedure import procedure
from mdh_core.inference.ranks import bootstrap_pvalue, widest_bands
from mdh_core.inference.verdicts.weighting import Weighting
from mdh_core.models import Fit
from mdh_core.models.sample import Data, as_sample

DEFAULT_LAGS = 20
WEIGHTED_NOTE = "Calm rows count for more than stormy ones."


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class LagProfile(Plottable):
    """Dependence lag by lag. It prints as a table, and `plot()` draws it with its bands.

    Attributes
    ----------
    lags, values : ndarray
        One value for each lag. For several columns the axes are (lag, present column, past column).
    band, joint_band : ndarray
        With no dependence, a share alpha of series cross `band` at any one lag (a pointwise band), and
        `joint_band` anywhere (a simultaneous band).
    pvalue : float
        For the sum of the squared values, which can add up dependence that no one lag shows.
    hypothesis, fit : Hypothesis, Fit
        What was asked, and the estimated model. The lags start at the horizon.
    table : DataFrame
        The values and both bands.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.amdcf(mdh.simulate("garch", n=200), lags=4).table.columns.tolist()
    ['values', 'band', 'joint_band']
    """

    hypothesis: Hypothesis
    fit: Fit
    name: str
    lags: Integers
    values: Floats
    band: Floats
    joint_band: Floats
    pvalue: float
    columns: tuple[str, ...]
    settings: dict[str, Any]
    notes: tuple[str, ...] = ()

    @property
    def table(self) -> pd.DataFrame:
        index = pd.Index(self.lags, name="lag")
        if self.values.ndim > 1:
            index = pd.MultiIndex.from_product(
                [index, self.columns, self.columns], names=["lag", "present", "past"]
            )
        return pd.DataFrame(
            {name: getattr(self, name).ravel() for name in ("values", "band", "joint_band")}, index
        )

    def panel(self) -> Panel:
        curves = self.lags, self.values, self.band, self.joint_band
        return lag_panel(self.name, str(self.hypothesis.target), *curves, self.columns, self.notes)

    def __repr__(self) -> str:
        return "\n".join([self.name, repr(self.table.round(4)), *self.notes])


@procedure
def amdcf(
    y: Data, *, lags: int | None = None, weighted: bool = False, **shared: Unpack[Shared]
) -> LagProfile:
    """The auto martingale difference correlation function: how well each lag predicts the mean, from 0 to 1.

    sqrt(MDD^2(a_t | z_{t-j}) / (var(a) sqrt(dCov^2(z, z)))), with all three taken on lag j's pairs. It sees
    patterns of any shape in the mean, and ignores those in the volatility.

    Parameters
    ----------
    lags : int, optional
        The last lag. The default is 20, or a quarter of the rows if that is less.
    {weighted}

    Returns
    -------
    LagProfile
        A value for each lag, with bootstrap bands. Several columns give a grid of pairs.

    References
    ----------
    {rolla2023}

    Examples
    --------
    >>> import mdh_core as mdh
    >>> profile = mdh.amdcf(mdh.simulate("ar1", n=300, seed=1, phi=0.4), lags=5)
    >>> bool(profile.values[0] > profile.joint_band[0])  # lag 1 stands out
    True
    """
    bootstrap = Bootstrap(as_sample(y), Options.checked(shared, draws_optional=True))
    weighting = weighting_of(bootstrap, weighted)
    rows, start = bootstrap.conditioning.rows, bootstrap.start
    steps = _lags(lags, rows)
    counts = pair_counts(rows, start, steps)
    sweeps = [Sweep.distance(column, start) for column in bootstrap.past.T]
    ranked = [Ranked(column, sweep.order) for column, sweep in zip(bootstrap.past.T, sweeps, strict=True)]
    spreads = np.sqrt(
        [[z.between(max(start - lag, 0), rows - lag).distance_variance() for z in ranked] for lag in steps]
    )

    def statistic(marks: Floats) -> Floats:
        flat = weighting(marks).reshape(len(marks), -1)
        squares = lag_means(flat**2, start, steps)
        variances = squares - lag_means(flat, start, steps) ** 2
        variances[variances < 1e-12 * squares] = 0
        divergences = np.stack([sweep(flat, steps) for sweep in sweeps], axis=-1) / counts[:, None, None] ** 2
        values = _root_ratio(divergences, variances[:, :, None] * spreads[:, None, :])
        return values.reshape(len(steps), *marks.shape[1:], -1).transpose(2, 0, 1, 3)

    return _profile("AMDCF", bootstrap, bootstrap.by_kind(statistic), weighted=weighting.varies)


@procedure
def adcf(y: Data, *, lags: int | None = None, **shared: Unpack[Shared]) -> LagProfile:
    """The auto-distance correlation function: dependence of any kind at each lag, from 0 to 1.

    It is the distance correlation of y_t with y_{t-j}. With a model, y stands for its residuals.

    Parameters
    ----------
    lags : int, optional
        The last lag. The default is 20, or a quarter of the rows if that is less.

    Returns
    -------
    LagProfile
        A value for each lag, with bootstrap bands. Several columns give a grid of pairs.

    References
    ----------
    {fokianos2017}

    Examples
    --------
    >>> import mdh_core as mdh
    >>> profile = mdh.adcf(mdh.simulate("ar1", n=300, seed=1, phi=0.4), lags=5)
    >>> bool(profile.values[0] > profile.joint_band[0])  # lag 1 stands out
    True
    """
    bootstrap = Bootstrap(as_sample(y), Options.checked(shared, draws_optional=True), independence=True)
    own = residual_past(bootstrap, bootstrap.innovations)
    covariances = AutoDistanceCovariance(bootstrap, own.lags(_lags(lags, own.rows)))
    variances = [
        [[x.distance_variance() * z.distance_variance() for z in past] for x in present]
        for present, past in map(covariances.sides, covariances.lags)
    ]
    values = _root_ratio(bootstrap.over_rows(covariances.weighted, covariances.reordered), np.sqrt(variances))
    return _profile("ADCF", bootstrap, values, estimation_warnings(bootstrap.fit))


@procedure
def acf(y: Data, *, lags: int | None = None, weighted: bool = False, **shared: Unpack[Shared]) -> LagProfile:
    """The autocorrelation function of the series, or of a model's residuals.

    The bands, plus or minus, come from the wild bootstrap. Unlike the textbook 1.96 / sqrt(n) they allow for
    a changing variance.

    Parameters
    ----------
    lags : int, optional
        The last lag. The default is 20, or a quarter of the rows if that is less.
    {weighted}

    Returns
    -------
    LagProfile
        A value for each lag, with bootstrap bands. Several columns give a grid of pairs.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> profile = mdh.acf(mdh.simulate("ar1", n=300, seed=1, phi=0.4), lags=5)
    >>> bool(profile.values[0] > profile.joint_band[0])  # lag 1 stands out
    True
    """
    bootstrap = Bootstrap(as_sample(y), Options.checked(shared, draws_optional=True))
    weighting = weighting_of(bootstrap, weighted)
    observed = weighting.observed if weighting.varies else bootstrap.scheme.observed
    centred = observed - observed.mean(axis=0)
    own = residual_past(bootstrap, centred)
    steps = _lags(lags, own.rows)
    products = LaggedProducts(np.ascontiguousarray(own.values.T), 0, len(steps))
    lengths = np.linalg.norm(centred, axis=0)
    offset = bootstrap.conditioning.paired(centred).mean(axis=0)[:, None]  # a horizon cuts off the first rows

    def statistic(marks: Floats) -> Floats:
        marks = weighting(marks)
        flat = own.paired(marks - marks.mean(axis=0) + offset).reshape(own.nobs, -1)
        sums = np.concatenate(list(products.by_group(flat, center=False)), axis=1)
        return sums.reshape(len(steps), -1, *marks.shape[1:]).transpose(3, 0, 2, 1) / np.outer(
            lengths, lengths
        )

    return _profile("ACF", bootstrap, bootstrap.by_kind(statistic), weighted=weighting.varies)


def weighting_of(bootstrap: Bootstrap, weighted: bool) -> Weighting:
    """The kind of draws then goes by the skewness of the weighted marks."""
    weighting = (
        Weighting.chosen(bootstrap) if checks.flag("weighted", weighted) else Weighting.equal(bootstrap)
    )
    if weighting.varies:
        bootstrap.resampling = Resampling.chosen(
            bootstrap.options.multiplier, bootstrap.hypothesis, weighting.observed
        )
    return weighting


def residual_past(bootstrap: Bootstrap, residuals: Floats) -> Conditioning:
    """For a plot that conditions on past residuals, and not on the series."""
    return Conditioning.of(residuals, len(residuals), bootstrap.hypothesis.horizon)


def _lags(lags: int | None, rows: int) -> Integers:
    return np.arange(1, (min(DEFAULT_LAGS, rows // 4) if lags is None else last_lag(lags, rows)) + 1)


def _root_ratio(covariances: Floats, scales: Floats) -> Floats:
    """A column that is constant on a lag's pairs depends on nothing."""
    return np.sqrt(np.maximum(covariances, 0) / np.where(scales > 0, scales, np.inf))


def _profile(
    name: str, bootstrap: Bootstrap, by_kind: Floats, notes: tuple[str, ...] = (), *, weighted: bool = False
) -> LagProfile:
    if bootstrap.sample.columns == 1:
        by_kind = by_kind[..., 0, 0]
    observed = by_kind[0, 0].copy()
    band, joint_band = widest_bands(np.abs(by_kind), bootstrap.options.alpha)
    sums = np.sum(by_kind.reshape(*by_kind.shape[:2], -1) ** 2, axis=2)
    return LagProfile(
        hypothesis=bootstrap.hypothesis,
        fit=bootstrap.fit,
        name=name,
        lags=bootstrap.conditioning.lags(np.arange(1, len(observed) + 1)),
        values=observed,
        band=band,
        joint_band=joint_band,
        pvalue=max(map(bootstrap_pvalue, sums)),
        columns=bootstrap.sample.names,
        settings=bootstrap.settings(lags=len(observed), **({"weighted": True} if weighted else {})),
        notes=(
            *bootstrap.resampling.warnings,
            *bootstrap.resampling.notes,
            *notes,
            *[WEIGHTED_NOTE] * weighted,
        ),
    )
