"""Pages do their work in the test's own process: a worker takes seconds to start, and would miss any patch.

The work and its value must still pickle. tests/ui/test_workers.py and the browser's tests use real workers.
"""

import threading
import traceback

import cloudpickle
import pytest

from mdh_ui.workers import job as jobs
from mdh_ui.workers import process
from mdh_ui.workers.child import Stopped
from mdh_ui.workers.pool import pool


def _work_on_a_thread(job):
    def progress(fraction, partial=None):
        if not job.is_wanted:
            raise Stopped
        job.report(fraction, None if partial is None else cloudpickle.dumps(partial))

    def work():
        try:
            cloudpickle.loads(job.work)
            job.finish("value", cloudpickle.dumps(job.original(progress)))
        except Stopped:
            job.finish("stopped")
        except Exception as error:
            error.add_note("".join(traceback.format_exception(error)))
            job.finish("error", cloudpickle.dumps(error))

    threading.Thread(target=work, daemon=True).start()


@pytest.fixture(autouse=True, scope="session")
def _work_in_this_process():
    create = jobs.Job.__init__

    def keep_original(job, work, **how):
        create(job, work, **how)
        job.original = work

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jobs.Job, "__init__", keep_original)
        patch.setattr(process, "start_early", lambda: None)
        patch.setattr(pool, "open", lambda: None)
        patch.setattr(pool, "submit", _work_on_a_thread)
        yield
