"""One spelling for each robot's name in a table."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from lc_core.landmarks import folded_name
from lc_core.tables.blocks import Block, with_following

_SPACES = re.compile(r"[\s\u200b\ufeff]")  # also those that have no width
_MOST_NOTES = 5  # on spellings in one table; more would hide the other notes

_log = logging.getLogger(__name__)


def robot_key(name: str) -> str:
    """A robot's name for comparing. Letter case and spaces do not count.

    >>> robot_key("Walk 1") == robot_key("walk1")
    True
    """
    return folded_name(_SPACES.sub("", name))


def known_spelling(name: str, known: Iterable[str]) -> str:
    """The name as it is spelt among the known ones, or as it is if it is none of them."""
    alike = [one for one in known if robot_key(one) == robot_key(name)]
    return alike[0] if alike and name not in alike else name


def with_one_spelling(blocks: Iterable[Block]) -> Iterator[Block]:
    """Each robot gets the spelling that is commonest where it first appears, and a note names any other."""
    usual, respelt, notes = dict[str, str](), dict[str, str](), 0  # by key, and by what is written
    for block, following in with_following(blocks):
        names = block.columns.get("robot", ())
        if new := set(names).difference(respelt):
            nearby = Counter([*names, *(following.columns.get("robot", ()) if following else ())])
            for name, _ in nearby.most_common():
                usual.setdefault(robot_key(name), name)
            for name in sorted(new, key=names.index):
                respelt[name] = usual[robot_key(name)]
                if respelt[name] != name and notes < _MOST_NOTES:
                    line, notes = block.lines[names.index(name)], notes + 1
                    _log.warning(
                        "%s, line %d: the robot %r is taken for %r", block.path, line, name, respelt[name]
                    )
        if notes and names:
            block.columns["robot"] = [respelt[name] for name in names]
        yield block
