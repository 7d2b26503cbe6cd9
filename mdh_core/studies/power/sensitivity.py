"""What could this test have found? Power at the length and the volatility of the user's own series.

Each replication keeps the size of every deviation from the mean and gives it a random sign. That leaves a
martingale difference with the series' own calm spells, storms and outliers, and needs no volatility model.
Dependence of a known strength s is then planted in those shocks e:

    linear      x_t = s x_{t-1} + e_t
    threshold   x_t = s |x_{t-1}| + e_t      (slope s after a rise, -s after a fall)
"""

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.errors import InputError
from mdh_core.figures import Panel
from mdh_core.jit import kernel
from mdh_core.studies.power.figures import sensitivity_panel
from mdh_core.studies.power.rates import Rates, Scenario, Tests, count_rejections, last, require_few_rates

DEPENDENCE = {"linear": "Linear dependence", "threshold": "Threshold dependence"}
_PLANTED = {
    "linear": "Each value carries over this share of the last.",
    "threshold": "Each value carries over this share of the last one's size.",
}
GOOD_POWER = 0.8
SHORTEST = 20
STRONGEST = 0.95


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(Rates):
    """What `sensitivity` returns. It prints as a table, and `plot()` draws its power curves.

    Attributes
    ----------
    table : DataFrame
        As in `Rates`, but the first columns are `dependence`, `strength` and `r_squared`: the share of the
        variance that someone who knew the planted rule could predict.
    conclusion : str
        For each kind of dependence, the strength that is found 80% of the time.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> found = mdh.sensitivity(mdh.simulate("iid_normal", n=200), "portmanteau_test", replications=10)
    >>> found.weakest_found(power=0.8)["dependence"].tolist()
    ['linear', 'threshold']
    """

    title = "Sensitivity: power against planted dependence"

    @property
    def findings(self) -> list[tuple[str, str]]:
        """For each test and kind of dependence, the subject of a sentence and the rest of it."""
        several = self.table["test"].nunique() > 1
        curves = self.table.groupby(["test", "dependence"], sort=False)
        return [
            (
                f"{DEPENDENCE[str(kind)]} ({test})" if several else DEPENDENCE[str(kind)],
                _finding(curve, self.alpha),
            )
            for (test, kind), curve in curves
        ]

    @property
    def conclusion(self) -> str:
        return " ".join([*(subject + rest for subject, rest in self.findings), self.progress]).strip()

    def panels(self, published: pd.Series | None = None) -> list[Panel]:
        return [
            sensitivity_panel(rows, DEPENDENCE[str(kind)], _PLANTED[str(kind)], self.alpha, GOOD_POWER)
            for kind, rows in self.table.groupby("dependence", sort=False)
        ]

    def weakest_found(self, power: float = GOOD_POWER) -> pd.DataFrame:
        """For each test and kind of dependence, the `strength` and `r_squared` at which `power` is reached.

        They are interpolated between the strengths tried, and NaN if none was enough.
        """
        rows = [
            (test, kind, *_crossing(curve, power))
            for (test, kind), curve in self.table.groupby(["test", "dependence"], sort=False)
        ]
        return pd.DataFrame(rows, columns=["test", "dependence", "strength", "r_squared"])


def sensitivity(
    y: Any,
    tests: Tests = "verdict",
    *,
    strengths: Iterable[float] | None = None,
    replications: int = 100,
    draws: int = 199,
    alpha: float = 0.05,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Sensitivity:
    """What could a test have found? Its power at the length and the volatility of your own series.

    Each replication gives random signs to the deviations of `y` from its mean, which keeps its calm spells
    and outliers. Dependence of strength s is planted in these shocks e: linear, x[t] = s x[t-1] + e[t], or
    threshold, x[t] = s abs(x[t-1]) + e[t]. To ask about what a model leaves behind, pass its residuals.

    Parameters
    ----------
    y : array or Series
        One column of at least 20 values, with none missing.
    tests : str, callable, sequence or mapping, default 'verdict'
        As in `rejection_rates`.
    strengths : sequence of float, optional
        From 0 to 0.95. The default runs from none to plainly visible at this length.
    replications : int, default 100
        The series simulated for each kind and strength.
    draws : int, default 199
        The bootstrap draws of each test.
    alpha : float, default 0.05
        The significance level.
    seed : int, default 0
        Every row of the table uses the same seeds, so curves are smooth.
    progress : callable, optional
        Called with the fraction done. Raise from it to stop.

    Returns
    -------
    Sensitivity
        `table` has the power at each strength, and `weakest_found()` the minimum detectable effect.

    References
    ----------
    Wilson, E. B. (1927). Probable inference, the law of succession, and statistical inference. Journal of the
    American Statistical Association 22, 209-212.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("garch", n=200)
    >>> found = mdh.sensitivity(y, "mddm_test", strengths=[0, 0.7], replications=10, draws=39)
    >>> (found.table["rate"] > 0.5).tolist()
    [False, True, False, True]
    """
    return last(
        running_sensitivity(
            y,
            tests,
            strengths=strengths,
            replications=replications,
            draws=draws,
            alpha=alpha,
            seed=seed,
            progress=progress,
        )
    )


def running_sensitivity(
    y: Any,
    tests: Tests = "verdict",
    *,
    strengths: Iterable[float] | None = None,
    replications: int = 100,
    draws: int = 199,
    alpha: float = 0.05,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Generator[Sensitivity, None, None]:
    """`sensitivity`, yielding the table so far a few times a second. Close the generator to stop."""
    sizes = _sizes(y)
    tried = default_strengths(len(sizes)) if strengths is None else list(strengths)
    if not tried or not all(isinstance(s, Real) and 0 <= float(s) <= STRONGEST for s in tried):
        raise InputError(f"Give at least one strength, each from 0 to {STRONGEST}.")
    require_few_rates(len(DEPENDENCE) * len(tried))
    designs = [
        _design(sizes, kind, float(strength)) for kind in DEPENDENCE for strength in sorted(set(tried))
    ]
    updates = count_rejections(
        designs,
        tests,
        replications=replications,
        model=None,
        draws=draws,
        alpha=alpha,
        seed=seed,
        progress=progress,
    )
    with closing(updates):
        for rates in updates:
            yield Sensitivity(**vars(rates))


def default_strengths(n: int) -> list[float]:
    """Power depends on strength times the root of n, so the grid shrinks with it."""
    return sorted({min(float(f"{k / np.sqrt(n):.2g}"), 0.9) for k in (0, 1.5, 3, 4.5, 7, 11)})


def planted(sizes: np.ndarray, kind: str, strength: float, *, seed: int) -> np.ndarray:
    """Shocks of the given sizes and random signs, with a kind of `DEPENDENCE` planted in them."""
    signs = np.random.default_rng(seed).choice([-1.0, 1.0], len(sizes))
    return _plant(signs * sizes, strength, kind == "threshold")


@kernel
def _plant(shocks: np.ndarray, strength: float, fold: bool) -> np.ndarray:
    x = shocks.copy()
    for t in range(1, len(x)):
        x[t] += strength * (abs(x[t - 1]) if fold else x[t - 1])
    return x


def _design(sizes: np.ndarray, kind: str, strength: float) -> Scenario:
    make = partial(planted, sizes, kind, strength)
    x = np.array([make(seed=seed) for seed in range(10)]) / sizes.max()
    forecast = strength * (np.abs(x) if kind == "threshold" else x)
    return Scenario({"dependence": kind, "strength": strength, "r_squared": forecast.var() / x.var()}, make)


def _sizes(y: Any) -> np.ndarray:
    try:
        values = np.squeeze(np.asarray(y, float))
    except (TypeError, ValueError):
        raise InputError("The series must hold numbers only.") from None
    if values.ndim > 1:
        raise InputError("This study takes one column at a time. Choose one.")
    if values.size < SHORTEST:
        raise InputError(f"This study needs at least {SHORTEST} values, and the series has {values.size}.")
    if not np.isfinite(values).all():
        raise InputError("The series has missing or infinite values. Drop them first.")
    if np.ptp(values) == 0:
        raise InputError("The series never changes, so it has no volatility to imitate. Choose another.")
    return np.abs(values - values.mean())


def _finding(curve: pd.DataFrame, alpha: float) -> str:
    strength, r_squared = _crossing(curve, GOOD_POWER)
    if curve["rate"].isna().all():
        return ": the test gave no result on these series."
    if curve["strength"].iloc[0] == 0 and curve["low"].iloc[0] > 2 * alpha:
        return (
            f": the test rejects {curve['rate'].iloc[0]:.0%} of the time with none planted. It is "
            "reacting to the volatility, so its rejections say little about the mean."
        )
    if np.isnan(strength):
        return f" is not found reliably at any strength tried, up to {curve['strength'].max():g}."
    return (
        f" is found {GOOD_POWER:.0%} of the time once its strength is about {strength:.2g}, where it "
        f"explains {100 * r_squared:.2g}% of the variance. Weaker dependence could go unnoticed."
    )


def _crossing(curve: pd.DataFrame, power: float) -> tuple[float, float]:
    curve = curve.dropna(subset="rate")
    enough = np.flatnonzero(curve["rate"] >= power)
    if not len(enough):
        return np.nan, np.nan
    ends = curve.iloc[max(enough[0] - 1, 0) : enough[0] + 1]
    strength = np.interp(power, ends["rate"], ends["strength"])
    return float(strength), float(np.interp(power, ends["rate"], np.sqrt(ends["r_squared"])) ** 2)
