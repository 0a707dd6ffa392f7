"""Progress on a terminal, and silence in a pipe."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm


@contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """Yields a function that shows what is going on now, beside the time so far."""
    with tqdm(bar_format="[{elapsed}] {desc}", disable=None, leave=False) as line:
        yield line.set_description_str
