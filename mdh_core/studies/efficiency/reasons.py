"""Why another test and the main one may disagree. `benchmarks/efficiency.py` tries each on known series."""

from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.inference.asymptotics import critical_value
from mdh_core.inference.catalogue import Entry
from mdh_core.inference.clustering import clustering
from mdh_core.inference.correlation import correlation_scores
from mdh_core.inference.result import Result, Verdict

REASONS = {
    "Many cases": "Taken alone the main test rejects too, but not once the number of cases is "
    "allowed for. The "
    "other p-value is not adjusted.",
    "Changing volatility": "The size of the moves changes over time, and this test does not allow for that. "
    "Volatility that can be predicted is no evidence against efficiency.",
    "Chance or a weak pattern": "Among this many tests a few reject by luck, and this rejection does not "
    "survive an adjustment for the number of cases.",
    "A narrow pattern": "The rejection survives an adjustment for the number of cases, so this test may have "
    "found the one pattern that it is built for, while the main test spreads its power over many. It may "
    "also be a rare false alarm.",
    "Far back": "The main test's evidence lies at a distant lag or in slow movements, to which this test "
    "gives little or no weight.",
    "Less power": "There is autocorrelation, but this test is less sensitive to it here.",
    "Nonlinear pattern": "The past predicts the mean with no clear autocorrelation, as when large moves or "
    "falls are followed differently from the rest. This test is nearly blind to that.",
    "Another question": "This test is built for other patterns than the one that the main test found.",
}
_NEAR_LAGS = 6
_CLEAR = 0.01


@dataclass(frozen=True)
class Signs:
    """What a sample shows besides its p-values."""

    volatile: bool
    correlated: bool  # at one of the first few lags, allowing for volatility
    far_back: bool  # a member that looks far back rejects, and none that looks only at near lags

    @classmethod
    def of(cls, values: Floats, verdict: Verdict) -> "Signs":
        centred = (values - values.mean()) / np.ptp(values)
        scores = np.abs(correlation_scores(centred, _NEAR_LAGS))
        correlated = bool(scores[0] > critical_value(0.05) or scores.max() > critical_value(_CLEAR))
        reaches = [_last_lag(one) for one in verdict.members if (one.adjusted_pvalue or 1) <= verdict.alpha]
        return cls(
            volatile=clustering(centred[:, None], _NEAR_LAGS)[0] <= _CLEAR,
            correlated=correlated,
            far_back=min(filter(None, reaches), default=0) > 2 * _NEAR_LAGS,
        )

    def why_only_it_rejects(
        self, entry: Entry, *, strongly: bool, robust_rejects: bool, verdict_rejects: bool
    ) -> str:
        """The flags: it rejects after adjustment too; so does its robust form; so does the raw verdict."""
        if verdict_rejects:
            return "Many cases"
        # The classical tests of signs have a strict null too, but changing volatility seldom moves them.
        fooled = entry.assumes_constant_variance or not (entry.classical or entry.null.allows_clustering)
        if fooled and self.volatile and not robust_rejects:
            return "Changing volatility"
        return "A narrow pattern" if strongly else "Chance or a weak pattern"

    def why_it_misses(self, entry: Entry) -> str:
        if self.far_back:
            return "Far back"
        if entry.null.allows_linear or not entry.classical:
            return "Another question"
        return "Less power" if self.correlated else "Nonlinear pattern"


def _last_lag(member: Result) -> int:
    """0 for a kernel test, which has no last lag."""
    return int(np.max(member.settings.get("spans") or member.settings.get("lags") or 0))
