"""`help()` on every public name: its parameters, and an example that runs."""

import doctest
import inspect
import re

import pytest

import mdh_core as mdh

PUBLIC = {name: getattr(mdh, name) for name in mdh.__all__ if name != "__version__"} | {"fit": mdh.Model.fit}
FUNCTIONS = {
    name: thing
    for name, thing in PUBLIC.items()
    if inspect.isfunction(thing) or (inspect.isclass(thing) and mdh.Model in thing.__bases__)
}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert attempted
    assert not failed


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_parameter_is_described(name):
    headings = re.findall(r"^([\w*, ]+?)(?: : .*)?\n    \S", inspect.getdoc(FUNCTIONS[name]), re.MULTILINE)
    described = {word.strip("* ") for heading in headings for word in heading.split(",")}
    assert set(inspect.signature(FUNCTIONS[name]).parameters) - {"self"} <= described


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_type_that_is_returned_is_exported(name):
    returned = re.findall(r"^Returns\n-+\n([A-Z]\w+)$", inspect.getdoc(FUNCTIONS[name]), re.MULTILINE)
    assert set(returned) <= {*PUBLIC, "Series", "DataFrame"}


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name.endswith("_test") or name == "verdict"])
def test_a_test_shows_the_shared_options_and_its_references(name):
    signature = inspect.signature(FUNCTIONS[name])
    assert {"model", "draws", "seed", "alpha"} <= set(signature.parameters)
    assert len(str(signature)) < 400
    assert re.search(r"References\n-+\n.*\d{4}", inspect.getdoc(FUNCTIONS[name]))
