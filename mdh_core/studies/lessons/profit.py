"""A small, real pattern in daily returns, and what trading on it earns once each trade has a cost."""

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.studies.forecasts.check import forecast_check
from mdh_core.studies.forecasts.result import ForecastCheck
from mdh_core.studies.forecasts.trading import trades_by_row
from mdh_core.studies.processes import simulate

DAYS_A_YEAR = 250
TRAINING_YEARS, TRADING_YEARS = 10, 40


def faint_pattern(*, strength: float, seed: int) -> ForecastCheck:
    """Returns of about 1% a day, of which the share `strength` carries over to the next day."""
    returns = simulate("ar1", n=DAYS_A_YEAR * (TRAINING_YEARS + TRADING_YEARS), phi=strength, seed=seed)
    return forecast_check(returns, training=DAYS_A_YEAR * TRAINING_YEARS, returns="percent")


def running_profit(check: ForecastCheck, cost: float) -> Floats:
    """Of following the sign of the forecasts. It and `cost` are in percent of the stake."""
    held = np.sign(check.table["forecast"].to_numpy())
    return np.cumsum(held * check.table["actual"].to_numpy() - cost * trades_by_row(held))
