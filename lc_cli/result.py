"""What a command answers."""

from typing import Any, NamedTuple


class Result(NamedTuple):
    """A command's answer, for programs and for people."""

    data: dict[str, Any]
    text: str
    ok: bool = True
