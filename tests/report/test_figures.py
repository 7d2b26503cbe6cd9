import json

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as some
from visiting import DRAWS, noise

import mdh_core as mdh
from mdh_core.figures import series_figure, series_panel, thin
from mdh_core.figures.theme import ORANGE
from mdh_core.studies import wording


@settings(derandomize=True, deadline=None, max_examples=40)
@given(rows=some.integers(1, 3000), most=some.integers(4, 200), seed=some.integers(0, 99))
def test_thinning_keeps_the_ends_and_the_extremes_in_order(rows, most, seed):
    series = pd.Series(np.random.default_rng(seed).standard_t(2, rows))
    kept = thin(series, most)
    assert len(kept) <= most
    assert {0, rows - 1, series.idxmin(), series.idxmax()} <= set(kept.index)
    assert kept.index.is_monotonic_increasing
    assert kept.equals(series[kept.index])


def test_a_million_points_draw_as_a_few_thousand_with_every_spike():
    series = pd.Series(0.0, pd.date_range("2020-01-01", periods=1_000_000, freq="min"))
    spikes = np.arange(1.0, 1001.0) * (-1) ** np.arange(1000)
    series.iloc[7::1000] = spikes
    figure = series_figure(series)
    assert set(spikes) <= set(figure.data[0].y)
    assert len(figure.to_json()) < 200_000


def test_names_stay_text_in_labels_and_hovers():
    y = noise(columns=("<a href='x'>a</a>", "$b$ %{y}"))
    for figure in (
        series_figure(y),
        mdh.amdcf(y, draws=DRAWS).plot(),
        mdh.diagnose(y, draws=DRAWS).plot(),
    ):
        texts = [trace.name for trace in figure.data]
        texts += [axis.title.text for axis in (*figure.select_xaxes(), *figure.select_yaxes())]
        assert not set("<$%") & set("".join(filter(None, texts)))


@pytest.mark.parametrize(
    "test", [mdh.verdict, mdh.mddm_test, mdh.hong_lee_test, mdh.auto_variance_ratio_test]
)
def test_the_orange_draws_are_those_that_make_the_pvalue(test):
    result = test(noise(), draws=DRAWS)
    extreme, others = (np.asarray(bars.y) for bars in result.plot().data)
    assert (extreme.sum() + 1) / (DRAWS + 1) == pytest.approx(result.pvalue)
    assert extreme.sum() + others.sum() == DRAWS
    assert np.count_nonzero(extreme * others) <= 2  # only a bin at the statistic holds both


def test_only_bars_beyond_the_joint_band_are_orange():
    y = noise(300).y
    profile = mdh.acf(y - 0.8 * y.shift(3, fill_value=0), draws=DRAWS)
    bars = next(trace for trace in profile.plot().data if trace.type == "bar")
    orange = [colour == ORANGE for colour in bars.marker.color]
    assert orange[2]
    assert orange == (abs(profile.values) > profile.joint_band).tolist()


def test_the_meaning_respects_the_floor_and_claims_no_proof():
    y = noise(300).y
    assert "once in 100 tries, or less" in wording.meaning(mdh.mddm_test(y.cumsum(), draws=DRAWS))
    assert "no proof" in wording.meaning(mdh.mddm_test(y, draws=DRAWS))


def test_the_unchecked_figures_pass_plotlys_check():
    y = noise()
    makers = (mdh.amdcf, mdh.acf, mdh.spectral_modulus)
    dated = noise(columns=("a", "b")).set_axis(pd.date_range("2020-01-01", periods=len(y)))
    for drawn in (series_panel(y), series_panel(dated), *(make(y, draws=DRAWS).panel() for make in makers)):
        sent = json.loads(drawn.figure.to_json())
        assert json.loads(go.Figure(drawn.figure).to_json()) == sent
    with pytest.raises(ValueError, match="Invalid"):
        mdh.amdcf(y, draws=DRAWS).plot().update_traces(marker_color="no colour")
