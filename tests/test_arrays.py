import numpy as np
import pytest
from scipy.signal import lfilter

from mdh_core.arrays import recursive_filter


@pytest.mark.parametrize("rows", [1, 2, 500])
@pytest.mark.parametrize("slope", [-0.99, 0.0, 0.6])
def test_the_recursive_filter_is_scipys_and_leaves_its_input_alone(rows, slope):
    columns = np.random.default_rng(rows).standard_normal((rows, 2))
    for shocks in (columns[:, 0], columns[:, 0].copy()):
        before = shocks.copy()
        np.testing.assert_allclose(
            recursive_filter(shocks, slope), lfilter([1], [1, -slope], before), atol=1e-12
        )
        np.testing.assert_array_equal(shocks, before)
