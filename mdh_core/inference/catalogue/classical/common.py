"""Words and settings that the classical entries share."""

from functools import partial

from mdh_core.inference.catalogue.entry import Entry
from mdh_core.inference.catalogue.scope import Scope

Classical = partial(Entry, classical=True)
CONSTANT_MEAN = Scope(models=("constant",))
CONSTANT_VARIANCE = "The variance is constant. Under volatility clustering it raises too many false alarms."
LINEAR_ONLY = "Only correlation is seen: a nonlinear pattern can pass unnoticed."
ROBUST = "The variance may change over time."
CENTRED = "$c$ is the series less its mean, and $P_j(x) = \\sum_t x_t x_{t-j}$."
