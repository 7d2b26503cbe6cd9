"""The catalogue describes the tests from outside, so these checks hold it to what they really do."""

import inspect
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mdh_core as mdh
from mdh_core.inference.catalogue import SHARED_OPTIONS, TESTS, find_test
from mdh_core.inference.limits import MATRIX_ROWS, QUADRATIC_ROWS
from mdh_core.models import parse_model
from mdh_core.studies.processes import simulate

each_test = pytest.mark.parametrize("entry", TESTS.values(), ids=TESTS)

DATA = {
    "signed": simulate("ar_arch", n=120, phi=0.1, omega=2.0),
    "positive": simulate("durations", n=120),
    "pair": simulate("var_pair", n=120),
}
MODELS = (None, "constant", "zero", "ar(0)", "ar(1)", "arma(1,1)", "garch(1,1)", "tar(1,1)", "mem")
OTHER_VALUES = {
    "draws": 299,
    "multiplier": "normal",
    "memory": 2,
    "seed": 1,
    "standardize": False,
    "leverage": False,
}


def usual_data(entry):
    return DATA["positive" if entry.name == "mem_test" else "signed"]


def accepts(entry, y, **options):
    try:
        entry.function(y, draws=19, **options)
    except mdh.InputError:
        return False
    return True


@cache
def fitted(data, spelling):
    """Fit once for all tests. A model that does not suit the data is left for the test to refuse."""
    try:
        return parse_model(spelling).fit(DATA[data])
    except mdh.InputError:
        return parse_model(spelling)


def test_every_public_test_is_listed_with_the_check_first():
    assert set(TESTS) == {name for name in mdh.__all__ if name.endswith("_test")} | {"check", "verdict"}
    assert next(iter(TESTS)) == "check"
    assert all(entry.function is getattr(mdh, name) for name, entry in TESTS.items())


@each_test
def test_options_and_defaults_match_the_signature(entry):
    shared = {option.name for option in SHARED_OPTIONS} | {"model", "progress"}
    own = {
        name: parameter.default
        for name, parameter in inspect.signature(entry.function).parameters.items()
        if parameter.kind is parameter.KEYWORD_ONLY and name not in shared
    }
    assert entry.defaults == own


@each_test
def test_spelling_out_every_default_changes_nothing(entry):
    defaults = entry.defaults | {option.name: option.default for option in SHARED_OPTIONS}
    plain, spelt = entry.function(usual_data(entry)), entry.function(usual_data(entry), **defaults)
    assert (plain.statistic, plain.pvalue, plain.settings) == (spelt.statistic, spelt.pvalue, spelt.settings)
    assert (len(plain.draws) > 0) == entry.uses_draws


@each_test
def test_the_shared_options_on_offer_are_those_that_matter(entry):
    def outcome(**options):
        result = entry.function(usual_data(entry), **{"draws": 199, "multiplier": "dependent"} | options)
        return np.append(result.draws, result.statistic)

    usual = outcome()
    changed = {name: outcome(**{name: value}) for name, value in OTHER_VALUES.items()}
    matter = {
        name for name, new in changed.items() if new.shape != usual.shape or not np.allclose(new, usual)
    }
    assert matter == set(entry.shared)


@each_test
def test_every_choice_runs(entry):
    for option in entry.options:
        for choice in option.choices:
            assert 0 < entry.function(usual_data(entry), draws=19, **{option.name: choice}).pvalue <= 1


@each_test
@pytest.mark.parametrize("target", ["mean", "variance"])
def test_unavailable_is_none_exactly_when_the_function_accepts(entry, target):
    for data, y in DATA.items():
        for spelling in MODELS:
            if (entry.name, spelling) == ("mem_test", "constant"):
                continue  # the function reads the default model as its own; a page must name it
            model = {} if spelling is None else {"model": fitted(data, spelling)}
            reason = entry.unavailable(y, spelling, target)
            assert (reason is None) == accepts(entry, y, target=target, **model), (data, spelling, reason)
            assert entry.unavailable(y, model.get("model"), target) == reason


@pytest.mark.parametrize(
    ("name", "limit", "columns", "options"),
    [
        ("hamilton_test", QUADRATIC_ROWS, 1, {}),
        ("spectral_test", MATRIX_ROWS, 1, {"weight": "indicator", "exog": np.arange(MATRIX_ROWS + 1.0) % 7}),
        ("mddm_test", QUADRATIC_ROWS, 1, {"form": "joint"}),
        ("mddm_test", QUADRATIC_ROWS, 2, {}),
        ("verdict", QUADRATIC_ROWS, 2, {}),
        ("dominguez_lobato_test", QUADRATIC_ROWS, 1, {"lags": 2}),
    ],
)
def test_row_limits_agree(name, limit, columns, options):
    y = np.random.default_rng(0).standard_normal((limit + 1, columns))
    assert TESTS[name].unavailable(y[:-1], options=options) is None
    assert f"{limit:,}" in TESTS[name].unavailable(y, options=options)
    assert not accepts(TESTS[name], y, **options)


def test_a_split_sample_is_on_offer_exactly_where_it_works():
    entry, y = TESTS["spectral_test"], DATA["positive"]
    for model in MODELS:
        offered = entry.unavailable(y, model, options={"split": True}) is None
        assert offered == accepts(entry, y, model=model, split=True), model


@pytest.mark.parametrize("entry", [e for e in TESTS.values() if e.paper], ids=lambda e: e.name)
def test_the_paper_settings_run_and_are_on_offer(entry):
    assert set(entry.paper) <= {option.name for option in (*entry.options, *entry.shared_options)}
    assert 0 < entry.function(usual_data(entry), **entry.paper).pvalue <= 1


@each_test
def test_more_rows_are_expected_to_take_longer(entry):
    assert 0 < entry.seconds(100) < entry.seconds(5_000) < 60


@each_test
def test_options_survive_being_written_as_text(entry):
    for option in (*entry.options, *SHARED_OPTIONS):
        for value in (option.default, *option.choices):
            assert option.parse(option.format(value)) == value


@settings(derandomize=True, max_examples=50)
@given(st.integers(1, 500) | st.lists(st.integers(1, 500), min_size=1).map(tuple))
def test_a_last_lag_and_a_list_of_lags_stay_apart(lags):
    option = TESTS["mddm_test"].option("lags")
    assert option.parse(option.format(lags)) == lags


@pytest.mark.parametrize(
    ("name", "text"),
    [("lags", "1.5"), ("lags", ""), ("bandwidth", "nan"), ("kernel", "x"), ("leverage", "2")],
)
def test_unreadable_text_names_the_option(name, text):
    option = TESTS["verdict"].option(name)
    with pytest.raises(mdh.InputError, match=f"^{option.label} must be"):
        option.parse(text)


def test_a_test_is_found_with_or_without_its_ending():
    assert find_test("Hong-Lee") is find_test("hong_lee_test")
    with pytest.raises(mdh.InputError, match="mddm_test"):
        find_test("nonsense")
