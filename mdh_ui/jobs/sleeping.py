"""A bound on the memory of sessions whose browser has gone, as when a laptop sleeps.

Streamlit keeps up to 128 of them for `server.disconnectedSessionTTL`, whatever their size.
"""

from typing import Any
from weakref import WeakKeyDictionary

from streamlit.runtime.memory_session_storage import MemorySessionStorage

from mdh_ui.jobs.memory import size_of

MOST_BYTES = 200 * 2**20

_save = MemorySessionStorage.save
_sizes: WeakKeyDictionary[Any, int] = WeakKeyDictionary()


def bound_sleeping_sessions() -> None:
    """Streamlit has no hook for a disconnection, so this wraps the method that it calls then."""
    MemorySessionStorage.save = _save_within_bound  # type: ignore[method-assign]


def _save_within_bound(self: MemorySessionStorage, session_info: Any) -> None:
    """The largest go first. The newest stays, since its connection may only have blinked."""
    _save(self, session_info)
    newest = session_info.session
    _sizes[newest] = size_of(newest.session_state.filtered_state)
    sizes = {info.session: _sizes.get(info.session, 0) for info in self.list()}
    excess = sum(sizes.values()) - MOST_BYTES
    for session in sorted(sizes.keys() - {newest}, key=sizes.__getitem__, reverse=True):
        if excess <= 0 or not sizes[session]:
            break
        excess -= sizes[session]
        self.delete(session.id)
        session.shutdown()
