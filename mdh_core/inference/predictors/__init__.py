"""Does another column help to predict the series, beyond the series' own past?"""

from mdh_core.inference.predictors.result import PredictorVerdict, closing_hours_warnings
from mdh_core.inference.predictors.test import check_predictors

__all__ = ["PredictorVerdict", "check_predictors", "closing_hours_warnings"]
