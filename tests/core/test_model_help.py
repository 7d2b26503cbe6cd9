import doctest
import inspect

import pytest

import mdh_core as mdh
from mdh_core.models import FAMILIES, presets


@pytest.mark.parametrize("thing", [*FAMILIES.values(), mdh.Model, mdh.Model.fit, mdh.Fit, mdh.parse_model])
def test_the_example_in_help_runs(thing):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(thing), {}, thing.__name__, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


@pytest.mark.parametrize("kind", FAMILIES.values())
def test_help_names_every_parameter(kind):
    assert all(f"\n{name} : " in inspect.getdoc(kind) for name in inspect.signature(kind).parameters)


def test_no_two_models_share_a_name_in_words():
    more = ["ar(1,intercept=false)", "garch(1,1,intercept=false)", "garch(1,1,ar=1,intercept=false)"]
    more += ["tar(1,1,delay=2)", "tar(1,1,thresholds=[0])", "mem(sqrt)", "mem(weights=[1,2])"]
    names = [mdh.parse_model(spelling).in_words() for spelling in [*presets(), *more]]
    assert len(set(names)) == len(names)
