"""What `forecast_check` returns, and how it is put into words."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mdh_core.figures import Panel
from mdh_core.formatting import format_pvalue, stated_pvalue
from mdh_core.inference.result import Verdict
from mdh_core.studies.forecasts.accuracy import ForecastComparison
from mdh_core.studies.forecasts.benchmark import AVERAGE
from mdh_core.studies.forecasts.figures import gain_panel
from mdh_core.studies.forecasts.optimality import Optimality
from mdh_core.studies.forecasts.trading import Trading, cost_text
from mdh_core.studies.printing import Printable

_TIMES_WORSE = 10  # from here on a percentage says little


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ForecastCheck(Printable):
    """How forecasts fared against a benchmark. It prints as a table, and `plot()` draws the gain.

    Attributes
    ----------
    r2 : float
        The share of the benchmark's squared error that the forecasts saved. Below 0 they did worse.
    interval : tuple of float
        For `r2`, with confidence 1 - `alpha`.
    statistic, pvalue : float
        Clark and West's for a model that nests the benchmark, else Diebold and Mariano's; one-sided.
        Forecasts that equal the benchmark get 0 and 1.
    rejected : bool
        Whether `pvalue` is at most `alpha`.
    table : DataFrame
        `actual`, `forecast`, `benchmark` and the running `gain`, which ends at `r2`, for each row forecast.
    trading : object or None
        For returns. Its `forecasts` and `drift` each have `right` (the share of signs), `profit`, `trades`
        and `break_even`, all as decimals whatever the units of the series.
    errors : Verdict or None
        For forecasts made elsewhere: whether earlier errors predict later ones.
    optimality : object or None
        For those too: whether they could be improved. It has `pvalue`, `rejected`, a `table` of the errors'
        tests against earlier errors, a constant and the forecasts, and the regressions `mincer_zarnowitz`.
    horizon, suspected_horizon : int, int or None
        How many rows ahead they were taken to be made; a longer horizon that their errors suggest.
    conclusion : str
        The answer: its `headline`, then its `qualifier`.
    notes, warnings : tuple of str
        How the forecasts were made, and what bears on trust in the answer.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> check = mdh.forecast_check(mdh.simulate("ar1", n=600, phi=0.5, seed=1))
    >>> list(check.table), len(check.table)
    (['actual', 'forecast', 'benchmark', 'gain'], 400)
    >>> check.interval[0] < check.r2 < check.interval[1]
    True
    """

    contest: ForecastComparison
    table: pd.DataFrame
    label: str  # of the model, or of the column of forecasts
    training: int
    alpha: float
    benchmark: str = AVERAGE
    refits: str = ""
    optimality: Optimality | None = None
    value_at_risk: bool = False  # the column looks like one, and so is no forecast of the series
    trading: Trading | None = None
    errors: Verdict | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def r2(self) -> float:
        return float(self.contest.gains.sum())

    @property
    def interval(self) -> tuple[float, float]:
        return self.contest.interval(self.alpha)

    @property
    def statistic(self) -> float:
        return self.contest.statistic

    @property
    def pvalue(self) -> float:
        return self.contest.pvalue

    @property
    def rejected(self) -> bool:
        return self.pvalue <= self.alpha

    @property
    def nobs(self) -> int:
        return len(self.table)

    @property
    def horizon(self) -> int:
        return self.contest.horizon

    @property
    def suspected_horizon(self) -> int | None:
        return self.optimality.suspected_horizon if self.optimality and not self.value_at_risk else None

    @property
    def test(self) -> str:
        return "Clark-West" if self.contest.nested else "Diebold-Mariano"

    @property
    def title(self) -> str:
        return f"Forecasts{self._ahead} against {self.benchmark}: {self.label}"

    @property
    def headline(self) -> str:
        if self.value_at_risk:
            return "This column looks like a value at risk, and not like a forecast of the series."
        if self.contest.tied:
            return f"These forecasts are {self.benchmark} itself, so they neither beat nor trailed it."
        if self._is_far_worse:
            times = float(f"{1 - self.r2:.2g}")
            return (
                f"The forecasts{self._ahead} trailed {self.benchmark} by far: their squared errors were "
                f"{times:,.15g} times as large ({stated_pvalue(self.pvalue)} for a gain)."
            )
        low, high = (_percent(end, signed=True) for end in self.interval)
        outcome = "beat" if self.r2 > 0 else "trailed"
        if self.rejected and self.suspected_horizon:
            luck = "which may yet be luck, as their errors overlap"
        elif self.rejected:
            luck = (
                "which is unlikely to be luck" if self.r2 > 0 else "yet they follow a pattern that looks real"
            )
        else:
            luck = "which could be luck" if self.r2 > 0 else "with no sign of skill beyond luck"
        return (
            f"The forecasts{self._ahead} {outcome} {self.benchmark} by {_percent(abs(self.r2))} "
            f"({self._confidence} interval for the gain: {low} to {high}), {luck} "
            f"({stated_pvalue(self.pvalue)})."
        )

    @property
    def qualifier(self) -> str:
        if self.value_at_risk:
            return (
                "A value at risk is meant to lie far from most values, so the figures here say nothing of "
                "how good it is. Backtest it instead."
            )
        if self.contest.tied:
            idle = "They make no other use of the past. A model that must, such as AR(1), would differ."
            return idle if self.contest.nested else ""
        if self._is_far_worse:
            return ""
        meaning = "The gain is the share of the benchmark's squared error that the forecasts saved."
        if self.contest.long_run and self.interval[1] < 0:
            return f"{meaning} The whole interval is below zero, so the benchmark's lead looks real."
        if self.rejected and self.r2 <= 0:
            return f"{meaning} The pattern was too weak to be worth estimating: that cost more than it gave."
        if self.rejected and self.interval[0] < 0:
            asks = "whether there is a pattern" if self.contest.nested else "only about a gain"
            return f"{meaning} The test asks {asks}; the interval shows that a loss is not ruled out."
        if self.contest.nested and self.r2 <= 0 < self.interval[1]:
            return f"{meaning} A small loss is usual with nothing to predict, since estimating adds noise."
        return meaning

    @property
    def conclusion(self) -> str:
        return f"{self.headline} {self.qualifier}".strip()

    @property
    def about_errors(self) -> str:
        """For forecasts made elsewhere: whether their errors could themselves have been foreseen."""
        return self.optimality.conclusion if self.optimality and not self.value_at_risk else ""

    @property
    def measures(self) -> pd.DataFrame:
        """The figures as rounded text: a `Measure` and its `Value` in each row."""
        low, high = (_percent(end) for end in self.interval)
        rows = {
            "Gain (out-of-sample R²)": _percent(self.r2),
            f"{self._confidence} interval, from": low,
            f"{self._confidence} interval, to": high,
            f"{self.test} statistic": f"{self.statistic:.3f}",
            "p-value, one-sided": format_pvalue(self.pvalue),
            "Rows ahead": f"{self.horizon:,}",
            "Training rows": f"{self.training:,}",
            "Forecasts": f"{self.nobs:,}",
        }
        if self.trading:
            own = self.trading.forecasts
            rows |= {
                "Signs called right": f"{own.right:.1%}",
                "Signs right by the drift alone": f"{self.trading.drift.right:.1%}",
                "Trades": f"{own.trades:,}",
            }
            if own != self.trading.drift:  # else the figure is the drift's, and says nothing of the forecasts
                rows["Break-even cost of a trade"] = cost_text(own.break_even)
        return pd.DataFrame({"Measure": list(rows), "Value": list(rows.values())})

    @property
    def further_findings(self) -> tuple[str, ...]:
        return tuple(filter(None, [self.about_errors, self.trading.summary if self.trading else ""]))

    def panel(self) -> Panel:
        return gain_panel(self.table["gain"], self.benchmark)

    @property
    def _is_far_worse(self) -> bool:
        return 1 - self.r2 >= _TIMES_WORSE and not self.rejected

    @property
    def _ahead(self) -> str:
        return f" {self.horizon:,} rows ahead" if self.horizon > 1 else ""

    @property
    def _confidence(self) -> str:
        return f"{100 * (1 - self.alpha):g}%"

    @property
    def _has_index(self) -> bool:
        return True

    def _shown(self) -> pd.DataFrame:
        return self.measures.set_index("Measure").rename_axis(None)

    def _remarks(self) -> list[str]:
        regressions = self.optimality.regressions if self.optimality and not self.value_at_risk else ()
        return [*self.further_findings, *(one.equation for one in regressions), *super()._remarks()]


def _percent(share: float, *, signed: bool = False) -> str:
    """At least two digits, since a real gain may be a few hundredths of one percent."""
    sign, size = "+" if signed else "", 100 * min(abs(share), abs(1 - share))  # 99.98% is not 100%
    if size > 1e6:
        return f"{100 * share:{sign}.1e}%"
    digits = int(np.clip(1 - np.floor(np.log10(size)), 1, 6)) if size else 0
    return f"{100 * share:{sign},.{digits}f}%"
