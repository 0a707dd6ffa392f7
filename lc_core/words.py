"""Wording that messages share."""


def counted(number: int, noun: str) -> str:
    """A number with its noun, which has a regular plural.

    >>> counted(1, "open job"), counted(0, "edge")
    ('1 open job', '0 edges')
    """
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"
