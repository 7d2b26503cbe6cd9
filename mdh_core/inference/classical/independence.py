"""What the tests of independence share: their null, and the data on which they mislead."""

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.inference.result import Hypothesis

NOT_ONLY_THE_MEAN = (
    "This is a test of independence, which asks more than an unpredictable mean. "
    "Changing volatility alone can make it reject."
)
_FEWEST_NEIGHBOURS = 5


def independent(what: str) -> Hypothesis:
    return Hypothesis(
        f"The values of {what} are independent, with one distribution.",
        f"the values of {what} are not independent",
    )


def rare_value_warnings(values: Floats) -> tuple[str, ...]:
    """A large-sample law fails if the values that differ from the commonest are seldom side by side."""
    rows = len(values)
    rare = rows - int(np.unique(values, return_counts=True)[1].max())
    if rare * (rare - 1) / rows >= _FEWEST_NEIGHBOURS:
        return ()
    return (
        f"The test rests on {rare:,} of {rows:,} values, too few for its large-sample p-value, which can be "
        "too small. Wright's test shuffles the series instead, and is exact for independent values.",
    )
