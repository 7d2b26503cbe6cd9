"""Following the advice keeps what passed, repeats nothing, and ends."""

from dataclasses import dataclass

import numpy as np
import pytest
from series import durations, garch, noise

import mdh_core as mdh
from mdh_core.data.examples import EXAMPLES, load_example
from mdh_core.data.prepare import prepare


def follow(y, model, **options):
    """The models tried, and the last advice."""
    tried = []
    while model is not None:
        assert model not in tried
        tried.append(model)
        assert len(tried) <= 6
        found = mdh.diagnose(y, model=model, draws=39, **options)
        model = found.next_model
    return tried, found.advice


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_advice_ends_from_every_example(name):
    example = EXAMPLES[name]
    y = prepare(load_example(name).frame, example.recipe).frame.iloc[-1_000:]
    assert follow(y, example.model)[1].endswith(".")
    assert "on offer" in follow(y, example.model, rejected=True)[1]


def test_the_advice_does_not_give_up_while_more_lags_would_do():
    y = prepare(load_example("macro").frame, EXAMPLES["macro"].recipe).frame
    assert mdh.verdict(y, wide=True, model="arma(1,1)").rejected
    larger = mdh.diagnose(y, model="arma(1,1)", rejected=True).next_model
    assert larger == "arma(3,1)"
    assert not mdh.verdict(y, wide=True, model=larger).rejected


@pytest.mark.parametrize(
    "model", ["zero", "ar(bic)", "arma(1,1)", "arch(1)", "gjr(1,1)", "tar(0,0,delay=3)", "tar(1,1,1)", "mem"]
)
def test_the_advice_ends_even_if_every_model_is_rejected(model):
    assert "on offer" in follow(durations(400), model, rejected=True)[1]


@pytest.mark.parametrize("rows", [12, 25, 60])
@pytest.mark.parametrize("target", ["mean", "variance"])
def test_the_advice_ends_on_short_and_coarse_series(rows, target):
    for y in (noise(rows, ties=True), np.arange(rows) % 5 == 0, np.sqrt(np.arange(rows))):
        assert follow(y, "constant", rejected=True, target=target)[1]


@pytest.mark.parametrize(
    ("model", "offered"),
    [
        ("ar(1)", "garch(1,1,ar=1)"),
        ("ar(1,intercept=false)", "garch(1,1,ar=1,intercept=false)"),
        ("gjr(1,1)", "gjr(1,1,ar=1)"),
        ("arma(1,1)", None),
    ],
)
def test_what_passed_is_kept(model, offered):
    assert mdh.diagnose(garch(1_500, phi=0.4), model=model, draws=199, alpha=0.01).next_model == offered


def test_regressors_are_not_given_up_for_garch():
    model = mdh.AR(1, regressors=noise(1_500))
    found = mdh.diagnose(garch(1_500, phi=0.4), model=model, draws=199, alpha=0.01)
    assert (found.kind, found.next_model) == ("volatility", None)


def test_the_variance_grows_only_by_terms_that_the_data_need():
    options = {"target": "variance", "rejected": True}
    assert follow(garch(3_000, gamma=0.25), "constant", **options)[0] == [
        "constant",
        "garch(1,1)",
        "gjr(1,1)",
    ]
    on_bound = np.random.default_rng(0).standard_normal(600) * np.tile([2, 0.5], 300)
    tried, advice = follow(on_bound, "arch(1)", **options)
    assert tried == ["arch(1)"]
    assert "estimated at zero" in advice


def test_a_model_of_the_users_own_gets_general_advice():
    @dataclass(frozen=True)
    class Mine(mdh.AR):
        pass

    found = mdh.diagnose(garch(500, phi=0.5), model=Mine(0), draws=99)
    assert found.next_model is None
    assert "Keep what it has" in found.advice
