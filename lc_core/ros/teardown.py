"""Destroying nodes and their parts, which must not take for ever."""

import faulthandler
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST = 8  # seconds; it takes a few hundredths, and about one on an overloaded machine
_STANDARD_ERROR = 2  # the descriptor, since a program may have replaced sys.stderr with no real file


@contextmanager
def exit_if_stuck() -> Iterator[None]:
    """End the process if the block, which destroys a publisher, a client or the like, does not return.

    Fast DDS 2.14 spins for ever if a peer leaves at that very moment. It holds the interpreter's lock
    meanwhile, so that neither a signal handler nor a Python thread could step in. Blocks cannot be nested.
    """
    faulthandler.dump_traceback_later(_LONGEST, exit=True, file=_STANDARD_ERROR)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()
