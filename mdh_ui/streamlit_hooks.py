"""Every use of what Streamlit does not promise to keep.

A release may move any of it. Each hook is therefore guarded: without it one feature is lost, and the log says
which, but every page still opens.
"""

import asyncio
import functools
import logging
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_log = logging.getLogger(__name__)


def _guarded(feature: str) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value | None]]:
    """The hook gives None if it fails."""

    def guard(hook: Callable[Arguments, Value]) -> Callable[Arguments, Value | None]:
        has_warned = False

        @functools.wraps(hook)
        def guarded(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value | None:
            nonlocal has_warned
            try:
                return hook(*args, **kwargs)
            except Exception as error:
                if not has_warned:
                    has_warned = True
                    _log.warning("With this version of Streamlit, MDH Lab cannot %s (%r).", feature, error)
                return None

        return guarded

    return guard


@_guarded("keep Streamlit from looking up this machine's public address")
def forbid_address_lookup() -> None:
    """It asks an outside service whenever a request has a foreign origin."""
    from streamlit import net_util

    _disable(net_util, "get_external_ip")
    _disable(net_util, "get_internal_ip")


@_guarded("spare Streamlit two searches at its start")
def skip_searches() -> None:
    """It looks through every installed package for components, and through every module for a prompt."""
    from streamlit import env_util
    from streamlit.components.v2.component_manager import BidiComponentManager

    _disable(BidiComponentManager, "discover_and_register_components")
    _disable(env_util, "is_repl")


def _disable(owner: object, name: str) -> None:
    """Make this function do nothing. It fails if there is none of that name."""
    getattr(owner, name)
    setattr(owner, name, lambda *_, **__: None)


_bounding = _guarded("bound the memory of sleeping sessions")


class SleepingSession:
    """A session whose browser has gone. Use it only within the call that `on_sleep` arranges."""

    def __init__(self, session: Any, storage: Any) -> None:
        self._session, self._storage = session, storage
        self.id: str = session.id

    def contents(self) -> list[Any]:
        """Its state, and its uploads, which Streamlit stores apart even when no widget shows them."""
        return [self._session.session_state.filtered_state, _uploads(self._session)]

    def close(self) -> None:
        self._storage.delete(self.id)
        self._session.shutdown()
        self._session.session_state.clear()  # Streamlit's loop holds on to the last session that it served


@_guarded("count the uploads of sleeping sessions")
def _uploads(session: Any) -> list[bytes]:
    return [file.data for file in session._uploaded_file_mgr.file_storage.get(session.id, {}).values()]


@_bounding
def on_sleep(seconds: float, review: Callable[[str, list[SleepingSession]], None]) -> None:
    """Call `review(id, sleepers)` that long after the session with this id has lost its connection."""
    from streamlit.runtime.memory_session_storage import MemorySessionStorage

    save = MemorySessionStorage.save

    @_bounding
    def call(storage: Any, name: str) -> None:
        review(name, [SleepingSession(info.session, storage) for info in storage.list()])

    @_bounding
    def arrange(storage: Any, info: Any) -> None:
        asyncio.get_running_loop().call_later(seconds, call, storage, info.session.id)

    def save_and_arrange(*args: Any, **kwargs: Any) -> None:
        save(*args, **kwargs)
        arrange(*args, **kwargs)

    MemorySessionStorage.save = save_and_arrange  # type: ignore[method-assign]


_bounding_uploads = _guarded("bound one visitor's uploads")


@_bounding_uploads
def bound_uploads(most_bytes: int) -> None:
    """Drop a session's oldest uploads. Streamlit keeps any number, even after their widget has gone."""
    from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager

    add = MemoryUploadedFileManager.add_file

    @_bounding_uploads
    def trim(manager: Any, session_id: str, file: Any) -> None:
        files = list(manager.file_storage[session_id].values())
        while files[0] is not file and sum(len(one.data) for one in files) > most_bytes:
            manager.remove_file(session_id, files.pop(0).file_id)

    def add_and_trim(*args: Any, **kwargs: Any) -> None:
        add(*args, **kwargs)
        trim(*args, **kwargs)

    MemoryUploadedFileManager.add_file = add_and_trim  # type: ignore[method-assign]


@_guarded("end the page or download of a visitor who has left")
def presence() -> Callable[[], bool | None] | None:
    """A function for any thread, which says whether the visitor of the running page is still connected."""
    from streamlit import runtime
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    if (context := get_script_run_ctx(suppress_warning=True)) is None or not runtime.exists():
        return None
    return functools.partial(runtime.get_instance().is_active_session, context.session_id)
