"""Computing on behalf of a page: once for each key, with progress, and only while it is wanted."""

from mdh_ui.jobs.public import share
from mdh_ui.jobs.session import PATIENCE_SECONDS, Progress, compute, detached_compute, is_known, stop_running

__all__ = ["PATIENCE_SECONDS", "Progress", "compute", "detached_compute", "is_known", "share", "stop_running"]
