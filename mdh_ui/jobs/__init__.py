"""Computing on behalf of a page: once for each key, with progress, and only while it is wanted."""

from mdh_ui.jobs.session import PATIENCE_SECONDS, Progress, begin, compute, detached, is_known, page_run
from mdh_ui.jobs.sharing import share

__all__ = ["PATIENCE_SECONDS", "Progress", "begin", "compute", "detached", "is_known", "page_run", "share"]
