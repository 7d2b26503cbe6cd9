"""Each private hook works with the installed Streamlit, and losing it costs nothing else."""

import asyncio
import io
import re
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from streamlit import env_util, net_util
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.runtime.memory_session_storage import MemorySessionStorage
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.testing.v1 import AppTest

from mdh_ui import streamlit_hooks as hooks
from mdh_ui.jobs import memory
from mdh_ui.jobs.memory import size_of

ROOT = Path(__file__).parents[2]
MB = 10**6


class Session:
    def __init__(self, name, held=0, uploaded=0):
        self.id, self.ended, state = name, False, {"data": {"file": bytes(held)}}
        self.session_state = SimpleNamespace(filtered_state=state, clear=state.clear)
        self._uploaded_file_mgr = MemoryUploadedFileManager("")
        self._uploaded_file_mgr.add_file(name, SimpleNamespace(file_id="f", data=bytes(uploaded)))

    def shutdown(self):
        self.ended = True


@pytest.fixture
def put_to_sleep(monkeypatch):
    """Gives the ids of the sessions that are kept."""
    monkeypatch.setattr(MemorySessionStorage, "save", MemorySessionStorage.save)
    monkeypatch.setattr(memory, "SLEEPING_BYTES", 10 * MB)
    hooks.on_sleep(0, memory._Sleepers().review)
    storage = MemorySessionStorage()

    async def disconnect(sessions):
        for session in sessions:
            storage.save(SimpleNamespace(session=session))
        await asyncio.sleep(0.01)
        return [info.session.id for info in storage.list()]

    return lambda *sessions: asyncio.run(disconnect(sessions))


def test_sleeping_sessions_last_a_lecture_and_the_largest_give_way(put_to_sleep):
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert config["server"]["disconnectedSessionTTL"] >= 2 * 3600
    small, refused = Session("small", held=MB), Session("refused", uploaded=7 * MB)
    assert put_to_sleep(small, refused) == ["small", "refused"]
    assert put_to_sleep(Session("middling", held=4 * MB)) == ["small", "middling"]
    assert (small.ended, refused.ended) == (False, True)
    assert small.session_state.filtered_state and not refused.session_state.filtered_state
    assert put_to_sleep(Session("newest", held=11 * MB)) == ["small", "middling"]


def test_a_size_counts_whatever_holds_the_bytes_and_counts_them_once():
    @dataclass(slots=True)
    class Slotted:
        content: object

    content = bytes(MB)
    for holder in (
        Slotted(content),
        {content},
        io.BytesIO(content),
        ValueError(content),
        np.zeros(MB // 8)[:1],
    ):
        assert MB <= size_of(holder) < 1.1 * MB
    assert size_of([content, io.BytesIO(content), Slotted(content)]) < 1.1 * MB


def test_sessions_still_sleep_if_their_parts_have_moved(put_to_sleep):
    no_uploads, no_state = Session("a", held=11 * MB), Session("b")
    del no_uploads._uploaded_file_mgr, no_state.session_state
    assert put_to_sleep(no_uploads) == []
    assert put_to_sleep(no_state) == ["b"]


def test_a_visitors_oldest_uploads_give_way(monkeypatch):
    monkeypatch.setattr(MemoryUploadedFileManager, "add_file", MemoryUploadedFileManager.add_file)
    hooks.bound_uploads(10)
    manager = MemoryUploadedFileManager("")
    for session, name in ("ax", "by", "a1", "a2"):
        manager.add_file(session_id=session, file=SimpleNamespace(file_id=name, data=bytes(4)))
    assert [file.file_id for file in manager.get_files("a", "x12")] == ["1", "2"]
    assert manager.get_files("b", "y")


def test_the_address_is_not_looked_up(monkeypatch):
    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, lambda: "looked up")
    hooks.forbid_address_lookup()
    assert (net_util.get_external_ip(), net_util.get_internal_ip()) == (None, None)


def test_the_searches_at_the_start_are_skipped(monkeypatch):
    search = "discover_and_register_components"
    monkeypatch.setattr(BidiComponentManager, search, lambda _: "searched")
    monkeypatch.setattr(env_util, "is_repl", lambda: "searched")
    hooks.skip_searches()
    assert (getattr(BidiComponentManager(), search)(), env_util.is_repl()) == (None, None)


def test_a_page_works_with_every_hook_lost(monkeypatch):
    def script():
        import streamlit as st

        from mdh_ui import jobs

        with jobs.page_run():
            st.text(jobs.compute("key", lambda _: 6, label="Working") + jobs.detached(lambda: 1)())

    for module in ("memory_session_storage", "memory_uploaded_file_manager"):
        monkeypatch.setitem(sys.modules, f"streamlit.runtime.{module}", None)
    monkeypatch.delattr("streamlit.runtime.scriptrunner.get_script_run_ctx")
    monkeypatch.delattr(net_util, "get_external_ip")
    memory.bound_sessions.cache_clear()
    hooks.forbid_address_lookup()
    assert AppTest.from_function(script, default_timeout=60).run().text[0].value == "7"


def test_no_other_file_reaches_into_streamlit():
    private = re.compile(
        r"^\s*(from|import) streamlit(\.(?!delta_generator|errors|typing)| import )|\bst\._", re.M
    )
    files = [ROOT / "app.py", *(ROOT / "pages").glob("*.py"), *(ROOT / "mdh_ui").rglob("*.py")]
    assert [file.name for file in files if private.search(file.read_text("utf-8"))] == ["streamlit_hooks.py"]
