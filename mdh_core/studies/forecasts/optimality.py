"""Could forecasts made elsewhere be improved? Nothing known at the time should predict their errors."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.data.content import wanders
from mdh_core.formatting import stated_pvalue
from mdh_core.inference.correlation import correlations
from mdh_core.inference.result import Verdict
from mdh_core.studies.forecasts.accuracy import Mean

ROWS_PER_HORIZON = 4
_PERSISTENT = 0.5  # above this correlation, no change is a better forecast than the mean
_LONGEST_OVERLAP, _WEAKEST_OVERLAP = 260, 0.2  # in rows, and as a correlation


@dataclass(frozen=True, eq=False)
class Regression:
    """Mincer and Zarnowitz's, of what happened on its forecast. The best forecasts have 0 and 1."""

    of: str  # "value" or "change"
    actual: Floats
    forecast: Floats
    horizon: int
    testable: bool = True

    @property
    def slope(self) -> float:
        return float(np.mean(self._weights * (self.actual - self.actual.mean())))

    @property
    def intercept(self) -> float:
        return float(self.actual.mean() - self.slope * self.forecast.mean())

    @property
    def pvalue(self) -> float:
        """For a slope of 1: the larger of two, with the forecasts centred on all rows or on earlier ones.

        The first alone rejects persistent forecasts too often, and the second alone takes a bias for a slope.
        """
        if not self.testable:
            return np.nan
        errors, centred = self.actual - self.forecast, self.forecast - self.forecast.mean()
        so_far = centred - np.cumsum(centred) / np.arange(1, len(centred) + 1)
        scores = ((errors - errors.mean()) * centred, errors * so_far)
        return max(Mean.overlapping(values, self.horizon).two_sided_pvalue for values in scores)

    @property
    def figures(self) -> dict[str, float]:
        residuals = self.actual - self.intercept - self.slope * self.forecast
        of_slope = self._weights * residuals
        of_intercept = residuals - self.forecast.mean() * of_slope
        return {
            "intercept": self.intercept,
            "intercept_error": Mean.overlapping(of_intercept, self.horizon).error,
            "slope": self.slope,
            "slope_error": Mean.overlapping(of_slope, self.horizon).error,
            "r2": float(1 - residuals.var() / self.actual.var()),
            "pvalue": self.pvalue,
            "nobs": len(self.actual),
        }

    @property
    def equation(self) -> str:
        return (
            "Mincer-Zarnowitz: actual {of} = {intercept:.3g} ({intercept_error:.2g}) {slope:+.3g} "
            "({slope_error:.2g}) × forecast {of}, with standard errors in brackets, on {nobs:,} rows."
        ).format(of=self.of, **self.figures)

    @property
    def finding(self) -> str:
        slope = f"the actual {self.of} has a slope of {self.slope:.2f} on its forecast, not 1"
        if self.slope < 0:
            return f"they pointed the wrong way: {slope}"
        return f"they moved too {'much' if self.slope < 1 else 'little'}: {slope}"

    @property
    def _weights(self) -> Floats:
        return (self.forecast - self.forecast.mean()) / self.forecast.var()


@dataclass(frozen=True, eq=False)
class Optimality:
    """The tests of the errors, joined so that the best forecasts fail them in at most alpha of samples."""

    past: Verdict
    bias: Mean
    regressions: tuple[Regression, ...]
    nobs: int
    suspected_horizon: int | None

    @classmethod
    def of(cls, y: Floats, forecasts: Floats, horizon: int, past: Verdict) -> "Optimality":
        """`forecasts` is NaN on the rows of `y` that are left out."""
        kept = ~np.isnan(forecasts)
        actual, forecast, last = y[kept], forecasts[kept], pd.Series(y).shift(horizon).to_numpy()[kept]
        is_persistent = correlations(y, horizon)[horizon] > _PERSISTENT
        is_level = is_persistent and wanders(y[::horizon])
        regressions = [Regression("value", actual, forecast, horizon, testable=not is_level)]
        if is_persistent:
            known = ~np.isnan(last)
            regressions.append(
                Regression("change", (actual - last)[known], (forecast - last)[known], horizon)
            )
        rounding = 1e-9 * np.ptp(y)
        varying = (one for one in regressions if min(np.ptp(one.forecast), np.ptp(one.actual)) > rounding)
        errors = actual - forecast
        suspected = overlap(errors, actual, horizon) if past.rejected else None
        return cls(past, Mean.overlapping(errors, horizon), tuple(varying), len(errors), suspected)

    @property
    def table(self) -> pd.DataFrame:
        rows = {
            "Earlier errors": (self.past.nobs, self.past.pvalue),
            "A constant (bias)": (self.nobs, self.bias.two_sided_pvalue),
            **{f"The forecast {one.of}": (len(one.actual), one.pvalue) for one in self._tested},
        }
        table = pd.DataFrame(rows.values(), pd.Index(rows, name="against"), ["nobs", "pvalue"])
        others = len(rows) - 1  # which share the half of the level that earlier errors leave
        return table.assign(adjusted_pvalue=(table["pvalue"] * [2, *[2 * others] * others]).clip(upper=1))

    @property
    def mincer_zarnowitz(self) -> pd.DataFrame:
        return pd.DataFrame([one.figures for one in self.regressions], [one.of for one in self.regressions])

    @property
    def pvalue(self) -> float:
        return float(self.table["adjusted_pvalue"].min())

    @property
    def rejected(self) -> bool:
        return self.pvalue <= self.past.alpha

    @property
    def conclusion(self) -> str:
        shown = stated_pvalue(self.pvalue)
        if not self.rejected:
            tried = (
                "earlier errors, a bias or the forecasts themselves"
                if self._tested
                else "earlier errors or a bias"
            )
            return f"No evidence that {tried} predict the errors ({shown})."
        side = "low" if self.bias.value > 0 else "high"
        bias = np.format_float_positional(abs(self.bias.value), 3, fractional=False, trim="-")
        faults = ["past errors predict later ones", f"they ran too {side}, by {bias} on average"]
        faults += [one.finding for one in self._tested]
        failed = self.table["adjusted_pvalue"] <= self.past.alpha
        found = "; ".join(fault for fault, fails in zip(faults, failed, strict=True) if fails)
        if self.suspected_horizon:
            doubt = "That is a fault only if the horizon is right."
            return f"The errors can be predicted ({shown}): {found}. {doubt}"
        return f"The forecasts could be improved ({shown}). {found[0].upper()}{found[1:]}."

    @property
    def _tested(self) -> list[Regression]:
        return [one for one in self.regressions if one.testable]


def overlap(errors: Floats, actual: Floats, horizon: int) -> int | None:
    """A longer horizon, at which even the best forecasts would have errors that correlate as these do."""
    longest, noise = min(len(errors) // ROWS_PER_HORIZON, _LONGEST_OVERLAP), 1 / np.sqrt(len(errors))
    found = correlations(errors, longest)
    if longest <= horizon or found[horizon] < max(_WEAKEST_OVERLAP, 2 * noise):
        return None
    # A shock that leaves the error, or a moving sum, after h rows shows in its changes, as a dip at lag h.
    dips = np.minimum(*(correlations(np.diff(one), longest)[horizon + 1 :] for one in (errors, actual)))
    if dips.min() < -max(0.3, 3 * noise) and np.all(found[: horizon + 1 + dips.argmin() // 2] > 0):
        return horizon + 1 + int(dips.argmin())
    faded = np.flatnonzero(found[horizon + 1 :] < 2 * noise)
    return horizon + 1 + int(faded[0]) if len(faded) else None
