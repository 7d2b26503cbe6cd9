"""Assumptions and notation that several entries share."""

STATIONARY = "The series is stationary: test returns or changes, not prices or other trending levels."
ANY_VOLATILITY = "The variance may depend on the past in any way (ARCH, stochastic volatility)."
LAG_BY_LAG = "Lags are examined one at a time, so a pattern that only several lags reveal together is missed."
CONSTANT_VARIANCE = "The variance is constant. Under volatility clustering it raises too many false alarms."
LINEAR_ONLY = "Only correlation is seen: a nonlinear pattern can pass unnoticed."
ROBUST = "The variance may change over time."
MORE_THAN_THE_MEAN = "The null is independence, which asks more than an unpredictable mean."
OF_RATIOS = (STATIONARY, ROBUST, f"{LINEAR_ONLY} Correlations of opposite sign can cancel.")
CENTRED = "$c$ is the series less its mean, and $P_j(x) = \\sum_t x_t x_{t-j}$."
