"""Tests of a sequence of exceptions. `y` is a profit, and `quantile` the value that it should seldom pass."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy  # which loads its parts when they are first used

from mdh_core.arrays import Floats, lagged_columns
from mdh_core.inference.correlation import recent_mean
from mdh_core.inference.options import Options
from mdh_core.inference.verdicts.min_p import MinP
from mdh_core.threads import checkpoint

BASEL_LEVEL, BASEL_ROWS = 0.01, 250
DQ_LAGS = 4
FEWEST_FOR_TIMING = 2


@dataclass(frozen=True, eq=False)
class Signal:
    """Something known before each row, and what it means if exceptions go with its high or its low values."""

    values: Floats
    when_high: str
    when_low: str
    of_exceptions: bool = False


@dataclass(frozen=True)
class Timing:
    """Whether the exceptions could be foreseen. `pattern` completes "They came more often ..."."""

    pvalue: float
    pattern: str
    bunched: bool


def binomial_pvalue(exceptions: int, rows: int, level: float) -> float:
    return float(scipy.stats.binomtest(exceptions, rows, level).pvalue)


def signals(hits: Floats, y: Floats | None, quantile: Floats | None) -> list[Signal]:
    """As many of the seven as the columns allow."""
    found = [
        Signal(_before(hits), "straight after an exception", "after a row without one", True),
        Signal(recent_mean(hits, 0.9), "soon after other exceptions", "after a long spell without one", True),
    ]
    if y is not None:
        found.append(Signal(_ranks(_before(y)), "after a gain", "after a loss"))
        found.append(Signal(_ranks(_before(np.abs(y))), "after a large move", "after a small move"))
    if y is not None and quantile is not None:
        found.append(Signal(_ranks(quantile), "when the VaR was narrow", "when the VaR was wide"))
        size = np.abs(quantile)
        relative = np.abs(y) / np.where(size > 0, size, size.mean())
        words = [f"after moves that were {how} for the VaR" for how in ("large", "small")]
        found += [Signal(recent_mean(relative, decay), words[0], words[1]) for decay in (0.8, 0.95)]
    return [signal for signal in found if np.ptp(signal.values)]


def timing_test(hits: Floats, known: list[Signal], options: Options) -> Timing | None:
    """A draw scatters the exceptions over the rows at random, and leaves the signals where they are."""
    rows, exceptions = len(hits), int(hits.sum())
    if min(exceptions, rows - exceptions) < FEWEST_FOR_TIMING:
        return None
    centred = np.column_stack([signal.values - signal.values.mean() for signal in known])
    rng = np.random.default_rng(options.seed)
    sums = np.empty((options.draws + 1, len(known)))
    sums[0] = hits @ centred
    for draw in range(1, len(sums)):
        sums[draw] = centred[rng.choice(rows, exceptions, replace=False, shuffle=False)].sum(axis=0)
        checkpoint()
    joined = MinP(np.abs(sums), break_ties=True)
    lead = joined.ranks[0].argmin()
    pattern = known[lead].when_high if sums[0, lead] > 0 else known[lead].when_low
    each = zip(known, sums[0], joined.adjusted, strict=True)
    bunched = any(one.of_exceptions and total > 0 and 2 * p <= options.alpha for one, total, p in each)
    return Timing(joined.pvalue, pattern, bunched)


def classical_tests(hits: Floats, y: Floats | None, quantile: Floats | None, level: float) -> pd.DataFrame:
    kupiec = 2 * (_log_likelihood(hits, hits.mean()) - _log_likelihood(hits, level))
    rows = {
        "kupiec": (kupiec, 1),
        "christoffersen": (kupiec + _independence(hits), 2),
        "dynamic_quantile": _dynamic_quantile(hits, y, quantile, level),
    }
    table = pd.DataFrame(rows.values(), pd.Index(rows, name="test"), ["statistic", "df"])
    table["statistic"] = table["statistic"].clip(lower=0)
    return table.assign(
        pvalue=np.maximum(scipy.special.chdtrc(table["df"], table["statistic"]), np.finfo(float).tiny)
    )


def traffic_light(hits: Floats) -> str:
    """Basel's zone. Over 250 rows these probabilities make yellow start at 5 exceptions, and red at 10."""
    cumulative = scipy.special.bdtr(hits.sum(), len(hits), BASEL_LEVEL)
    return "green" if cumulative < 0.95 else "yellow" if cumulative < 0.9999 else "red"


def _log_likelihood(hits: Floats, rate: float) -> float:
    return float(
        scipy.special.xlogy(hits.sum(), rate) + scipy.special.xlogy(len(hits) - hits.sum(), 1 - rate)
    )


def _independence(hits: Floats) -> float:
    """The likelihood ratio of a rate that depends on the row before, against one that does not."""
    later = hits[1:]
    groups = [group for last in (0, 1) if len(group := later[hits[:-1] == last])]
    apart = sum(_log_likelihood(group, group.mean()) for group in groups)
    return 2 * (apart - _log_likelihood(later, later.mean()))


def _dynamic_quantile(
    hits: Floats, y: Floats | None, quantile: Floats | None, level: float
) -> tuple[float, int]:
    """The statistic and its degrees of freedom, to which a regressor that never varies adds nothing."""
    others = [] if y is None else [y[DQ_LAGS - 1 : -1] ** 2]
    others += [] if quantile is None else [quantile[DQ_LAGS:]]
    design = np.column_stack([lagged_columns(hits[:, None], range(1, DQ_LAGS + 1), DQ_LAGS), *others])
    design = design[:, np.ptp(design, axis=0) > 1e-12 * np.abs(design).max(axis=0)]
    design = np.column_stack([np.ones(len(design)), (design - design.mean(axis=0)) / design.std(axis=0)])
    slopes, _, rank, _ = np.linalg.lstsq(design, hits[DQ_LAGS:] - level, rcond=1e-9)
    return float(np.sum((design @ slopes) ** 2) / (level * (1 - level))), int(rank)


def _before(values: Floats) -> Floats:
    return np.append(values.mean(), values[:-1])


def _ranks(values: Floats) -> Floats:
    return pd.Series(values).rank().to_numpy()
