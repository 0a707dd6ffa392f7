"""Watching each robot's drives for faults of its own."""

from collections import defaultdict, deque
from collections.abc import Sequence

from lc_mapper.charting.faults import fault_of
from lc_mapper.charting.packing import Packed, pack
from lc_mapper.map.site_map import SiteMap
from lc_navigation.protocol import Keyframe

_JUDGED = 400  # latest keyframes of a robot, about 150 m; fewer hold too few turns to show a mirrored robot
_PERIOD = 40  # new keyframes between two verdicts, each of which takes some milliseconds


class RobotWatch:
    """`faults` says, for each robot that seems faulty, what is wrong with it."""

    def __init__(self, site: SiteMap) -> None:
        self._site = site
        self._latest = defaultdict[str, deque[Packed]](lambda: deque(maxlen=_JUDGED))
        self._unjudged = defaultdict[str, int](int)
        self.faults: dict[str, str] = {}

    def take(self, robot: str, keyframes: Sequence[Keyframe]) -> None:
        self._latest[robot].extend(pack(robot, one) for one in keyframes)
        self._unjudged[robot] += len(keyframes)
        if self._unjudged[robot] >= _PERIOD:
            self._unjudged[robot] = 0
            self.faults.pop(robot, None)
            if fault := fault_of(self._latest[robot], self._site.places.atlas):
                self.faults[robot] = fault

    def rest(self, robot: str) -> None:
        """Drop the drives of a robot that will not be watched for a while. A faulty one still is."""
        if robot not in self.faults:
            self.forget(robot)

    def forget(self, robot: str) -> None:
        """Clear the record of a robot that has gone. It may be mended before it returns."""
        for table in (self._latest, self._unjudged, self.faults):
            table.pop(robot, None)


def faulty_robots(site: SiteMap) -> dict[str, str]:
    """The same verdicts from the drives that a map has stored."""
    latest = defaultdict[str, deque[Packed]](lambda: deque(maxlen=_JUDGED))
    for keyframe in site.places.keyframes.values():
        latest[keyframe.robot].append(keyframe)
    faults = {robot: fault_of(own, site.places.atlas) for robot, own in latest.items() if len(own) >= _PERIOD}
    return {robot: fault for robot, fault in sorted(faults.items()) if fault}
