import re
from pathlib import Path

import pytest

from mdh_core.inference.catalogue import REFERENCES, TESTS
from mdh_core.models import FAMILIES, parse_model
from mdh_core.report import methods

MANUAL = Path(__file__).parents[2] / "docs" / "methods.md"


def test_the_manual_is_current():
    assert MANUAL.read_text(encoding="utf-8") == methods.manual(), (
        "Run: python -m mdh_core.report.methods > docs/methods.md"
    )


@pytest.mark.parametrize("name", methods.TOPICS)
def test_maths_is_closed_and_tables_are_square(name):
    text = methods.topic(name)
    for paragraph in text.split("\n\n"):
        assert paragraph.count("$") % 2 == 0, paragraph
        assert paragraph.count("{") == paragraph.count("}"), paragraph
        if paragraph.startswith("|"):
            assert len({row.count("|") for row in paragraph.splitlines()}) == 1, paragraph


def test_every_model_spelling_in_the_text_can_be_read():
    spellings = re.findall(r"`([^`]+)`", methods.topic("models").split("###")[0])
    kinds = {type(parse_model(spelling)) for spelling in spellings if spelling != "+"}
    assert kinds >= set(FAMILIES.values())


def test_every_test_is_in_the_overview():
    assert all(f"| {entry.short} |" in methods.topic("choosing") for entry in TESTS.values())


def test_the_bibliography_is_plain_bibtex():
    text = methods.bibliography()
    assert text.isascii()
    assert re.findall(r"^@\w+\{(\w+),", text, re.MULTILINE) == list(REFERENCES)
    assert not re.search(r"(?<!\\)&", text)
