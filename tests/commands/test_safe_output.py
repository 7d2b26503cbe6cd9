"""Output never destroys anything."""

import errno
import io
import os
import sys
from pathlib import Path

import pytest
from analyses import prices

from mdh_ui.cli import main

QUICK = ["--test", "runs"]


@pytest.fixture(autouse=True)
def data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    prices().rename_axis("Date").to_csv("p.csv")
    before = Path("p.csv").read_bytes()
    yield
    assert Path("p.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("given", "written"),
    [
        ("~/p.csv", "p.csv"),
        ("p.csv", "~/p.csv"),
        ("p.csv", "hard.csv"),
        ("p.csv", "soft.csv"),
        ("soft.csv", "p.csv"),
    ],
)
def test_an_input_is_never_overwritten(given, written, capsys):
    os.link("p.csv", "hard.csv")
    Path("soft.csv").symlink_to("p.csv")
    assert main(["test", given, *QUICK, "--table", written]) == 2
    assert "would overwrite" in capsys.readouterr().err


@pytest.mark.parametrize("step", ["os.fsync", "pathlib.Path.replace"])
def test_a_failed_write_costs_neither_the_answer_nor_the_old_file_nor_the_other_files(
    step, monkeypatch, capsys
):
    def fail_once(*_):
        patch.undo()
        raise PermissionError(13, "Permission denied")

    Path("old.mdh.json").write_text("the old analysis")
    with monkeypatch.context() as patch:
        patch.setattr(step, fail_once)
        assert main(["test", "p.csv", *QUICK, "--save", "old.mdh.json", "--table", "t.csv"]) == 2

    printed = capsys.readouterr()
    assert "p = 0." in printed.out and "open in another program" in printed.err
    assert Path("old.mdh.json").read_text() == "the old analysis"
    assert sorted(path.name for path in Path().iterdir()) == ["old.mdh.json", "p.csv", "t.csv"]


def test_a_link_is_written_through_and_its_file_keeps_its_mode():
    Path("real.csv").touch(0o600)
    Path("link.csv").symlink_to("real.csv")
    assert main(["test", "p.csv", *QUICK, "--table", "link.csv"]) == 0
    assert Path("link.csv").is_symlink() and "pvalue" in Path("real.csv").read_text()
    assert sys.platform == "win32" or Path("real.csv").stat().st_mode & 0o777 == 0o600


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such name")
def test_names_that_are_not_utf_8_are_read_and_written(capfd):
    one, other, saved = (os.fsdecode(name) for name in (b"caf\xe9.csv", b"th\xe9.csv", b"\xff.mdh.json"))
    for name in (one, other):
        prices().rename_axis("Date").to_csv(name)
    files = ["--save", saved, "--script", "s.py", "--table", "t.xlsx", "--report", "r.docx"]
    assert main(["screen", one, other, *QUICK, *files]) == 0
    assert main(["rerun", saved, "--table", "t.csv", "--report", "r.html"]) == 0
    compile(Path("s.py").read_text("utf-8"), "s.py", "exec")
    assert "match" in capfd.readouterr().err


def test_the_plots_are_written_as_numbered_files():
    assert main(["screen", "p.csv", *QUICK, "--plots", "figures", "--plot-format", "svg"]) == 0
    assert [path.name for path in Path("figures").iterdir()] == ["figure-1-the-p-value-of-each-series.svg"]


@pytest.mark.parametrize(
    ("error", "status", "said"),
    [(OSError(errno.ENOSPC, "No space left"), 2, "No space left"), (BrokenPipeError(), 141, "Wrote")],
)
def test_an_answer_that_cannot_be_printed_does_not_cost_the_files(monkeypatch, capsys, error, status, said):
    class Full(io.StringIO):
        def write(self, text):
            if text:
                raise error

    monkeypatch.setattr(sys, "stdout", Full())
    assert main(["test", "p.csv", *QUICK, "--save", "s.json"]) == status
    assert said in capsys.readouterr().err and Path("s.json").exists()


def test_a_command_works_with_no_standard_output(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    assert main(["test", "p.csv", *QUICK, "--save", "s.json"]) == 0
    assert Path("s.json").exists()
