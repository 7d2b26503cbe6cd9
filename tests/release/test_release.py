"""Programs written against release a0bb3a1 keep working, and give the same numbers."""

import json
from pathlib import Path
from urllib.parse import parse_qs

import promises
import pytest

import mdh_core as mdh
from mdh_core.report import links, saved
from mdh_core.studies.kinds import KINDS

RELEASED = json.loads(Path(__file__).with_name("a0bb3a1.json").read_text())
# For each kind, a link that the release wrote, and the steps that the release read from it.
LINKS = json.loads(Path(__file__).with_name("a0bb3a1-links.json").read_text())


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_public_name_keeps_its_parameters(name):
    then, now = RELEASED["names"][name], promises.parameters(name)
    assert name in mdh.__all__
    assert now["positional"][: len(then["positional"])] == then["positional"]
    assert set(then["named"]) <= set(now["named"])


def test_every_command_keeps_its_flags():
    now = promises.flags()
    assert not [
        (name, flag) for name, then in RELEASED["flags"].items() for flag in then if flag not in now[name]
    ]


@pytest.mark.parametrize("name", RELEASED["numbers"])
def test_a_seeded_call_keeps_its_numbers(name):
    assert promises.numbers(name) == pytest.approx(RELEASED["numbers"][name], rel=1e-7)


def holds(now, then):
    """Whether `now` has all that `then` has. Later versions may add options."""
    if isinstance(then, dict):
        return all(name in now and holds(now[name], value) for name, value in then.items())
    return now == then


@pytest.mark.parametrize("kind", LINKS)
def test_a_link_keeps_its_meaning(kind):
    analysis = links.analysis_of(parse_qs(LINKS[kind]["query"]), KINDS[kind])
    assert holds(vars(analysis.source), LINKS[kind]["source"])
    assert holds(saved.steps(analysis), LINKS[kind]["steps"])
