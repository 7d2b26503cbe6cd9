import numpy as np
from series import noise

import mdh_core as mdh
from mdh_core.reuse import reusable, reusing


def test_a_step_is_kept_only_while_reusing():
    y = noise(50)
    with reusing():
        fit = mdh.AR(1).fit(y)
        assert mdh.AR(1).fit(y) is fit
        assert mdh.AR(2).fit(y) is not fit and mdh.AR(1).fit(y, split=True) is not fit
    assert mdh.AR(1).fit(y) is not fit


def test_a_new_array_is_never_taken_for_one_that_has_gone():
    total = reusable(lambda values: values.sum())
    with reusing():
        assert [total(np.full(3, number)) for number in range(50)] == list(range(0, 150, 3))


def test_tests_with_other_settings_keep_their_own_draws():
    y, settings = noise(80), [{}, {"leverage": False}, {"standardize": False}, {"multiplier": "normal"}]

    def draws():
        tests = (mdh.adcv_test, mdh.mddm_test, mdh.spectral_test, mdh.hong_lee_test)
        return [test(y, model=mdh.AR(1), draws=9, seed=0, **own).draws for test in tests for own in settings]

    with reusing():
        shared = draws()
    np.testing.assert_array_equal(shared, draws())
