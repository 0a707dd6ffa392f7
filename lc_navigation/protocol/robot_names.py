"""A robot's name is its namespace, without the leading slash."""

import re
from collections.abc import Collection

from lc_core.errors import InputError
from lc_navigation.protocol.outcomes import Code, RequestError

LONGEST_NAME = 64  # characters in a robot's name, which bounds its topic names and what is stored of it
_LISTED = 20  # robot names listed in a refusal, so that a large fleet's message stays readable
# A ROS namespace without its leading slash.
_ROBOT_NAME = re.compile(r"([A-Za-z_][A-Za-z0-9_]*(/[A-Za-z_][A-Za-z0-9_]*)*)?")


def check_robot_name(name: str) -> None:
    if len(name) > LONGEST_NAME or not _ROBOT_NAME.fullmatch(name):
        raise InputError(f"a robot's name must be a ROS namespace of at most {LONGEST_NAME} characters")


def full_name(given: str, robots: Collection[str]) -> str:
    """Complete a robot's name. A user may leave out the site's namespace, or all of an only robot's name.

    >>> full_name("ada", ["site/ada", "site/bo"]), full_name("", ["bo"])
    ('site/ada', 'bo')
    """
    name = given.strip("/") or (next(iter(robots)) if len(robots) == 1 else "")
    if name in robots:
        return name
    if len(endings := [one for one in robots if one.endswith(f"/{name}")]) == 1:
        return endings[0]
    known = ", ".join(sorted(robots)[:_LISTED]) or "none"
    cause = "name the robot" if robots and not name else f"no robot {name[:80]!r} is reporting"
    raise RequestError(Code.UNKNOWN_ROBOT, f"{cause} (robots: {known})")
