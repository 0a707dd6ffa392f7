"""Finding the processes that a test started, wherever they were adopted."""

import os
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path


def members(leader):
    """The command line of each living process in the leader's session, by its id."""
    found = {}
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            state, _, _, session = (folder / "stat").read_bytes().rpartition(b")")[2].split()[:4]
            if int(session) == leader.pid and state != b"Z":
                words = (folder / "cmdline").read_bytes().replace(b"\0", b" ")
                found[int(folder.name)] = words.decode(errors="replace").strip()
    return found


def _as_in_a_terminal():
    """Undo what nohup and a script's background jobs hand down."""
    for number in signal.SIGHUP, signal.SIGINT:
        signal.signal(number, signal.SIG_DFL)


@contextmanager
def own_session(command, **options):
    """Start a command as a session's leader, and kill what is left of that session afterward."""
    with subprocess.Popen(command, start_new_session=True, preexec_fn=_as_in_a_terminal, **options) as leader:
        try:
            yield leader
        finally:
            for pid in members(leader):
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)


def left_after(seconds, look):
    """What `look` still finds after so long, or nothing as soon as it finds nothing."""
    deadline = time.monotonic() + seconds
    while (found := look()) and time.monotonic() < deadline:
        time.sleep(0.02)
    return found
