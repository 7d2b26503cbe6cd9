import io
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from analyses import prices

import mdh_core as mdh
from mdh_core.inference.catalogue import TESTS
from mdh_ui.cli import main

FILE = "prices.csv"
QUICK = ["--draws", "39"]
RETURNS = mdh.transform(prices()["Close"], "log_return")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    prices().rename_axis("Date").to_csv(FILE)


@pytest.fixture
def ask(capsys):
    def as_json(*arguments):
        assert main([*arguments, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return as_json


def test_prices_become_returns_and_get_the_verdict(ask, capsys):
    expected = mdh.verdict(RETURNS)
    answer = ask("test", FILE)
    assert (answer["pvalue"], answer["nobs"]) == (expected.pvalue, 159)

    main(["test", FILE])
    printed = capsys.readouterr()
    assert "Log returns of Close" in printed.out
    assert expected.conclusion in " ".join(printed.out.split())
    assert printed.err == ""  # no progress bar off a terminal


def test_flags_reach_the_test(ask):
    flags = "--test mddm --model ar(1) --lags 1,5 --norm spectral --no-leverage --seed 4 --end 2021-06-30"
    answer = ask("test", FILE, *QUICK, *flags.split())
    expected = mdh.mddm_test(
        RETURNS[:"2021-06-30"],
        model=mdh.AR(1),
        lags=[1, 5],
        norm="spectral",
        leverage=False,
        seed=4,
        draws=39,
    )
    assert (answer["statistic"], answer["pvalue"]) == (pytest.approx(expected.statistic), expected.pvalue)
    assert ask("test", FILE, *QUICK, "--test", "mddm", "--paper")["used"]["standardize"] is False
    assert ask("test", FILE, *QUICK, "--column", "Close,Other")["nobs"] == 157


@pytest.mark.parametrize("test", TESTS)
def test_every_test_of_the_catalogue_runs(ask, test):
    assert ask("test", FILE, *QUICK, "--test", test, "--transform", "absolute_log_return")["test"] == test


def test_an_ambiguous_file_names_the_flag_that_settles_it(ask, capsys):
    days = [f"{day}/{month}/{year}" for year in (2020, 2021) for month in range(1, 13) for day in (2, 9)]
    Path("days.csv").write_text(
        "Date,r\n" + "".join(f"{d},{r}\n" for d, r in zip(days, RETURNS, strict=False))
    )
    answer = ask("test", "days.csv", *QUICK, "--date-order", "mdy")
    assert "2020-02-01 to 2021-09-12" in answer["data"]["description"]

    Path("two.csv").write_text("Date,r\n01/02/2020,0.1\n03/04/2020,0.2\n05/06/2020,-0.1\n")
    assert main(["test", "two.csv"]) == 2
    assert "--date-order 'dmy'" in capsys.readouterr().err


def test_rolling_and_screen_give_the_library_s_tables(ask):
    answer = ask("rolling", FILE, *QUICK, "--window", "80", "--step", "30", "--table", "windows.csv")
    expected = mdh.rolling(RETURNS, window=80, step=30, draws=39).table["pvalue"].tolist()
    assert [row["pvalue"] for row in answer["table"]] == expected
    assert pd.read_csv("windows.csv")["pvalue"].tolist() == expected

    prices(("A", "B", "C")).assign(C=-1.0).rename_axis("Date").to_csv("wide.csv")
    rows = ask("screen", "wide.csv", *QUICK, "--transform", "log_return", "--adjust", "holm")["table"]
    assert [(row["series"], row["nobs"]) for row in rows] == [("A", 159), ("B", 157), ("C", 0)]
    assert rows[2]["pvalue"] is None


def test_files_are_written_and_a_saved_one_reruns(ask, capsys):
    first = ask("test", FILE, *QUICK, "--report", "r.html", "--script", "s.py", "--save", "a.mdh.json")
    assert first["conclusion"] in " ".join(Path("r.html").read_text(encoding="utf-8").split())
    assert ask("rerun", "a.mdh.json")["pvalue"] == first["pvalue"]

    prices(rows=120).rename_axis("Date").to_csv("new.csv")
    assert ask("rerun", "a.mdh.json", "new.csv")["nobs"] == 119

    edited = json.loads(Path("a.mdh.json").read_text())
    del edited["checksum"]
    edited["settings"]["options"]["lags"] = 2
    Path("a.mdh.json").write_text(json.dumps(edited))
    assert main(["rerun", "a.mdh.json"]) == 1
    assert "DIFFER" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("test", "FILE"),
        ("tset x", "invalid choice"),
        ("test absent.csv", "absent.csv"),
        ("test .", "Cannot open"),
        ("test example:none", "Unknown example"),
        ("test FILE --colour red", "--colour"),
        ("test FILE --column Shut", "no column 'Shut'"),
        ("test FILE --transform cube", "Unknown transform"),
        ("test FILE --model ar(", "Unknown model"),
        ("test FILE --test guess", "no test called"),
        ("test FILE --draws many", "whole number"),
        ("test FILE --draws 1000000000", "draws"),
        ("test FILE --lags 500", "lags"),
        ("test FILE --pilot 2", "no option 'pilot'"),
        ("test FILE --model tar(1,1) --regressor Other", "Regressors need"),
        ("test FILE --start soon", "must be dates"),
        ("test FILE --paper", "no settings of its own"),
        ("test FILE --report nowhere/r.html", "no such folder"),
        ("test FILE --report .", "is a folder"),
        ("test FILE --table t.pdf", "must end in"),
        ("test FILE --table FILE", "would overwrite"),
        ("rolling FILE --window 500", "longer than the series"),
        ("rolling FILE --step 0", "step must be"),
        ("screen FILE --adjust none", "invalid choice"),
        ("rerun FILE", "not a saved analysis"),
        ("rerun absent.mdh.json", "no such file"),
        ("--port 70000", "between 1 and 65535"),
    ],
)
def test_bad_input_gives_status_2_and_one_line(command, cause, capsys):
    assert main(command.replace("FILE", FILE).split()) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert printed.err.count("\n") == 1
    assert cause in printed.err


@pytest.mark.parametrize("command", ["test", "rolling", "screen"])
def test_help_lists_the_tests_and_gives_examples(command, capsys):
    with pytest.raises(SystemExit) as ended:
        main([command, "--help"])
    text = capsys.readouterr().out
    assert ended.value.code == 0
    assert all(name.removesuffix("_test") in text for name in TESTS)
    assert f"mdh {command} example:" in text


def test_a_terminal_gets_a_progress_bar(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    main(["rolling", FILE, *QUICK, "--window", "100", "--step", "50"])
    assert "Testing" in terminal.getvalue()


def test_a_command_does_not_import_streamlit():
    code = f"import sys, mdh_ui.cli as c; c.main(['test', '{FILE}', '--draws=19', '--report=r.html']); "
    code += "sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
    assert Path("r.html").exists()


def test_a_scheduler_does_the_work_and_changes_no_number(ask, monkeypatch):
    distributed = pytest.importorskip("distributed")
    commands = [
        ["rolling", FILE, *QUICK, "--step", "50"],
        ["screen", FILE, *QUICK, "--column", "Close,Other"],
    ]
    here = [ask(*command)["table"] for command in commands]
    place = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **place) as cluster:
        worker = cluster.workers[0].state
        assert ask(*commands[0], "--scheduler", cluster.scheduler_address)["table"] == here[0]
        assert (so_far := worker.executed_count) > 0
        monkeypatch.setenv("MDH_SCHEDULER", cluster.scheduler_address)
        assert ask(*commands[1])["table"] == here[1]
        assert worker.executed_count > so_far
