"""What is asked: a model, a target, any predictors, and a horizon."""

from mdh_core.hypothesis.conditioning import Conditioning
from mdh_core.hypothesis.hypothesis import Claim, Hypothesis
from mdh_core.hypothesis.targets import (
    MEAN,
    TARGETS,
    VARIANCE,
    Direction,
    Mean,
    Quantile,
    Target,
    Variance,
    target_named,
    target_of,
)

__all__ = [
    "MEAN",
    "TARGETS",
    "VARIANCE",
    "Claim",
    "Conditioning",
    "Direction",
    "Hypothesis",
    "Mean",
    "Quantile",
    "Target",
    "Variance",
    "target_named",
    "target_of",
]
