import json
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import pytest
from analyses import CASES, COMPARE, analysis, done, example, prices

import mdh_core as mdh
from mdh_core.data.source import Source
from mdh_core.data.table import Table, digest_of
from mdh_core.report import links, saved
from mdh_core.studies.rolling.analysis import RollingStudy
from mdh_core.studies.single.analysis import SingleTest

KEPT = Path(__file__).with_name("saved")
KEPT_KINDS = ("test", "compare", "rolling", "screen", "power", "sensitivity", "efficiency", "forecast")


def kept(kind):
    return (KEPT / f"version-1-{kind}.mdh.json").read_bytes()


def rerun(file):
    return file.analysis.findings(file.analysis.run()).table


@pytest.mark.parametrize("name", CASES)
def test_a_saved_analysis_reopens_to_the_same_result(name):
    made, outcome = done(name)
    text = saved.dump(made, outcome)
    file = saved.load(text.encode())

    assert saved.steps(file.analysis) == saved.steps(made)
    assert digest_of(file.analysis.frame) == digest_of(made.used_frame)
    assert "Unused" not in text
    table = rerun(file)
    pd.testing.assert_frame_equal(table, made.findings(outcome).table, check_exact=True, check_dtype=False)
    assert file.agrees_with(table)


@pytest.mark.parametrize("kind", KEPT_KINDS)
def test_version_1_files_open_for_ever(kind):
    """Never write these files again: a failure here means that users' files are broken too."""
    file = saved.load(kept(kind))
    assert file.analysis.kind == kind
    assert file.agrees_with(rerun(file))


def test_other_results_do_not_pass_for_the_saved_ones():
    file = saved.load(kept("test"))
    other = replace(file.analysis, settings=file.analysis.settings.with_options(seed=4))
    assert not file.agrees_with(rerun(replace(file, analysis=other)))


def test_gaps_infinities_and_old_dates_survive():
    frame = prices(index=pd.date_range("1670-01-01", periods=160, freq="YS", unit="s"))
    frame.iloc[:3, 0] = [np.inf, -np.inf, np.nan]
    made = analysis(frame=frame, test="portmanteau", steps={"start": "1680-01-01"})
    assert digest_of(saved.load(saved.dump(made, made.run()).encode()).analysis.frame) == digest_of(
        made.used_frame
    )


def test_it_reruns_on_new_data_over_all_their_dates():
    old = saved.load(saved.dump(*done("example")).encode()).analysis
    new = old.on_new_data(Source("file", "new.csv"), Table(prices(rows=300), "Close"))

    y = mdh.transform(prices(rows=300)["Close"], "log_return")
    alone = mdh.hong_lee_test(y, model="gjr(1,1,ar=1)", kernel="parzen", draws=39, seed=3)
    assert new.run().statistic == alone.statistic
    assert "no column 'Adj Close', so 'Close'" in new.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not a saved analysis"),
        (b"Date,Close\n2020-01-01,1\n", "not a saved analysis"),
        (b"\x80\x04\x95pickled", "not a saved analysis"),
        (b"[" * 100_000, "not a saved analysis"),
        (b"[" + b"[]," * 300_000 + b"[]]", "too large"),
        (b'{"format": "mdh-lab-analysis", "version": 2}', "newer MDH Lab, in format version 2"),
        (b'{"format": "mdh-lab-analysis", "version": "1"}', "no valid format version"),
        (lambda good: good[:-200], "cut short"),
        (lambda good: good.replace(b'"seed": 3', b'"seed": 4'), "checksum"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_or_newer_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(mdh.InputError, match=cause):
        saved.load(content(kept("test")) if callable(content) else content)


def places(node):
    for key in node if isinstance(node, dict) else range(min(len(node), 1)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


@pytest.mark.parametrize("kind", KEPT_KINDS)
def test_no_edit_of_any_field_gets_past_as_anything_but_an_input_error(kind):
    document = json.loads(kept(kind))
    del document["checksum"]
    refused = 0
    for node, key in list(places(document)):
        original = node[key]
        for junk in (None, True, -1, 10**400, float("nan"), "x", [], [[1]], {}, {"a": None}):
            node[key] = junk
            try:
                saved.load(json.dumps(document).encode())
            except mdh.InputError:
                refused += 1
        node[key] = original
    assert refused > 100


def test_what_would_be_too_large_to_open_is_not_written(monkeypatch):
    monkeypatch.setattr(saved, "MOST_VALUES", 100)
    with pytest.raises(mdh.InputError, match="holds up to"):
        saved.dump(*done("test"))


TICKERS = Source("yahoo", "^GSPC EURUSD=X", {"start": "2020-01-01", "interval": "1wk", "adjusted": False})
LINKED = [
    lambda: example(test="mddm", model="tar(1,1,thresholds=[0])", exog=["Volume"], options={"lags": [12]}),
    lambda: example(
        "rolling", study={"window": 100, "step": 7}, options={"leverage": False, "bandwidth": 2.5}
    ),
    lambda: example("sensitivity", study={"replications": 20}),
    lambda: example("compare", study=COMPARE),
    lambda: analysis("screen", ("Close ^GSPC", "S&P, a=b"), source=TICKERS, study={"adjust": "holm"}),
]


@pytest.mark.parametrize("make", LINKED)
def test_a_link_restores_everything_and_is_refused_wherever_it_is_cut(make):
    made = make()
    query = links.query_of(made)
    restored = links.analysis_of(parse_qs(query + "&utm_source=mail"), type(made))

    assert restored.source == made.source
    assert saved.steps(restored) == saved.steps(made)
    for end in range(len("columns=x"), len(query)):
        with pytest.raises(mdh.InputError, match="link is damaged"):
            links.analysis_of(parse_qs(query[:end]), type(made))


def test_a_short_link_starts_from_the_example():
    restored = links.analysis_of({"data": ["sunspots"], "lags": ["3"]}, SingleTest)
    assert (restored.recipe.columns, restored.settings.model) == (("Sunspots",), "ar(9)")
    assert restored.settings.options == {"lags": 3}


def test_private_data_get_no_link_and_a_foreign_query_is_no_link():
    assert links.query_of(analysis()) is None
    assert links.analysis_of({"embed": ["true"]}, SingleTest) is None


@pytest.mark.parametrize(
    "field",
    ["lags=many", "test=guess", "model=ar(", "transform=cube", "pilot=2", "window=-5", "seed=" + "9" * 30],
)
def test_a_bad_value_in_a_link_is_named(field):
    with pytest.raises(mdh.InputError, match=f"(?i)link is damaged.*{field.partition('=')[0].rstrip('s')}"):
        links.analysis_of(parse_qs(f"window=50&{field}&data=sp500"), RollingStudy)


@pytest.mark.parametrize(
    ("kind", "part", "name", "value", "cause"),
    [
        ("test", "data", "warnings", ["Beware."] * 10_001, "10,000 items"),
        ("test", "data", "notes", ["x" * 1_500_000] * 2, "2,000,000 characters"),
        ("test", "data", "columns", [{"name": "a", "values": []}] * 4_001, "4,000 columns"),
        ("test", "results", "columns", [{"name": "a", "values": []}] * 4_001, "4,000 columns"),
        ("compare", "study", "models", ["ar(1)"] * 201, "200 models"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_list_in_a_file_has_a_bound(kind, part, name, value, cause):
    document = json.loads(kept(kind))
    del document["checksum"]
    document[part][name] = value
    with pytest.raises(mdh.InputError, match=cause):
        saved.load(json.dumps(document).encode())
