"""A test, a target and a mean, added with the code that docs/extending.md prints, and used from the page."""

import re
import runpy
import sys
from textwrap import dedent
from types import ModuleType

import numpy as np
import pytest
from visiting import APP, DRAWS, agrees, answer, change, noise, visit, widget, words

import mdh_core as mdh
from mdh_core.hypothesis import TARGETS
from mdh_core.inference.catalogue import TESTS
from mdh_core.models import FAMILIES, presets
from mdh_core.report.methods import describe
from mdh_ui import cli

MANUAL = (APP.parent / "docs" / "extending.md").read_text(encoding="utf-8")


def written(section, name, monkeypatch):
    """The code in a section of the manual, as the module `name`."""
    text = MANUAL.partition(f"\n## {section}\n")[2].partition("\n## ")[0]
    module = ModuleType(name)
    monkeypatch.setitem(sys.modules, name, module)
    for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(dedent(block), vars(module))
    return module


@pytest.fixture
def sign(monkeypatch):
    module = written("A test", "mdh_core.inference.sign", monkeypatch)
    monkeypatch.setattr(mdh, "sign_test", module.sign_test, raising=False)
    yield TESTS["sign_test"]
    del TESTS["sign_test"]


@pytest.fixture
def large_move(monkeypatch):
    kind = written("A target", "large_move", monkeypatch).LargeMove
    monkeypatch.setitem(TARGETS, kind.name, kind)
    monkeypatch.setitem(TESTS["check"].option("target").labels, kind.name, kind.label)
    return kind


@pytest.fixture
def cycle(monkeypatch):
    kind = written("A mean", "mdh_core.models.cycle", monkeypatch).Cycle
    monkeypatch.setitem(FAMILIES, kind.family, kind)
    monkeypatch.setattr(mdh, "Cycle", kind, raising=False)
    return kind


def wavy():
    return noise().add(2 * np.sin(2 * np.pi * np.arange(160) / 7.5).round(5), axis=0)


def test_a_new_test_runs_from_the_first_page(sign):
    y = noise()
    app = change(change(visit(y), "Mean", "Auto"), "Test", "Sign test")
    assert agrees(app, mdh.sign_test(y, model="ar(1)", draws=DRAWS))
    assert "after rises and after falls" in words(app.sidebar)
    assert sign.formula in describe(sign)


def test_a_new_target_runs_from_the_first_page(large_move):
    y, app = noise(), visit(noise())
    change(change(app, TESTS["check"].option("target").label, "a large move"), "Test", "MDDM")
    assert agrees(app, mdh.mddm_test(y, target="large_move", draws=DRAWS))
    assert "chance of a large move" in answer(app)


def test_a_new_mean_runs_from_the_first_page_alone_and_joined(cycle):
    y = wavy()
    app = change(change(change(visit(y), "Mean", "A smooth cycle"), "Period", 7.5), "Test", "MDDM")
    assert agrees(app, mdh.mddm_test(y, model=cycle(7.5), draws=DRAWS))
    assert "a cycle of 7.5 rows" in words(app.main)
    change(change(change(app, "Mean", "Auto"), "Add a smooth cycle", True), "Variance", "GARCH")
    assert widget(app, "Period").value == 7.5
    assert agrees(app, mdh.mddm_test(y, model="cycle(7.5)+ar(1)+garch", draws=DRAWS))
    assert "The period must be" in words(change(app, "Period", 1.0).main)


def test_a_new_mean_is_tested_forecast_and_scripted_like_any_other(cycle, tmp_path):
    y, model = wavy(), cycle(7.5)
    assert mdh.parse_model(model.spelling) == model and "cycle" in presets()
    assert mdh.check(y, draws=DRAWS).rejected and not mdh.check(y, model=model, draws=DRAWS).rejected
    assert mdh.forecast_check(y, model, horizon=3).r2 > 0.5
    assert "x1 is sine" in model.fit(y).equation
    flags = [
        "--model",
        "cycle+ar(2)",
        "--test",
        "mddm",
        "--draws",
        "19",
        "--script",
        str(tmp_path / "again.py"),
    ]
    assert cli.main(["test", "example:sunspots", *flags]) == 0
    assert runpy.run_path(str(tmp_path / "again.py"), run_name="__main__")[
        "result"
    ].fit.model == cycle() + mdh.AR(2)
