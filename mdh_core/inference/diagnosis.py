"""Why was it rejected? An exploratory look at the lags and the shape behind a small p-value."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.dependence.pairs import paired
from mdh_core.inference import profiles
from mdh_core.inference.advice import advise
from mdh_core.inference.advice.step import Finding
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.causes import find_causes
from mdh_core.inference.clustering import clustering
from mdh_core.inference.diagnosis_words import PATTERNS, summary
from mdh_core.inference.options import Options, Shared
from mdh_core.inference.procedure import procedure
from mdh_core.inference.profiles import LagProfile
from mdh_core.inference.result import Plottable
from mdh_core.models.sample import Data, as_sample

_MOST_BINS = 10
_MOST_LAGS = 5  # that the patterns are looked for in


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Diagnosis(Plottable):
    """What `diagnose` found. Its lags were picked from the data, so its p-values are hints and not tests.

    Attributes
    ----------
    kind : {"mean", "volatility", "none"}
        The target is predictable; there is dependence, but not in the target; or there is no clear sign.
    summary : str
        That finding in a sentence, with its lags and shape.
    lags : tuple of int
        The lags that stand out.
    patterns : DataFrame
        A `pvalue` for each shape: linear, and volatility, skewness and kurtosis in the mean.
    binned : DataFrame
        The mean residual by the value `binned_lag` rows earlier, with a confidence band. `plot()` draws it.
    columns : tuple of str
        The present and the past column that `patterns` and `binned` describe.
    causes : tuple of str
        Ways of building data that may explain the dependence, each with what to do about it.
    advice : str
        What to try next, or why to stop.
    next_model : str or None
        The spelling of that model. None when nothing more is needed, or nothing on offer fits.

    Examples
    --------
    >>> import numpy as np
    >>> import mdh_core as mdh
    >>> returns = np.random.default_rng(0).standard_normal(400)
    >>> found = mdh.diagnose(np.diff(returns))
    >>> found.causes[0].split(":")[0]
    'The series may have been differenced once too often'
    """

    kind: str
    summary: str
    lags: tuple[int, ...]
    patterns: pd.DataFrame
    binned: pd.DataFrame
    binned_lag: int
    columns: tuple[str, str]
    advice: str
    next_model: str | None
    causes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        lines = [self.summary, self.patterns.to_string(), *self.causes, self.advice]
        return "\n".join(["Diagnosis (exploratory)", *lines])


@procedure
def diagnose(
    y: Data,
    *,
    amdcf: LagProfile | None = None,
    adcf: LagProfile | None = None,
    rejected: bool | None = None,
    **shared: Unpack[Shared],
) -> Diagnosis:
    """Which lags carry the dependence, what shape it has, and which model to try next.

    Following `next_model` never repeats a model, and ends with None within six models. Give `y` its
    dates, and `causes` looks for seasons too.

    Parameters
    ----------
    amdcf, adcf : LagProfile, optional
        Profiles that are already computed, to save time.
    rejected : bool, optional
        Whether a test of the target rejected. A lag past the AMDCF's joint band counts either way.

    Returns
    -------
    Diagnosis
        With `kind`, `summary`, `lags`, `patterns`, `causes`, `advice` and `next_model`.

    Examples
    --------
    >>> import numpy as np
    >>> import mdh_core as mdh
    >>> shocks = np.random.default_rng(0).standard_normal(501)
    >>> found = mdh.diagnose(shocks[1:] + 0.6 * shocks[:-1])
    >>> found.kind, found.next_model
    ('mean', 'arma(0,1)')
    """
    bootstrap = Bootstrap(as_sample(y), Options.checked(shared))
    reuse: Shared = {**shared, "model": bootstrap.fit, "seed": bootstrap.options.seed, "progress": None}
    in_mean, of_any_kind = amdcf or profiles.amdcf(y, **reuse), adcf or profiles.adcf(y, **reuse)
    alpha, target = bootstrap.options.alpha, bootstrap.options.target
    lags, (present, past), clear = _standing_out(in_mean)
    other_lags, _, other_clear = _standing_out(of_any_kind)
    # After the AMDCF's joint band, each further look is held to about a fifth of the level.
    size_pvalue, size_lags = clustering(bootstrap.innovations, len(in_mean.lags))
    clusters = size_pvalue <= alpha / 5
    dependent = of_any_kind.pvalue <= (alpha if other_clear else alpha / 5)

    if clear or (in_mean.pvalue <= alpha / 5 if rejected is None else rejected):
        kind, shown = "mean", lags
    elif clusters and target == "variance":
        kind, shown = "mean", (lags := size_lags)
    elif clusters or dependent:
        kind, shown = "volatility", size_lags if clusters else other_lags
        clusters = size_pvalue <= alpha
    else:
        kind, shown = "none", []

    patterns = _patterns(bootstrap, lags[: _MOST_LAGS if clear else 1], present, past)
    found = [name for name in PATTERNS if patterns.pvalue[name] <= alpha]
    bends = any(name != "linear" for name in found)
    causes = find_causes(bootstrap.sample)
    finding = Finding(bootstrap.fit, target, kind, shown, len(in_mean.lags), bends, clusters)
    step = advise(finding, causes)
    return Diagnosis(
        kind=kind,
        summary=summary(finding, clear, found, overruled=rejected is not None and not rejected),
        lags=tuple(sorted(shown)),
        patterns=patterns,
        binned=_binned(bootstrap, lags[0], present, past),
        binned_lag=lags[0],
        columns=(bootstrap.sample.names[present], bootstrap.sample.names[past]),
        advice=step.sentence,
        next_model=None if step.model is None else step.model.spelling,
        causes=tuple(cause.sentence for cause in causes),
    )


def _standing_out(profile: LagProfile) -> tuple[list[int], tuple[int, int], bool]:
    """The lags that stand out, strongest first; the pair of columns that does most; and whether clearly."""
    shape = (len(profile.lags), len(profile.columns), len(profile.columns))
    heights = (profile.values / np.maximum(profile.band, 1e-300)).reshape(shape)
    beyond = (profile.values > profile.joint_band).reshape(shape)
    clear = bool(beyond.any())
    if clear:
        heights = heights * beyond
    by_lag = heights.max(axis=(1, 2))
    count = int(np.count_nonzero(by_lag))
    if not clear:
        # Some late lag passes the pointwise band by chance, so favour early ones, as the tests do.
        passing = by_lag > 1
        by_lag, count = by_lag / np.sqrt(profile.lags) + passing * by_lag.max(), max(1, int(passing.sum()))
    _, present, past = np.unravel_index(heights.argmax(), shape)
    return profile.lags[np.argsort(-by_lag)[:count]].tolist(), (int(present), int(past)), clear


def _patterns(bootstrap: Bootstrap, lags: list[int], present: int, past: int) -> pd.DataFrame:
    """Tests each power of the past value net of the lower ones: a cube alone would echo a straight line."""
    polynomials = []
    for lag in lags:
        values = paired(bootstrap.scheme.observed, bootstrap.past[:, past], lag)[1]
        powers = np.vander(values / bootstrap.past[:, past].std(), len(PATTERNS) + 1, increasing=True)
        basis, triangle = np.linalg.qr(powers)
        new = np.abs(np.diag(triangle)) > 1e-9 * np.linalg.norm(powers, axis=0)
        polynomials.append((basis * new)[:, 1:].T)

    def statistic(marks: Floats) -> Floats:
        sums = np.sum([(basis @ marks[-basis.shape[1] :, present]) ** 2 for basis in polynomials], axis=0)
        # A term that the model has fitted leaves only rounding error, which must not be ranked.
        return np.where(sums > 1e-14 * np.mean(marks[:, present] ** 2, axis=0), sums, 0).T

    return pd.DataFrame({"pvalue": bootstrap.pvalues(statistic)}, pd.Index(PATTERNS, name="pattern"))


def _binned(bootstrap: Bootstrap, lag: int, present: int, past: int) -> pd.DataFrame:
    from scipy.special import stdtrit

    options = bootstrap.options
    residuals = bootstrap.fit.scheme(options.target, standardize=False, leverage=False).observed[:, present]
    residuals, values = paired(residuals, bootstrap.sample.values[:, past], lag)
    count = int(np.clip(len(values) // 20, 2, _MOST_BINS))
    bins = np.searchsorted(np.quantile(values, np.arange(1, count) / count), values)
    groups = pd.DataFrame({"past": values, "mean": residuals}).groupby(bins)
    table, rows = groups.mean(), groups.size()
    margin = stdtrit(rows - 1, 1 - options.alpha / 2) * groups["mean"].sem()
    return table.assign(lower=table["mean"] - margin, upper=table["mean"] + margin, rows=rows).reset_index(
        drop=True
    )
