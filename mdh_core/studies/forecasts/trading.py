"""What following the sign of the forecasts would have earned, on paper."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.data.content import RETURNS, guess_content, kind_of_returns

UNITS = {"decimal": 1.0, "percent": 0.01}
NOT_ADVICE = "This is a description of the past and not advice."


@dataclass(frozen=True)
class Rule:
    """Hold one unit after a positive forecast, and owe one after a negative. Amounts are decimals."""

    right: float  # the share of signs called right, among the rows that moved
    profit: float  # the sum of the returns, before costs
    trades: int  # units bought or sold, so a switch of sides is two

    @classmethod
    def following(cls, forecasts: Floats, returns: Floats) -> "Rule":
        held, moved = np.sign(forecasts), returns != 0
        right = np.sum(held * returns > 0) / max(1, moved.sum())
        return cls(float(right), float(held @ returns), int(trades_by_row(held).sum()))

    @property
    def break_even(self) -> float:
        """The cost of a trade, as a share of its value, that takes all the profit. 0 if there is none."""
        return max(0.0, self.profit) / self.trades if self.trades else 0.0


@dataclass(frozen=True)
class Trading:
    """The rule that follows the forecasts, and the one that follows the running mean."""

    forecasts: Rule
    drift: Rule
    units: str

    @classmethod
    def of(cls, table: pd.DataFrame, units: str) -> "Trading":
        returns = UNITS[units] * table["actual"].to_numpy()
        own, drift = (Rule.following(table[name].to_numpy(), returns) for name in ("forecast", "benchmark"))
        return cls(own, drift, units)

    @property
    def summary(self) -> str:
        own, drift = self.forecasts, self.drift
        if not own.trades:
            return "The forecasts are all zero, so they call no sign and no trade."
        signs = (
            f"The forecasts called {own.right:.1%} of the signs right, against {drift.right:.1%} for the "
            "drift alone."
        )
        return f"{signs} {self._costs()} {NOT_ADVICE}"

    @property
    def note(self) -> str:
        read = "in percent (1 is 1%)" if self.units == "percent" else "as decimals (0.01 is 1%)"
        return (
            f"The values were taken to be returns {read}. The rule holds one unit after a positive forecast "
            "and sells one short after a negative, so a switch is two trades. The drift is the sign of the "
            "running mean. Returns are added up, with no interest, tax or delay."
        )

    def _costs(self) -> str:
        own, drift = self.forecasts, self.drift
        if own == drift:
            return "They never disagree with the drift, so trading on them would have added nothing."
        if own.profit <= 0:
            return "Following their sign would have earned nothing, even with no costs."
        pays = (
            "If the series can be traded, following their sign stops paying at a cost of "
            f"{cost_text(own.break_even)} a trade"
        )
        if own.profit < drift.profit:
            return f"{pays}, and it earned less than following the drift even with no costs."
        if own.trades > drift.trades:
            edge = (own.profit - drift.profit) / (own.trades - drift.trades)
            if edge < own.break_even:
                return f"{pays}, and stops beating the drift at {cost_text(edge)}."
        return f"{pays}."


def trades_by_row(held: Floats) -> Floats:
    return np.abs(np.diff(held, prepend=0))


def cost_text(cost: float) -> str:
    return f"{np.format_float_positional(100 * cost, 2, fractional=False, trim='-')}%"


def guess_units(series: pd.Series) -> str | None:
    """A key of `UNITS`, or None if the series does not look like returns."""
    return units_of(series) if guess_content(series) in RETURNS else None


def units_of(returns: pd.Series) -> str:
    # A name that says "log" leaves the units open, so the values are asked without it too.
    kinds = {kind_of_returns(returns), kind_of_returns(returns.rename(""))}
    return "percent" if "percent_returns" in kinds else "decimal"
