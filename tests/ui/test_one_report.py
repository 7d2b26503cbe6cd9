"""The page, the command and a reopened file write one report, whose plots are those on the page."""

import html
import json
import re
from pathlib import Path

import plotly.io
import pytest
from streamlit.testing.v1 import AppTest
from visiting import APP

import mdh_core as mdh
from mdh_ui.cli import main
from mdh_ui.takeaway import downloads

OPTIONS = {
    "test": "verdict",
    "model": "ar(1)",
    "lags": "30",
    "kernel": "parzen",
    "bandwidth": "20",
    "draws": "39",
}


def test_the_sunspots_get_one_report(tmp_path, monkeypatch):
    makers = {}
    monkeypatch.setattr(
        downloads.st, "download_button", lambda label, make, *_, **__: makers.update({label: make})
    )
    monkeypatch.chdir(tmp_path)
    page = AppTest.from_file(str(APP), default_timeout=300)
    page.query_params.update(OPTIONS | {"data": "sunspots"})
    page.session_state["tab"] = "Take it away"
    page.run()
    from_page = makers["Report"]()
    Path("a.mdh.json").write_text(makers["Saved analysis"]())

    flags = [part for name, value in OPTIONS.items() for part in (f"--{name}", value)]
    assert main(["test", "example:sunspots", *flags, "--report", "command.html"]) == 0
    assert main(["rerun", "a.mdh.json", "--report", "reopened.html"]) == 0
    for name in ("command.html", "reopened.html"):
        assert Path(name).read_text("utf-8").splitlines() == from_page.splitlines()

    in_report = [json.loads(html.unescape(text)) for text in re.findall('data-figure="(.*?)"', from_page)]
    on_page = [json.loads(chart.proto.spec) for chart in page.get("plotly_chart")]
    assert len(in_report) == 9
    assert [figure["data"] for figure in on_page] == [figure["data"] for figure in in_report]

    y = mdh.load_example("sunspots").frame["Sunspots"]
    modulus = mdh.spectral_modulus(y, model="ar(1)", kernel="parzen", bandwidth=20, draws=39)
    assert modulus.values.max() == pytest.approx(0.455, abs=5e-4)
    assert json.loads(plotly.io.to_json(modulus.panel().figure))["data"] in [one["data"] for one in in_report]
