import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mdh_core as mdh
from mdh_core.errors import InputError
from mdh_core.studies.processes.__main__ import page
from mdh_core.studies.published import TABLES, find_tables, markdown
from mdh_core.studies.published.compare import Share, nearest_unrounded, share_beyond, shares_differ
from mdh_core.studies.published.datasets import SUNSPOTS
from mdh_core.studies.published.rerun import rerun
from mdh_core.studies.published.table import ApplicationTable, Effort, SimulationTable, procedure
from mdh_ui.cli import main

ROOT = Path(__file__).parents[2]
DATA = Path(os.environ.get("MDH_PAPER_DATA", ROOT.parent / "shared" / "data"))
SIMULATIONS = [key for key, table in TABLES.items() if isinstance(table, SimulationTable)]
APPLICATIONS = [key for key, table in TABLES.items() if isinstance(table, ApplicationTable)]
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the papers' data is absent; set MDH_PAPER_DATA")


def excerpt(key, rows, **changes):
    """The table cut down to the rows that a pandas query picks."""
    table = TABLES[key]
    figures = table.figures().query(rows)
    cut = type("Excerpt", (type(table),), {"figures": lambda _: figures})
    return cut(**vars(table) | changes)


@pytest.mark.parametrize("key", SIMULATIONS)
def test_every_figure_has_a_recipe_that_runs(key):
    table, figures = TABLES[key], TABLES[key].figures()
    assert set(figures.columns) == {"case", "n", "level", *table.tests}
    assert figures[list(table.tests)].replace("", "0").astype(float).stack().between(0, 100).all()
    shortest = figures["n"].astype(int).min()
    outcome = rerun(excerpt(key, f"n == '{shortest}'"), effort=Effort(1, 19))
    assert outcome.cells and not [cell.reason for cell in outcome.cells if cell.failed]


@pytest.mark.parametrize("key", SIMULATIONS)
def test_sharing_fits_between_tests_changes_no_digit(key):
    table = TABLES[key]
    design = next(iter(table.cases.values()))
    y = mdh.simulate(design.process, n=120, seed=1, **design.parameters)

    def numbers(fits):
        results = [test(y, draws=19, seed=1, fits=fits) for test in table.tests.values()]
        return [(result.statistic, result.pvalue, *result.draws) for result in results]

    assert numbers({}) == numbers(None)


def test_taos_variance_tests_condition_on_past_squares():
    y = np.asarray(mdh.simulate("garch", n=80, seed=0))
    marks = y**2 - mdh.GARCH(1, 0, intercept=False).fit(y).volatility.to_numpy() ** 2
    kernel = np.exp(-(np.subtract.outer(y**2, y**2) ** 2) / 2)
    terms = [marks[j:] @ kernel[:-j, :-j] @ marks[j:] / ((80 - j) * (j * np.pi) ** 2) for j in range(1, 80)]
    result = TABLES["tao-3"].tests["full C"](y, draws=19, seed=0)
    assert result.statistic == pytest.approx(sum(terms) / np.mean(marks**2), rel=1e-6)


@pytest.mark.parametrize(
    ("key", "rows", "tests", "replications"),
    [
        ("wang-1", "case in ['DGP 6', 'DGP 8'] and n == '200'", ["joint(3)", "pairwise(3)", "D_I"], 100),
        ("hong-lee-1", "n == '250'", ["M1(4)", "M3(4)", "Tsay(2)"], 150),
        ("rolla-3", "n == '100'", ["Bartlett 1/5", "EV"], 60),
        ("tao-2", "case in ['TAR', 'AR(2)'] and n == '200'", ["split I", "full I"], 100),
        ("koul-perera-1", "case == 'E' and n == '200'", ["MDT"], 500),
    ],
)
def test_published_rates_come_out_again(key, rows, tests, replications):
    table = excerpt(key, rows, tests={test: TABLES[key].tests[test] for test in tests})
    outcome = rerun(table, effort=Effort(replications, 199))
    assert outcome.cells and not [cell for cell in outcome.cells if cell.differs or cell.failed]


def test_a_wrong_recipe_is_marked():
    wrong = {"EV": procedure("portmanteau_test")}
    outcome = rerun(excerpt("rolla-3", "case == 'DGP 9' and n == '100'", tests=wrong), effort=Effort(40, 19))
    assert re.search(r"\*\*\d+\.\d ± \d\.\d \(89\) ≠\*\*", markdown.section(outcome))
    assert "0 of 1 cells agree" in markdown.summary([outcome])


def test_a_difference_is_explained_only_where_its_cause_applies():
    wrong = dict.fromkeys(["Bartlett 1/5", "Parzen 1/5", "EV"], procedure("portmanteau_test"))
    outcome = rerun(excerpt("rolla-3", "case == 'DGP 9' and n == '300'", tests=wrong), effort=Effort(40, 19))
    assert "3 that differ, 1 are explained and 2 are not" in markdown.summary([outcome])


def test_a_recipe_names_its_multiplier():
    with pytest.raises(ValueError, match="must name its multiplier"):
        procedure("mddm_test")


def test_failed_replications_are_shown():
    hopeless = {"EV": procedure("mem_test")}  # the series has negative values
    outcome = rerun(
        excerpt("rolla-1", "case == 'DGP 1' and n == '100'", tests=hopeless), effort=Effort(3, 19)
    )
    assert outcome.cells[0].failed == 3
    assert "no answer (5.4)" in markdown.section(outcome) and "negative" in markdown.section(outcome)


def test_level_corrected_power_under_the_null_is_the_level():
    table = excerpt(
        "hong-lee-2", "case == 'P.1' and n == '100'", tests={"M3(2)": procedure("portmanteau_test")}
    )
    outcome = rerun(replace(table, cases={"P.1": table.critical_values_from}), effort=Effort(40, 0))
    assert [cell.ours for cell in outcome.cells] == pytest.approx([10, 5])


@pytest.mark.parametrize(
    ("a", "b"), [((5, 100), (50, 1000)), ((14, 100), (50, 1000)), ((97, 100), (1000, 1000))]
)
def test_marks_follow_fishers_test(a, b):
    counts = [[hits, trials - hits] for hits, trials in (a, b)]
    tail = min(stats.fisher_exact(counts, alternative=side).pvalue for side in ("less", "greater"))
    assert shares_differ(Share(a[0] / a[1], a[1]), Share(b[0] / b[1], b[1])) == (2 * tail < 0.003)


def test_the_error_allows_for_an_estimated_critical_value():
    rng = np.random.default_rng(0)
    shares = [share_beyond(rng.normal(1.5, 1, 300), rng.normal(0, 1, 300), 0.05) for _ in range(150)]
    values = [share.value for share in shares]
    assert np.mean(values) == pytest.approx(stats.norm.sf(1.645 - 1.5), abs=0.02)
    assert np.mean([share.error for share in shares]) == pytest.approx(np.std(values), rel=0.2)


def test_rounding_is_given_the_benefit_of_the_doubt():
    assert [nearest_unrounded("72", 60), nearest_unrounded("7.2", 9), nearest_unrounded("72", 72.3)] == [
        71.5,
        7.25,
        72.3,
    ]


@needs_data
def test_interest_rates_agree_with_wang():
    outcome = rerun(excerpt("wang-4", "model in ['Constant', 'VAR(2)'] and M in ['1', '4', '5']"), data=DATA)
    assert len(outcome.cells) == 24 and not [cell for cell in outcome.cells if cell.differs]


@needs_data
def test_the_ar_means_of_daily_returns_agree_with_tao():
    outcome = rerun(excerpt("tao-8", "model == 'AR(1)' and target == 'mean'"), data=DATA)
    assert len(outcome.cells) == 4 and not [cell for cell in outcome.cells if cell.differs]


@needs_data
@pytest.mark.parametrize("key", APPLICATIONS)
def test_applications_run_for_every_model(key):
    rows = "index % 10 == 0" if len(TABLES[key].figures()) >= 10 else "index >= 0"  # one for each model
    outcome = rerun(excerpt(key, rows), effort=Effort(1, 19), data=DATA)
    assert outcome.cells and all(np.isfinite(cell.ours) for cell in outcome.cells)


@pytest.mark.parametrize("key", APPLICATIONS)
def test_applications_are_skipped_with_a_reason(key, tmp_path):
    assert "--data" in rerun(TABLES[key]).skipped
    assert re.search(r"no file \w+\.csv", rerun(TABLES[key], data=tmp_path).skipped)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda frame: frame.rename(columns={"sunspots": "spots"}), "numbers in sunspots"),
        (lambda frame: frame.assign(sunspots="many"), "numbers in sunspots"),
        (lambda frame: frame.assign(year="long ago"), "column year"),
        (lambda frame: frame[50:], "must run from 1700 to 1979"),
        (lambda frame: frame[:0], "must run from 1700 to 1979"),
        (lambda frame: pd.concat([frame, frame[20:21]]), "repeated dates"),
        (
            lambda frame: frame.assign(sunspots=frame["sunspots"].mask(frame["year"] == 1800)),
            "missing values",
        ),
    ],
)
def test_a_bad_data_file_is_explained(tmp_path, spoil, message):
    frame = pd.DataFrame({"year": range(1690, 2000), "sunspots": np.arange(310.0)})
    frame[::-1].to_csv(tmp_path / SUNSPOTS.file, index=False)
    assert list(SUNSPOTS.read(tmp_path)["sunspots"]) == list(range(10, 290))
    spoil(frame).to_csv(tmp_path / SUNSPOTS.file, index=False)
    with pytest.raises(InputError, match=message):
        SUNSPOTS.read(tmp_path)


def test_tables_are_chosen_by_name_or_by_paper():
    assert [table.key for table in find_tables(["tao-9", "Koul-Perera", "tao-9"])] == [
        "tao-9",
        "koul-perera-1",
        "koul-perera-2",
    ]
    assert len(find_tables([])) == len(TABLES)


def test_the_command_writes_a_page_and_resumes(tmp_path, capsys, monkeypatch):
    page = tmp_path / "page.md"
    command = [
        "replicate",
        "rolla-2",
        "--replications",
        "2",
        "--draws",
        "19",
        "--keep",
        str(tmp_path / "kept"),
    ]
    assert main([*command, "--markdown", str(page)]) == 0
    printed, text = capsys.readouterr().out, page.read_text(encoding="utf-8")
    assert text.index("## Summary") < text.index("## rolla-2") and "2 (1,000)" in text
    monkeypatch.setattr("mdh_core.studies.published.rerun.rerun", lambda *_, **__: pytest.fail("ran again"))
    assert main(command) == 0
    assert capsys.readouterr().out == printed
    cells = tmp_path / "kept" / "cells.md"
    assert main([*command, "--markdown", str(page), "--cells", str(cells)]) == 0
    summary, tables = (file.read_text(encoding="utf-8") for file in (page, cells))
    assert "(kept/cells.md#rolla-2)" in summary and "## rolla-2" not in summary
    assert "(../page.md)" in tables and tables.endswith(text[text.index("## rolla-2") :])


def test_the_command_lists_and_skips(capsys):
    assert main(["replicate", "--list"]) == 0
    listing = capsys.readouterr().out
    assert all(key in listing for key in TABLES)
    assert main(["replicate", "tao-9"]) == 0
    assert "Skipped" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tao-7"], "no table called"),
        (["--replications", "0"], "1 or more"),
        (["--draws", "5"], "19 or more"),
        (["--seed", "-1"], "0 or more"),
        (["--data", "no/such/folder"], "no folder"),
        (["--markdown", "no/such/folder/page.md"], "Cannot write"),
        (["--cells", "cells.md"], "needs --markdown"),
        (["--keep", __file__], "Cannot keep"),
    ],
)
def test_the_command_refuses_before_it_computes(arguments, message, capsys):
    assert main(["replicate", *arguments]) == 2
    assert message in capsys.readouterr().err


def test_the_manual_covers_every_process_and_table():
    processes, replication = (
        (ROOT / "docs" / name).read_text(encoding="utf-8")
        for name in ("processes.md", "replication-cells.md")
    )
    assert processes == page(), "Run: python -m mdh_core.studies.processes > docs/processes.md"
    assert {row.count("|") for row in processes.splitlines() if row.startswith("|")} == {3, 5}
    assert [key for key in TABLES if f"## {key}\n" not in replication] == []


def test_the_readme_and_the_summary_count_the_same_cells():
    readme, summary, cells = (
        (ROOT / name).read_text(encoding="utf-8")
        for name in ("README.md", "docs/replication.md", "docs/replication-cells.md")
    )
    agreeing, total = re.search(r"([\d,]+) of ([\d,]+) cells agree", summary).groups()
    assert f"{agreeing} of {total}" in readme
    assert cells.count(" ≠**") == int(total.replace(",", "")) - int(agreeing.replace(",", ""))
