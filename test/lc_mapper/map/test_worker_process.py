import os
from contextlib import closing

import pytest

from lc_mapper.map.worker_process import WorkerProcess

# It begins an answer of a megabyte on every socket that it has, and dies.
HALF_AN_ANSWER = """
import os, stat
for descriptor in range(3, 50):
    if os.path.exists(f"/proc/self/fd/{descriptor}") and stat.S_ISSOCK(os.fstat(descriptor).st_mode):
        os.write(descriptor, (10**6).to_bytes(4, "big") + bytes(100))
os._exit(9)
"""


def test_results_and_errors_come_back_from_another_process():
    with closing(WorkerProcess()) as worker:
        assert worker.submit(os.getpid).result(60) != os.getpid()
        with pytest.raises(ZeroDivisionError):
            worker.submit(divmod, 1, 0).result(60)
        assert (worker.submit(divmod, 7, 2).result(60), worker.dead) == ((3, 1), False)


def test_a_death_halfway_through_an_answer_fails_that_call_and_those_behind_it():
    with closing(WorkerProcess()) as worker:
        for call in [worker.submit(exec, HALF_AN_ANSWER, {}), worker.submit(abs, -1)]:
            with pytest.raises(ChildProcessError, match="was killed"):
                call.result(60)
        assert worker.dead
