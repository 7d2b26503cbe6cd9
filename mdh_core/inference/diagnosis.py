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
from mdh_core.inference.options import Options, Shared
from mdh_core.inference.procedure import procedure
from mdh_core.inference.profiles import LagProfile
from mdh_core.inference.reporting import is_raw
from mdh_core.models.sample import Data, as_sample

# The first four powers of the past value, and what each looks like in a plot of the mean against it.
PATTERNS = {
    "linear": "linear",
    "volatility-in-mean": "U-shaped or arched (volatility-in-mean)",
    "skewness-in-mean": "S-shaped (skewness-in-mean)",
    "kurtosis-in-mean": "driven by the extremes (kurtosis-in-mean)",
}
_MOST_BINS = 10
_MOST_LAGS = 5  # that the patterns are looked for in


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Diagnosis:
    """Its lags were picked from the data, so its p-values are hints for the next model and not tests."""

    kind: str  # "mean" (the target is predictable), "volatility" (dependent, but not in the target) or "none"
    summary: str
    lags: tuple[int, ...]
    patterns: pd.DataFrame
    binned: pd.DataFrame  # the mean residual by past value, with a confidence band
    binned_lag: int
    columns: tuple[str, str]  # the present and the past column that `patterns` and `binned` describe
    advice: str
    next_model: str | None  # None when nothing more is needed, or nothing on offer fits
    causes: tuple[str, ...] = ()  # ways of building data that may explain the dependence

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
    >>> from mdh_core import diagnose
    >>> shocks = np.random.default_rng(0).standard_normal(501)
    >>> found = diagnose(shocks[1:] + 0.6 * shocks[:-1])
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
        summary=_summary(finding, clear, found, overruled=rejected is not None and not rejected),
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


def _summary(finding: Finding, clear: bool, found: list[str], *, overruled: bool) -> str:
    """`overruled` says that the test did not reject, which matters if the target looks predictable."""
    target = finding.target
    if finding.kind == "none":
        return f"There is no clear sign of dependence, in the {target} or otherwise."
    what = "series looks" if is_raw(finding.fit) else "residuals look"
    lags = _name_lags(sorted(finding.lags))
    if finding.kind == "volatility" and target == "mean" and finding.clusters:
        return (
            f"The {what} dependent only in volatility: the past predicts the size of a move ({lags}), "
            "and there is no evidence that it reaches the mean."
        )
    if finding.kind == "volatility":
        return f"The ADCF finds dependence ({lags}), with no evidence that it is in the {target}."
    opening = "The test did not reject, but lag by lag the" if overruled else "The"
    where = f"through {lags}" if clear else f"most at {lags}, though no one lag is decisive"
    shape = (
        f"The pattern is {_join([PATTERNS[name] for name in found])}." if found else "It has no simple shape."
    )
    return f"{opening} {what} predictable in {target}, {where}. {shape}"


def _name_lags(lags: list[int]) -> str:
    if len(lags) > 2 and lags[-1] - lags[0] == len(lags) - 1:
        return f"lags {lags[0]} to {lags[-1]}"
    return f"lag{'s' * (len(lags) > 1)} {_join([str(lag) for lag in lags])}"


def _join(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
