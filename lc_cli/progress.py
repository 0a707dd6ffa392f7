"""Progress on a terminal, and silence in a pipe."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm


@contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """Yields a function that shows what is going on now, beside the time so far."""
    with tqdm(bar_format="[{elapsed}] {desc}", disable=None, leave=False, miniters=0) as line:

        def show(text: str) -> None:
            line.set_description_str(text, refresh=False)
            line.update(0)

        yield show
