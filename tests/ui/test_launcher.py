import errno
import socket
import sys
from pathlib import Path, PureWindowsPath

import pytest

from mdh_ui import launcher
from mdh_ui.cli import main


@pytest.fixture
def started(monkeypatch):
    """Streamlit's arguments, and the files that it would find beside its script."""
    seen = {}

    def streamlit(*_, **__):
        folder = Path(sys.argv[2]).parent
        seen.update(flag.removeprefix("--").split("=") for flag in sys.argv[3:])
        seen["folder"] = folder
        seen["files"] = {
            file.name for pattern in ("*.py", "pages/*.py", ".s*/*") for file in folder.glob(pattern)
        }

    monkeypatch.setattr(sys, "argv", [])
    monkeypatch.setattr(launcher.runpy, "run_module", streamlit)
    monkeypatch.setattr(launcher, "_announce", lambda *arguments: None)
    return seen


def test_a_busy_port_is_refused_if_asked_for_and_passed_over_if_not(started, capsys, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        with socket.create_server(("127.0.0.1", 0)) as free:
            port, spare = busy.getsockname()[1], free.getsockname()[1]
        assert main(["--port", str(port)]) == 2
        assert f"Port {port} is in use" in capsys.readouterr().err
        monkeypatch.setattr(launcher, "USUAL_PORTS", [port, spare])
        assert main([]) == 0
    assert (started["server.port"], started["server.address"]) == (str(spare), "127.0.0.1")
    assert started["browser.gatherUsageStats"] == "false"
    assert {"app.py", "config.toml"} <= started["files"]


@pytest.mark.parametrize("reserved", [range(8501, 8504), range(8500, 8600)])
def test_reserved_ports_are_passed_over(started, capsys, monkeypatch, reserved):
    create, tried = socket.create_server, []

    def refuse(address, **options):
        tried.append(address[1])
        if address[1] in reserved:
            raise PermissionError(errno.EACCES, "An attempt was made to access a socket in a way forbidden")
        return create((address[0], 0), **options)

    monkeypatch.setattr(socket, "create_server", refuse)
    assert main([]) == 0
    assert int(started["server.port"]) not in reserved
    assert tried[-1] == (0 if 8504 in reserved else 8504)
    assert main(["--port", "8501"]) == 2
    assert "Choose another with --port" in capsys.readouterr().err


def test_pages_on_a_network_drive_are_served_from_a_local_copy(started, monkeypatch):
    assert launcher._is_on_a_network(PureWindowsPath(r"\\campus\home\mdh\app.py"))
    assert not launcher._is_on_a_network(PureWindowsPath(r"C:\mdh\app.py"))
    monkeypatch.setattr(launcher, "_choose_port", lambda *_: 8501)
    assert main([]) == 0
    in_place = dict(started)
    monkeypatch.setattr(launcher, "_is_on_a_network", lambda _: True)
    assert main([]) == 0
    assert started["folder"] != in_place["folder"] and not started["folder"].exists()
    assert started["files"] == in_place["files"]
