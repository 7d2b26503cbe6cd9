import sys
import threading
import time
from importlib import import_module

import pytest

from mdh_ui.jobs import watchdog


@pytest.fixture
def drawing(monkeypatch):
    """Starts a page that never draws anything, until it is told to finish."""
    monkeypatch.setattr(watchdog, "CHECK_SECONDS", 0.01)
    finish, failures = threading.Event(), []
    monkeypatch.setattr(threading, "excepthook", failures.append)

    def start(is_present, first=lambda: None):
        def page():
            with watchdog.while_present(is_present):
                first()
                while not finish.is_set():
                    time.sleep(0.001)

        (thread := threading.Thread(target=page, daemon=True)).start()
        return thread

    yield start
    finish.set()
    assert not failures


def test_only_the_page_whose_visitor_has_left_is_ended(drawing):
    blinks = iter([False, True, False])
    others = [drawing(asks) for asks in (lambda: True, lambda: None, None, lambda: next(blinks, True))]
    left = drawing(lambda: False)
    left.join(60)
    assert not left.is_alive()
    time.sleep(0.1)
    assert all(thread.is_alive() for thread in others)


def test_an_import_is_let_finish(drawing, tmp_path, monkeypatch):
    (tmp_path / "slow_to_load.py").write_text("import time\nfor _ in range(300): time.sleep(0.001)\nDONE = 1")
    monkeypatch.syspath_prepend(tmp_path)
    left = drawing(lambda: False, first=lambda: import_module("slow_to_load"))
    left.join(60)
    assert not left.is_alive() and sys.modules.pop("slow_to_load").DONE
