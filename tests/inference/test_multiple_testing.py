import numpy as np
import pytest

from mdh_core.inference.asymptotics import newey_west
from mdh_core.inference.multiple_testing import draws_needed, most_ties, passes, too_few_draws


@pytest.mark.parametrize(
    ("alpha", "tests", "ties"), [(0.05, 1, 1), (0.05, 50, 1), (0.01, 7, 17), (0.03, 1, 5)]
)
def test_the_draws_needed_are_the_fewest_that_can_reject(alpha, tests, ties):
    needed = draws_needed(alpha, tests, ties)
    floors = tests * ties / np.array([needed + 1, needed])
    assert passes(floors, alpha).tolist() == [True, False]
    assert too_few_draws(needed - 1, alpha, tests, ties) and not too_few_draws(needed, alpha, tests, ties)
    assert 0 <= draws_needed(alpha, tests, ties, step=1_000) - needed < 1_000


def test_a_penalised_member_can_be_tied_by_the_first_few_draws_of_the_others():
    assert (most_ties([1] * 5), most_ties([1] * 5 + [3] * 2)) == (5, 17)


@pytest.mark.parametrize("lags", [0, 1, 7])
def test_newey_west_weighs_products_as_bartlett_does(lags):
    terms = np.random.default_rng(0).standard_normal(40)
    weights = np.maximum(1 - np.abs(np.subtract.outer(range(40), range(40))) / (lags + 1), 0)
    assert newey_west(terms, lags) == pytest.approx(terms @ weights @ terms)
