"""Telling people how a command is getting on."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

CLEAR_SCREEN = "\x1b[H\x1b[2J"  # the terminal's codes to go to the top and erase all


def say(text: str) -> None:
    """A line for people, beside a result that may be for a program."""
    print(text, file=sys.stderr, flush=True)


def ask(question: str) -> str | None:
    """Return a person's answer in lower case, or None if the input has ended."""
    say(question)
    line = sys.stdin.readline()
    return line.strip().lower() if line else None


@contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """Yields a function that shows what is going on now, beside the time so far. A pipe gets nothing."""
    with tqdm(bar_format="[{elapsed}] {desc}", disable=None, leave=False, miniters=0) as line:

        def show(text: str) -> None:
            line.set_description_str(text, refresh=False)
            line.update(0)

        yield show
