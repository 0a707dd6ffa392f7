"""Waiting for a source's threads."""

import time


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def hear_until(listener, condition):
    """The packets that come until they meet a condition."""
    heard = []
    wait_for(lambda: heard.extend(listener.take(time.monotonic())) or condition(heard))
    return heard


def shorten_waits(monkeypatch):
    """Make retries quick, and the trial for filtering five times as quick."""
    from lc_sensing import duplicate_check

    monkeypatch.setattr("lc_sensing.dongles._RETRY", 0.05)
    monkeypatch.setattr("lc_sensing.dongles._TICK", 0.02)
    monkeypatch.setattr(duplicate_check, "_SCANS", [seconds / 5 for seconds in duplicate_check._SCANS])
    monkeypatch.setattr(duplicate_check, "_PROMPT", duplicate_check._PROMPT / 5)
    monkeypatch.setattr(duplicate_check, "_REST", 0.1)
