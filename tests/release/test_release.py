"""Programs, links and saved files of each release keep working, and give the same numbers.

Every file beside this one was written by the release whose commit it names. Never write one again.
"""

import json
from importlib.metadata import version
from pathlib import Path
from urllib.parse import parse_qs

import promises
import pytest

import mdh_core as mdh
from mdh_core.report import links, saved
from mdh_core.studies.kinds import KINDS

HERE = Path(__file__).parent
RELEASES = ("a0bb3a1", "748c6f9")


def pinned(name):
    return json.loads((HERE / f"{name}.json").read_text())


def of_each_release(cases):
    return [
        pytest.param(name, then, id=f"{release}-{name}")
        for release in RELEASES
        for name, then in cases(release).items()
    ]


@pytest.mark.parametrize(("name", "then"), of_each_release(lambda release: pinned(release)["names"]))
def test_a_public_name_keeps_its_parameters(name, then):
    now = promises.parameters(name)
    assert name in mdh.__all__
    assert now["positional"][: len(then["positional"])] == then["positional"]
    assert set(then["named"]) <= set(now["named"])


@pytest.mark.parametrize(("name", "then"), pinned("748c6f9-attributes").items())
def test_a_public_class_keeps_its_documented_attributes(name, then):
    cls = getattr(mdh, name)
    assert set(then) <= {*dir(cls), *getattr(cls, "__dataclass_fields__", ())}


@pytest.mark.parametrize("release", RELEASES)
def test_every_command_keeps_its_flags(release):
    then, now = pinned(release)["flags"], promises.flags()
    assert not [(name, flag) for name in then for flag in then[name] if flag not in now[name]]


@pytest.mark.parametrize(("name", "then"), of_each_release(lambda release: pinned(release)["numbers"]))
def test_a_seeded_call_keeps_its_numbers(name, then):
    if name == "describe" and version("arch").startswith("7."):
        pytest.skip("KPSS p-values come from a table in arch, and the pins were made with a later one")
    # An optimiser's last digits depend on the processor and on the version of SciPy.
    searched = any(family in name for family in ("arma(", "arch(", "gjr(", "as published"))
    assert promises.numbers(name) == pytest.approx(then, rel=1e-4 if searched else 1e-7, nan_ok=True)


def holds(now, then):
    """Whether `now` has all that `then` has. Later versions may add options."""
    if isinstance(then, dict):
        return all(name in now and holds(now[name], value) for name, value in then.items())
    return now == then


@pytest.mark.parametrize(("name", "then"), of_each_release(lambda release: pinned(f"{release}-links")))
def test_a_link_keeps_its_meaning(name, then):
    analysis = links.analysis_of(parse_qs(then["query"]), KINDS[then["steps"]["kind"]])
    assert holds(vars(analysis.source) | {"files": list(analysis.source.files)}, then["source"])
    assert holds(saved.steps(analysis), then["steps"])


@pytest.mark.parametrize("path", sorted((HERE / "748c6f9-saved").iterdir()), ids=lambda path: path.name)
def test_a_saved_analysis_opens_whole_and_gives_its_numbers(path):
    file, then = saved.load(path.read_bytes()), json.loads(path.read_text())
    steps = {part: then[part] for part in ("kind", "study", "preparation", "settings") if part in then}
    assert holds(saved.steps(file.analysis), steps)
    assert file.agrees_with(file.analysis.findings(file.analysis.run()).table)
