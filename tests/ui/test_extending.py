"""A test and a model, added as docs/extending.md says with the code that it prints."""

import re
import sys
from textwrap import dedent
from types import ModuleType

import numpy as np
import pytest
from visiting import APP, DRAWS, agrees, change, noise, visit, widget, words

import mdh_core as mdh
from mdh_core.inference.catalogue import TESTS
from mdh_core.models import FAMILIES, presets
from mdh_core.report.methods import describe
from mdh_core.studies.settings import Settings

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
    monkeypatch.setitem(TESTS, module.SIGN.name, module.SIGN)
    monkeypatch.setattr(mdh, "sign_test", module.sign_test, raising=False)
    return module.SIGN


@pytest.fixture
def seasonal(monkeypatch):
    kind = written("A model", "mdh_core.models.seasonal", monkeypatch).Seasonal
    monkeypatch.setitem(FAMILIES, kind.family, kind)
    monkeypatch.setattr(mdh, "Seasonal", kind, raising=False)
    return kind


def quarterly():
    return noise().add(np.tile([2, 0, -2, 0], 40), axis=0)


def test_a_new_test_runs_from_the_first_page(sign):
    y = noise()
    app = change(change(visit(y), "Model", "Auto"), "Test", "Sign test")
    assert agrees(app, mdh.sign_test(y, model="ar(1)", draws=DRAWS))
    assert "after rises and after falls" in words(app.sidebar)
    assert sign.formula in describe(sign)


def test_a_new_model_runs_from_the_first_page(seasonal):
    y = quarterly()
    app = change(change(visit(y), "Model", "Seasonal"), "Period", 4)
    assert agrees(app, mdh.verdict(y, model=seasonal(4), wide=True, draws=DRAWS))
    assert "4 seasonal means" in words(app.main)
    app.session_state["settings-to-restore"] = Settings("mddm_test", "seasonal(period=8)", {"draws": DRAWS})
    assert agrees(app.run(), mdh.mddm_test(y, model=seasonal(8), draws=DRAWS))
    assert widget(app, "Period").value == 8
    assert "The period must be" in words(change(app, "Period", 1).main)


def test_a_new_model_is_taken_by_every_test_that_takes_any_model(seasonal):
    y, model = quarterly(), seasonal(4)
    assert mdh.parse_model(model.spelling) == model and "seasonal" in presets()
    general = [name for name, entry in TESTS.items() if not entry.scope.models]
    assert [name for name, entry in TESTS.items() if not entry.unavailable(y, model)] == general
    row = mdh.compare(y, models=[model], tests=general, draws=19).pvalues.iloc[0]
    assert row.tolist() == [TESTS[name].function(y, model=model, draws=19).pvalue for name in general]
    assert "one column" in TESTS["mddm_test"].unavailable(noise(columns=("y", "x")), model)


def test_a_model_that_is_not_listed_still_works_in_the_library(monkeypatch):
    model = written("A model", "mdh_core.models.seasonal", monkeypatch).Seasonal(4)
    table = mdh.compare(quarterly(), models=["constant", model], tests=["mddm_test"], draws=DRAWS).pvalues
    assert table.iloc[0, 0] <= 0.05 < table.iloc[1, 0]
