"""Models of the conditional mean and variance: from a series to a fit and its bootstrap marks."""

from mdh_core.models.acd import ACD
from mdh_core.models.arma import ARMA, SARMA
from mdh_core.models.base import Fit, Model
from mdh_core.models.garch import EGARCH, GARCH
from mdh_core.models.linear import AR, HAR, Constant
from mdh_core.models.mem import MEM
from mdh_core.models.seasonal import Seasonal, natural_seasons
from mdh_core.models.spelling import FAMILIES, as_model, parse_model, presets
from mdh_core.models.threshold import TAR

__all__ = [
    "ACD",
    "AR",
    "ARMA",
    "EGARCH",
    "FAMILIES",
    "GARCH",
    "HAR",
    "MEM",
    "SARMA",
    "TAR",
    "Constant",
    "Fit",
    "Model",
    "Seasonal",
    "as_model",
    "natural_seasons",
    "parse_model",
    "presets",
]
