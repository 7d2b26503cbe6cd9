"""The checks on a reading must leave ordinary series alone."""

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from mdh_core.data.read import read_table


def prices(rng, rows):
    start, spread = 10 ** rng.uniform(1.5, 9.5), 10 ** rng.uniform(-2.5, -1.3)
    path = start * np.exp(np.cumsum(spread * rng.standard_t(4, rows)))
    return path.round(rng.choice([0, 2, 4]) if path.min() > 200 else 2)


def rising_index(rng, rows):
    growth = rng.uniform(0.001, 0.02)
    return (10 ** rng.uniform(2, 9.5) * np.exp(np.cumsum(rng.normal(growth, growth / 4, rows)))).round(2)


def returns(rng, rows):
    values = rng.standard_t(3, rows).round(rng.choice([1, 2, 4])) * (rng.random(rows) > rng.choice([0, 0.3]))
    return values / rng.choice([1, 100])


def rates(rng, rows):
    path = rng.uniform(0, 6) + np.cumsum(rng.normal(0, rng.choice([0.02, 0.1]), rows))
    return np.maximum(path, rng.choice([0, -np.inf])).round(2)


def policy_rates(rng, rows):
    moves = rng.choice([-0.5, -0.25, 0, 0.25], rows, p=[0.03, 0.07, 0.75, 0.15])
    return np.maximum(0.25 * rng.integers(0, 20) + np.cumsum(moves), 0)


def counts(rng, rows):
    season = 1 + rng.choice([0, 0.8]) * np.sin(np.arange(rows) * np.pi / 6)
    return rng.poisson(10 ** rng.uniform(-0.5, 3) * season)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    kind=st.sampled_from([prices, rising_index, returns, rates, policy_rates, counts]),
    seed=st.integers(0, 2**32),
    rows=st.integers(20, 400),
    frequency=st.sampled_from([None, "h", "D", "B", "W", "MS"]),
    has_neighbour=st.booleans(),
)
def test_the_series_comes_through_whole_with_no_warning(kind, seed, rows, frequency, has_neighbour):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame({"a": kind(rng, rows)})
    if has_neighbour and frame["a"].nunique() > 1:
        frame["b"] = rng.normal(size=rows).round(3)
    if frequency:
        frame.index = pd.date_range("1990-01-01", periods=rows, freq=frequency, name="Date")
    table = read_table(frame.to_csv(index=bool(frequency)).encode())
    assert (table.default_column, table.warnings) == ("a", ())
    np.testing.assert_allclose(table.frame["a"], frame["a"], rtol=1e-12)
    assert list(table.frame.index) == list(frame.index)
