"""What a page saves, a fresh visitor reopens on that page, and is told that the results match."""

from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from mdh_core.report import saved
from mdh_ui.takeaway import downloads

PAGES = Path(__file__).parents[2] / "pages"


@pytest.mark.parametrize(
    ("script", "link"),
    [
        ("1_Compare_models.py", {"models": ["ar(2)", "ar(9)"]}),
        ("1_Compare_models.py", {"models": "ar(2)", "max_m": "2"}),
        ("2_Over_time.py", {"window": "150", "step": "150", "model": "constant"}),
        ("5_Size_and_power.py", {"test": "portmanteau", "model": "constant", "replications": "20"}),
    ],
)
def test_a_saved_study_matches_when_reopened(script, link, monkeypatch):
    offered = []
    with monkeypatch.context() as spying:
        spying.setattr(downloads, "compare_with_saved", lambda *pair: offered.append(pair))
        author = AppTest.from_file(PAGES / script, default_timeout=120)
        author.query_params.update(link | {"draws": "39", "data": "sunspots"})
        author.run()
    content = saved.dump(*offered[-1]).encode()

    reader = AppTest.from_file(PAGES / script, default_timeout=120)
    reader.query_params.update(data="saved")
    reader.run().sidebar.get("file_uploader")[0].set_value(("a.mdh.json", content, "application/json")).run()
    assert not reader.error
    assert [caption.value for caption in reader.caption if "match the saved ones" in caption.value]
