"""Models of the conditional mean and variance: from a series to a fit and its bootstrap marks."""

from mdh_core.models.arma import ARMA
from mdh_core.models.base import Fit, Model
from mdh_core.models.families import FAMILIES, presets
from mdh_core.models.garch import GARCH
from mdh_core.models.linear import AR, Constant
from mdh_core.models.mem import MEM
from mdh_core.models.spelling import as_model, parse_model
from mdh_core.models.threshold import TAR

__all__ = [
    "AR",
    "ARMA",
    "FAMILIES",
    "GARCH",
    "MEM",
    "TAR",
    "Constant",
    "Fit",
    "Model",
    "as_model",
    "parse_model",
    "presets",
]
