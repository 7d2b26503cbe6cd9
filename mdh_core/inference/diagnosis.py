"""Why was it rejected? An exploratory look at the lags and the shape behind a small p-value."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.data.source import Source
from mdh_core.dependence.pairs import paired
from mdh_core.figures import Panel, Plottable
from mdh_core.figures.diagnosis import binned_panel
from mdh_core.hypothesis import VARIANCE
from mdh_core.inference import profiles
from mdh_core.inference.asymptotics import newey_west
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.causes import find_causes
from mdh_core.inference.check import as_found, leading_member, rejects_zero_mean
from mdh_core.inference.clustering import clustering
from mdh_core.inference.diagnosis_words import PATTERNS, Finding, advise
from mdh_core.inference.options import Options, Shared
from mdh_core.inference.procedure import procedure
from mdh_core.inference.profiles import LagProfile
from mdh_core.inference.result import Result
from mdh_core.inference.verdicts.members import Members, Predictor
from mdh_core.inference.verdicts.spells import confined_pattern
from mdh_core.inference.verdicts.weighting import Weighting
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
        If a moving average or a product of lags predicts best, the rows are grouped by that: `binned_by`.
    columns : tuple of str
        The present and the past column that `patterns` and `binned` describe.
    causes : tuple of str
        Ways of building data that may explain the dependence, each with what to do about it.
    horizon : int or None
        The horizon that gets past a suspected cause, such as averaging or overlap.
    advice : str
        What to try next, or why to stop.
    next_model : str or None
        The spelling of the model that `find_model` reaches. None when nothing more is needed or on offer.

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
    horizon: int | None = None
    binned_by: str = ""
    marks: str = "Mean residual"  # what `binned` averages

    def panel(self) -> Panel:
        return binned_panel(self.binned, self.columns, self.binned_lag, self.binned_by, self.marks)

    def __repr__(self) -> str:
        lines = [self.summary, self.patterns.to_string(), *self.causes, self.advice]
        return "\n".join(["Diagnosis (exploratory)", *filter(None, lines)])


@procedure
def diagnose(
    y: Data,
    *,
    amdcf: LagProfile | None = None,
    adcf: LagProfile | None = None,
    rejected: bool | Result | None = None,
    search: bool = True,
    transform: str | None = None,
    source: Source | None = None,
    **shared: Unpack[Shared],
) -> Diagnosis:
    """Which lags carry the dependence, what shape it has, and which model to try next.

    Following `next_model` never repeats a model, and soon ends with None. Give `y` its dates and its name,
    and `causes` can tell seasons from cycles, and market prices from other series.

    Parameters
    ----------
    amdcf, adcf : LagProfile, optional
        Profiles that are already computed, to save time.
    rejected : bool or Result, optional
        Whether a test of the target rejected. A lag past the AMDCF's joint band counts either way. Given the
        result of `check` itself, it weighs the rows as that did, and shows the pattern that it found.
    search : bool, default True
        Search for the next model, which takes as long as several checks.
    transform : str, optional
        The transform that made `y`, such as "log_return". It rules some causes out.
    source : Source, optional
        Where the data came from, which does so too.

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
    answer = rejected if isinstance(rejected, Result) else None
    rejected = rejected.rejected if isinstance(rejected, Result) else rejected
    weights = as_found(answer) if answer else {}
    weighting = Weighting.chosen(bootstrap) if weights else Weighting.equal(bootstrap)
    reuse: Shared = {**shared, "model": bootstrap.fit, "seed": bootstrap.options.seed, "progress": None}
    in_target = amdcf or profiles.amdcf(y, **weights, **reuse)
    alpha, horizon = bootstrap.options.alpha, bootstrap.options.horizon
    lags, (present, past), clear = _standing_out(in_target)
    leader = leading_member(answer) if answer and rejected and answer.test == "check" else None
    predictor = _strongest(bootstrap, weighting, answer, leader)
    if predictor and not clear:
        lags, present, past = [predictor.step + horizon - 1], predictor.present, predictor.past
    composite = predictor if predictor and predictor.words and not clear else None

    # After the AMDCF's joint band, each further look is held to about a fifth of the level.
    size_pvalue, size_lags = clustering(bootstrap.innovations, len(in_target.lags), horizon)
    clusters = size_pvalue <= alpha / 5
    if clear or (in_target.pvalue <= alpha / 5 if rejected is None else rejected):
        kind, shown = "mean", lags
    elif clusters and bootstrap.options.target == VARIANCE:
        kind, shown = "mean", (lags := size_lags)
    elif clusters:
        kind, shown = "volatility", size_lags
    else:
        of_any_kind = adcf or profiles.adcf(y, **reuse)
        other_lags, _, other_clear = _standing_out(of_any_kind)
        dependent = of_any_kind.pvalue <= (alpha if other_clear else alpha / 5)
        kind, shown = ("volatility", other_lags) if dependent else ("none", [])

    steps = [lag - horizon + 1 for lag in lags[: _MOST_LAGS if clear else 1]]
    pasts = [paired(bootstrap.observed, _known(bootstrap, past, composite), step)[1] for step in steps]
    patterns = _patterns(bootstrap, weighting, pasts, present)
    finding = Finding(
        bootstrap=bootstrap,
        kind=kind,
        lags=sorted(shown),
        clear=clear,
        shapes=[name for name in PATTERNS if patterns.pvalue[name] <= alpha],
        clusters=size_pvalue <= alpha,
        overruled=rejected is not None and not rejected,
        leader=leader.title if leader else "",
        predictor=composite.words if composite else "",
        by_the_mean=bool(answer and rejects_zero_mean(answer)),
        confined=confined_pattern(Weighting.chosen(bootstrap), horizon) if kind == "mean" else (),
    )
    suspected = find_causes(bootstrap.sample, bootstrap.hypothesis, transform=transform, source=source)
    causes = suspected if kind == "mean" else []
    advice, next_model = advise(finding, causes, searching=search, progress=shared.get("progress"))
    return Diagnosis(
        kind=kind,
        summary=finding.summary,
        lags=tuple(finding.lags),
        patterns=patterns,
        binned=_binned(bootstrap, weighting, pasts[0], present),
        binned_lag=lags[0],
        binned_by=finding.predictor,
        marks=_axis(bootstrap),
        columns=(bootstrap.sample.names[present], bootstrap.sample.names[past]),
        advice=advice,
        next_model=next_model.spelling if next_model else None,
        causes=tuple(cause.sentence for cause in causes),
        horizon=max((cause.horizon or 0 for cause in causes), default=0) or None,
    )


def _strongest(
    bootstrap: Bootstrap, weighting: Weighting, answer: Result | None, leader: Result | None
) -> Predictor | None:
    if answer is None or leader is None:
        return None
    return Members(bootstrap, weighting, answer.settings["lags"], "bartlett").strongest(leader.title)


def _known(bootstrap: Bootstrap, column: int, composite: Predictor | None) -> Floats:
    """What the marks are set against, lined up as the conditioning values are."""
    values = bootstrap.sample.values[:, column] if composite is None else composite.values
    return bootstrap.conditioning.known(np.pad(values, (bootstrap.sample.rows - len(values), 0)))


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
        passing, steps = by_lag > 1, np.arange(1, len(by_lag) + 1)
        by_lag, count = by_lag / np.sqrt(steps) + passing * by_lag.max(), max(1, int(passing.sum()))
    _, present, past = np.unravel_index(heights.argmax(), shape)
    return profile.lags[np.argsort(-by_lag)[:count]].tolist(), (int(present), int(past)), clear


def _patterns(bootstrap: Bootstrap, weighting: Weighting, pasts: list[Floats], present: int) -> pd.DataFrame:
    """Tests each power of the past value net of the lower ones: a cube alone would echo a straight line."""
    polynomials = []
    for values in pasts:
        powers = np.vander(
            (values - np.median(values)) / (values.std() or 1), len(PATTERNS) + 1, increasing=True
        )
        powers /= weighting.scale[-len(values) :, [present]]
        basis, triangle = np.linalg.qr(powers)
        new = np.abs(np.diag(triangle)) > 1e-9 * np.linalg.norm(powers, axis=0)
        polynomials.append((basis * new)[:, 1:].T)

    def statistic(marks: Floats) -> Floats:
        marks = weighting(marks)[:, present]
        sums = np.sum([(basis @ marks[-basis.shape[1] :]) ** 2 for basis in polynomials], axis=0)
        # A term that the model has fitted leaves only rounding error, which must not be ranked.
        return np.where(sums > 1e-14 * np.mean(marks**2, axis=0), sums, 0).T

    return pd.DataFrame({"pvalue": bootstrap.pvalues(statistic)}, pd.Index(PATTERNS, name="pattern"))


def _binned(bootstrap: Bootstrap, weighting: Weighting, past: Floats, present: int) -> pd.DataFrame:
    """Each bin's mean weighs the rows as the test did. Its error allows for any overlap."""
    from scipy.special import stdtrit

    options, rows = bootstrap.options, len(past)
    marks = options.target.scheme(bootstrap.fit, standardize=False, leverage=False).observed[-rows:, present]
    count = int(np.clip(rows // 20, 2, _MOST_BINS))
    bins = np.searchsorted(np.quantile(past, np.arange(1, count) / count), past)
    table = []
    for inside in (bins == number for number in np.unique(bins)):
        weights, size = inside / weighting.scale[-rows:, present] ** 2, int(inside.sum())
        mean = np.average(marks, weights=weights)
        variance = newey_west(weights * (marks - mean) / weights.sum(), 2 * (options.horizon - 1))
        margin = stdtrit(size - 1, 1 - options.alpha / 2) * np.sqrt(variance * size / max(size - 1, 1))
        table.append((past[inside].mean(), mean, mean - margin, mean + margin, size))
    return pd.DataFrame(table, columns=["past", "mean", "lower", "upper", "rows"])


def _axis(bootstrap: Bootstrap) -> str:
    target = bootstrap.options.target
    if target.permuted:
        return f"Excess share of hits ({target})"
    return "Mean residual" if target.is_location else f"Excess {target}"
