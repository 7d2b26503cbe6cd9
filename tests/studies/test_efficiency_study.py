"""The efficiency study: its cells, its adjustment, its reasons, and what users take away."""

import io
import json
from urllib.parse import parse_qs

import docx
import joblib
import numpy as np
import pandas as pd
import pytest

import mdh_core as mdh
from mdh_core.data.source import Source
from mdh_core.inference.effects import first_autocorrelation
from mdh_core.report import links, saved
from mdh_core.report.report import Report
from mdh_core.report.script import script_of
from mdh_core.studies.efficiency.analysis import EfficiencyStudy
from mdh_ui.cli import main

BREAK = "2020-03-02"
DAYS = pd.bdate_range("2019-06-03", periods=400, name="Date")


def simulated(process, n=400, seed=1, **parameters):
    return np.asarray(mdh.simulate(process, n=n, seed=seed, **parameters)).ravel()


@pytest.fixture(scope="module")
def prices():
    steps = {"Calm": simulated("iid_normal"), "=Sticky": simulated("ar1", seed=2, phi=0.5)}
    frame = 100 * np.exp(pd.DataFrame(steps, DAYS).cumsum() / 100)
    frame.iloc[5::17, 0] = frame.iloc[9::23, 1] = np.nan
    return frame


@pytest.fixture(scope="module")
def study(prices):
    return mdh.efficiency_study(prices, breaks=[BREAK], seed=3)


def quick(frame, **keywords):
    return mdh.efficiency_study(frame, **{"tests": "portmanteau"} | keywords)


def test_each_row_is_the_single_test_on_returns_taken_before_the_split(prices, study):
    assert len(study.table) == 2 * 2 * 4
    for row in study.table.itertuples():
        returns = np.log(prices[row.series].dropna()).diff().dropna()
        y = returns[BREAK:] if row.period.startswith(BREAK) else returns[returns.index < BREAK]
        single = getattr(mdh, row.test)(y, seed=3, **({"wide": True} if row.test == "verdict" else {}))
        assert (row.nobs, row.pvalue) == (single.nobs, pytest.approx(single.pvalue))
        assert (row.statistic, row.start, row.end) == (pytest.approx(single.statistic), *y.index[[0, -1]])
    assert "log returns" in study.notes[0] and "=Sticky" in repr(study) and study.plot().data


def test_the_overview_is_adjusted_and_the_periods_are_compared(prices, study):
    from statsmodels.stats.multitest import multipletests

    verdicts = study.rows_of("verdict")
    assert study.overview.to_numpy().ravel() == pytest.approx(
        multipletests(verdicts["pvalue"], method="holm")[1]
    )
    assert verdicts["rejected"].equals(verdicts["adjusted_pvalue"] <= 0.05) and verdicts["rejected"][2:].all()
    returns = np.log(prices["Calm"].dropna()).diff().dropna()
    before, after = (first_autocorrelation(y.to_numpy()) for y in (returns[:"2020-03-01"], returns[BREAK:]))
    z = (after.estimate - before.estimate) / np.sqrt(before.std_error**2 + after.std_error**2)
    assert study.differences["z"][0] == pytest.approx(z)


def test_a_real_change_is_found():
    y = np.r_[simulated("ar1", phi=0.5), simulated("iid_normal", seed=2)]
    assert "There is evidence that the first autocorrelation" in quick(y, breaks=400).conclusion


def test_workers_change_nothing(prices, study):
    with joblib.parallel_config(backend="threading", n_jobs=2):
        pd.testing.assert_frame_equal(mdh.efficiency_study(prices, breaks=BREAK, seed=3).table, study.table)


def test_returns_compound_and_are_not_differenced_again():
    daily = pd.Series(simulated("iid_normal") / 50, DAYS, name="Fund")
    found = quick(daily, samplings=["daily", "weekly"])
    weekly = (1 + daily).resample("W").prod() - 1
    assert found.table["nobs"].tolist() == [400, 80] and "as given" in found.notes[0]
    assert found.table["statistic"][1] == pytest.approx(mdh.portmanteau_test(weekly).statistic)
    monthly = quick(
        daily.set_axis(pd.date_range("1980", periods=400, freq="MS")), samplings=["weekly", "monthly"]
    )
    assert "too far for a weekly" in monthly.table["note"][0]


def test_more_draws_are_made_only_where_they_decide():
    shocks = np.random.default_rng(1).standard_normal((262, 12))
    frame = pd.DataFrame(shocks[12:])
    frame[0] += 0.6 * shocks[:-12, 0]  # only the test of distant lags sees it
    frame.iloc[40:, 1:] = np.nan
    found = mdh.efficiency_study(frame, tests="verdict")
    first = found.table.iloc[0]
    assert first["rejected"] and first["draws"] == 4_999 and found.table["draws"][1:].eq(999).all()
    assert first["pvalue"] == mdh.verdict(frame[0], wide=True, draws=4_999).pvalue
    assert "Too few draws" in mdh.efficiency_study(frame, tests="verdict", draws=199).warnings[0]


def test_breaks_are_sorted_and_a_short_or_empty_cell_gives_its_reason(prices):
    frame = prices.assign(Late=prices["Calm"]["2020-09":], Empty=np.nan)[::-1].tz_localize("Asia/Tokyo")
    found = quick(frame, breaks=["2020-06-01", "2019-06-07", pd.Timestamp("2020-06-01")])
    assert [period[:10] for period in found.overview] == ["2019-06-03", "2019-06-07", "2020-06-01"]
    assert found.overview.notna().sum(axis=1).tolist() == [2, 2, 1, 0]
    assert found.table.loc[found.table["pvalue"].isna(), "note"].str.len().gt(20).all()
    assert quick(prices["2019-12-31":], breaks="year").table["period"].tolist() == ["2020", "2020"]


def test_a_break_within_a_day_loses_no_row():
    y = pd.Series(simulated("iid_normal"), pd.date_range("2024-01-01", periods=400, freq="h"))
    assert quick(y, breaks=["2024-01-05", "2024-01-09 12:00"]).table["nobs"].tolist() == [96, 108, 196]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"breaks": ["2031-01-01"]}, "does not split the data"),
        ({"breaks": ["03/04/2020"]}, "year first"),
        ({"breaks": ["2020-13-45"]}, "not a date"),
        ({"breaks": ["year", BREAK]}, "not both"),
        ({"samplings": ["hourly"]}, "Unknown sampling"),
        ({"tests": ["nothing"]}, "no test called"),
        ({"tests": []}, "at least one test"),
        ({"recipe": mdh.Recipe(("Other",))}, "no column"),
        ({"lags": 5_000}, "Nothing could be tested"),
    ],
)
def test_bad_choices_are_named(prices, keywords, message):
    with pytest.raises(mdh.InputError, match=message):
        quick(prices, **keywords)


@pytest.mark.parametrize("breaks", ["year", [BREAK]])
def test_undated_data_break_only_at_rows(prices, breaks):
    with pytest.raises(mdh.InputError, match="row number"):
        quick(prices.reset_index(drop=True), breaks=breaks)


def test_raising_from_progress_stops_it(prices):
    def stop(fraction):
        raise KeyboardInterrupt(fraction)

    with pytest.raises(KeyboardInterrupt, match=r"0\.25"):
        quick(prices, breaks=BREAK, progress=stop)


def test_reasons_fit_series_whose_truth_is_known():
    rng = np.random.default_rng(0)
    volatile = {
        f"volatile {k}": rng.standard_normal(500) * np.repeat([1, 8, 1], [230, 40, 230]) for k in range(4)
    }
    shocks = rng.standard_normal(512)
    others = {"tent": simulated("tent_map", n=500), "distant": shocks[12:] + 0.5 * shocks[:-12]}
    found = mdh.efficiency_study(pd.DataFrame(volatile | others), tests=["verdict", "portmanteau", "runs"])
    reasons = found.disagreements.set_index(["test", "series"])["reason"].sort_index()
    assert reasons["runs_test", "distant"] == "Far back"
    assert reasons["portmanteau_test", "tent"] == "Nonlinear pattern"
    assert set(reasons["portmanteau_test"][list(volatile)]) == {"Changing volatility"}


def test_it_saves_links_scripts_and_opens_a_cell():
    table = mdh.load_example("markets")
    recipe = mdh.Recipe(("NASDAQ", "WTI oil"), "log_return", start="2015-01-01")
    analysis = EfficiencyStudy(
        breaks=("2017-01-01",), samplings=("weekly", "monthly"), draws=199, options={"seed": 4}
    )
    analysis = analysis.with_data(Source("example", "markets"), table, recipe)
    outcome = analysis.run()
    reopened = saved.load(saved.dump(analysis, outcome).encode())
    linked = links.analysis_of(parse_qs(links.query_of(analysis)), EfficiencyStudy)
    assert saved.steps(reopened.analysis) == saved.steps(linked) == saved.steps(analysis)
    assert reopened.agrees_with(outcome.table)
    exec(script_of(analysis), script := {})
    pd.testing.assert_frame_equal(script["analyse"](script["load"]()).table, outcome.table)
    assert analysis.one_cell(outcome, 5).run().pvalue == outcome.rows_of("verdict")["pvalue"][5]
    assert "Holm (1979)" in Report.of(analysis, outcome).html()


def test_the_command_writes_the_tables_for_word(prices, study, tmp_path, capsys):
    prices.to_csv(data := tmp_path / "prices.csv")
    main(
        ["study", str(data), "--break", BREAK, "--seed", "3", "--json", "--report", str(tmp_path / "a.docx")]
    )
    rows = json.loads(capsys.readouterr().out)["table"]
    assert [row["pvalue"] for row in rows] == pytest.approx(study.table["pvalue"].tolist())
    document = docx.Document(io.BytesIO((tmp_path / "a.docx").read_bytes()))
    text = " ".join(paragraph.text for paragraph in document.paragraphs)
    for caption in ("Descriptive statistics", "Unit roots", "Autocorrelations", "Variance ratios", "Runs"):
        assert caption in text


def tables_of(frame, **study):
    recipe = mdh.Recipe(tuple(frame), "log_return")
    analysis = EfficiencyStudy(source=Source("file", "p.csv"), frame=frame, recipe=recipe, draws=99, **study)
    outcome = analysis.run()
    return analysis, outcome, {table.caption: table for table in analysis.tables(outcome)}


def test_a_market_that_starts_late_is_shown_with_its_own_dates(prices):
    late = prices.assign(Calm=prices["Calm"]["2019-11-01":])
    _, outcome, tables = tables_of(late, breaks=(BREAK,), tests=("check", "runs"))
    first, own = outcome.cells[0], "2019-11-04 to 2020-02-28"
    assert outcome.name_of(first) == f"Calm, {own}"
    assert [cell.own_dates for cell in outcome.cells[1:]] == [""] * 3
    assert tables["Overview"].frame.loc[1, ["From", "To"]].tolist() == own.split(" to ")
    assert f"Calm has data for only {own} in the period {first.period}." in tables["Runs"].notes
    assert own in "".join(text for bar in outcome.plot().data for text in bar.text)


def test_a_report_has_the_whole_sample_each_pvalue_once_and_its_figures(prices):
    analysis, outcome, tables = tables_of(prices, breaks=(BREAK,), tests=("check", "variance_ratio"))
    overview, returns = tables["Overview"].frame, np.log(prices["Calm"].dropna()).diff().dropna()
    assert overview["Period"].tolist() == ["Whole sample", "Before", "After"] * 2
    assert overview.loc[0, "p-value"] == mdh.check(returns, draws=99).pvalue
    assert (
        overview.loc[1:2, "Adjusted p"].tolist() == outcome.rows_of("check")["adjusted_pvalue"][:2].tolist()
    )
    assert not {"Period", "Periods"} & {*tables["Changes between periods"].frame}
    assert all(table.finding for table in tables.values())
    assert [panel.title for panel in analysis.panels(outcome)][1:] == ["The series", "Variance ratios"]


@pytest.mark.parametrize("debiased", [False, True])
def test_the_ratios_say_whether_they_are_corrected_for_bias(prices, debiased):
    ratios = tables_of(prices[["Calm"]], tests=("variance_ratio",), debiased=debiased)[2]["Variance ratios"]
    alone = mdh.variance_ratio_test(np.log(prices["Calm"].dropna()).diff().dropna(), debiased=debiased)
    assert ratios.frame["Ratio"].tolist() == pytest.approx(alone.table["ratio"].tolist())
    assert ("are not corrected" in ratios.notes[-1]) != debiased


def test_too_many_breaks_are_refused_before_any_is_placed():
    with pytest.raises(mdh.InputError, match="up to 2,000 breaks"):
        mdh.efficiency_study(pd.DataFrame({"y": mdh.simulate("ar1", n=100)}), breaks=range(2_001))
