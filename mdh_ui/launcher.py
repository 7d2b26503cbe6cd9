"""Start the dashboard from any folder, with no traffic beyond the user's own browser."""

import argparse
import errno
import os
import runpy
import shutil
import socket
import sys
import tempfile
import threading
import time
import webbrowser
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath

from mdh_core.errors import InputError
from mdh_ui.analysis import get_ready
from mdh_ui.cli import LOOPBACK
from mdh_ui.streamlit_hooks import forbid_address_lookup, skip_searches
from mdh_ui.workers.pool import pool

USUAL_PORTS = range(8501, 8521)
_EVERY_INTERFACE = {"0.0.0.0": LOOPBACK, "::": "::1"}


def run(arguments: argparse.Namespace) -> None:
    """Serve the dashboard until interrupted."""
    address = arguments.address.strip("[] ") or LOOPBACK
    port = _choose_port(address, arguments.port)
    pool.open()
    forbid_address_lookup()
    skip_searches()
    host = _EVERY_INTERFACE.get(address, address)
    threading.Thread(target=_announce, args=(host, port, not arguments.no_browser), daemon=True).start()
    flags = {
        "server.address": address,
        "server.port": port,
        "server.headless": "true",  # asks for no e-mail address
        "server.fileWatcherType": "none",
        "browser.gatherUsageStats": "false",
        "logger.hideWelcomeMessage": "true",
    }
    with _on_a_local_disk(first_page()) as script:
        sys.argv = ["streamlit", "run", str(script), *(f"--{name}={value}" for name, value in flags.items())]
        runpy.run_module("streamlit", run_name="__main__")  # as `python -m streamlit` does


def first_page() -> Path:
    """app.py, in a wheel or a checkout. Streamlit finds pages/ and .streamlit/ beside it."""
    package = Path(__file__).resolve().parent
    for folder in (package / "dashboard", package.parent):
        if (folder / "app.py").is_file():
            return folder / "app.py"
    raise InputError("The dashboard's pages are missing. Install mdh-lab again.")


@contextmanager
def _on_a_local_disk(script: Path) -> Iterator[Path]:
    """Streamlit refuses pages on a Windows network path, such as a university's home folder."""
    if not _is_on_a_network(script):
        yield script
        return
    with tempfile.TemporaryDirectory(prefix="mdh-", ignore_cleanup_errors=True) as folder:
        for part in ("pages", ".streamlit"):
            shutil.copytree(script.with_name(part), Path(folder, part))
        yield Path(shutil.copy(script, folder))


def _is_on_a_network(resolved: PurePath) -> bool:
    """A drive letter that is mapped to a share resolves to the share's own path."""
    return resolved.drive.startswith("\\\\")


def _choose_port(address: str, wanted: int | None) -> int:
    if wanted is not None and not 0 < wanted < 2**16:
        raise InputError(f"The port must be between 1 and 65535, not {wanted}.")
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    for port in USUAL_PORTS if wanted is None else [wanted]:
        try:
            socket.create_server((address, port), family=family).close()
        except (OSError, TypeError, UnicodeError) as error:
            code = getattr(error, "errno", None)
            # Windows reserves ranges of ports, and refuses those as it does one held for exclusive use.
            if code == errno.EADDRINUSE or (code == errno.EACCES and wanted is None):
                continue
            if code == errno.EACCES:
                raise InputError(f"Port {port}: {os.strerror(code)}. Choose another with --port.") from None
            raise InputError(
                f"Cannot listen on {address!r}. Use one of this computer's addresses, such as {LOOPBACK}."
            ) from None
        return port
    if wanted is None:
        with socket.create_server((address, 0), family=family) as any_free:
            return any_free.getsockname()[1]
    raise InputError(f"Port {port} is in use, perhaps by another dashboard. Choose another with --port.")


def _announce(host: str, port: int, open_browser: bool) -> None:
    """Wait for the server, so that the address works as soon as it is shown."""
    while True:
        try:
            socket.create_connection((host, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.02)
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    print(f"MDH Lab is running at {url} (press Ctrl+C to stop it)", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()  # some browsers block
    with suppress(CancelledError):  # the server was stopped first
        get_ready()
