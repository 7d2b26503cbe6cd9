"""A logarithmic axis of p-values, with a tick at the significance level."""

import math

import numpy as np


def pvalue_axis(pvalues: np.ndarray, alpha: float) -> dict[str, object]:
    least = min(np.nanmin(pvalues, initial=1, where=pvalues > 0), alpha / 5)
    decades = math.ceil(-math.log10(least))
    ticks = [10.0**-power for power in range(0, decades + 1, -(-decades // 6))]
    ticks = [alpha, *(tick for tick in ticks if abs(math.log10(tick / alpha)) > 0.09 * decades + 0.05)]
    return {
        "type": "log",
        "range": [math.log10(least) - 0.2, 0.15],
        "tickvals": ticks,
        "ticktext": [f"{tick:g}" for tick in ticks],
    }
