"""Start the installed dashboard and drive it in Chromium. The benchmarks use this too."""

import os
import shutil
import socket
import subprocess
import sysconfig
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path

LOOPBACK = "127.0.0.1"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
# Each new visitor would spend a second on an address bar that nobody sees.
UNSEEN = (
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,PaintHolding,MediaRouter,OptimizationHints"
)
OFFLINE = f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {LOOPBACK}"
PATIENCE_MS = 240_000  # a first start compiles the loops, perhaps on a busy machine


@dataclass(frozen=True)
class Server:
    url: str
    pid: int
    log: Path


@contextmanager
def serve(command=None, port=0, **environment):
    """Run `mdh` on a free loopback port, from a folder outside the checkout."""
    command = command or [shutil.which("mdh", path=sysconfig.get_path("scripts")) or "mdh"]
    with socket.create_server((LOOPBACK, port)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "server.log")).open("w") as output:
        process = subprocess.Popen(
            [*command, "--port", str(port), "--address", LOOPBACK, "--no-browser"],
            cwd=folder,
            env=os.environ | environment,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
        try:
            while not _healthy(port):
                if process.poll() is not None:
                    raise RuntimeError(f"mdh ended at once:\n{log.read_text()}")
                time.sleep(0.1)
            yield Server(f"http://{LOOPBACK}:{port}", process.pid, log)
        finally:
            process.kill()
            process.wait()


def _healthy(port):
    connection = HTTPConnection(LOOPBACK, port, timeout=5)
    try:
        connection.request("GET", "/_stcore/health")
        return connection.getresponse().status == 200
    except OSError:
        return False
    finally:
        connection.close()


def find_chromium(playwright):
    """The system's Chromium or Chrome, else Playwright's own, else None."""
    names = ("chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path)
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright):
    return playwright.chromium.launch(
        executable_path=find_chromium(playwright), args=[*QUIET, UNSEEN, OFFLINE, "--disable-gpu"]
    )


def new_page(browser, *, width=1440, height=900, **options):
    """A visitor of its own. `page.strays` lists what it asked of other hosts, none of which it can reach."""
    context = browser.new_context(viewport={"width": width, "height": height}, **options)
    context.set_default_timeout(PATIENCE_MS)
    page = context.new_page()
    page.strays = []

    def note(request):
        if request.url.startswith("http") and not request.url.startswith(f"http://{LOOPBACK}:"):
            page.strays.append(request.url)

    context.on("request", note)
    return page


def settle(page):
    """Wait until the page has drawn itself and its script has stayed at rest for a moment."""
    page.locator("h1").first.wait_for()
    page.evaluate("window.restingSince = performance.now()")
    page.wait_for_function(
        """() => {
            const state = document.querySelector('[data-testid="stApp"]').dataset.testScriptState;
            const busy = state !== "notRunning" || document.querySelector('[data-testid="stSkeleton"]');
            if (busy) window.restingSince = performance.now();
            return performance.now() - window.restingSince > 700;
        }""",
        polling=50,
    )


def open_tab(page, label):
    """Open a tab under the first page's answer."""
    page.get_by_role("tab", name=label, exact=True).click()
    settle(page)


def choose(page, label, option):
    """Pick `option` in the drop-down list called `label`."""
    box = page.get_by_test_id("stSelectbox").filter(has=page.get_by_text(label, exact=True)).first
    box.get_by_role("combobox").click()
    box.get_by_role("combobox").fill(option)
    page.get_by_role("option", name=option).first.click()


def enter(page, label, value):
    """Type `value` in the number or text box called `label`."""
    box = page.locator(f'input[aria-label="{label}"]')
    box.fill(str(value))
    box.press("Enter")
