"""Finding a named spot in an atlas, by the drive that a robot made from it.

The drive is kept, and no coordinates are, so the spot outlasts every new layout and merge.
"""

import json
from collections.abc import Iterable
from itertools import count

import numpy as np

from lc_navigation.motion.sources import commanded_step
from lc_navigation.motion.step import MotionStep
from lc_navigation.places.atlas import Atlas
from lc_navigation.places.frames import local_map_at
from lc_navigation.places.localiser import Localiser
from lc_navigation.protocol import Keyframe, LocalMap
from lc_navigation.settings import MotionSettings
from lc_sensing.percept import Reading

_RUNS = 3  # runs of the particle filter whose median is taken; one run's luck would move a spot at each chart
# Metres of doubt above which a run has not found the spot; a robot sent there could miss by too much.
_MOST_DOUBT = 0.9


def drive_text(keyframes: Iterable[Keyframe]) -> str:
    return json.dumps(
        [
            [
                [(round(one.advance, 4), round(one.turn, 4)) for one in steps],
                [
                    (landmark, round(one.left, 1), round(one.right, 1), *one[2:])
                    for landmark, one in levels.items()
                ],
            ]
            for _, steps, levels in keyframes
        ],
        separators=(",", ":"),
    )


def drive_from(text: str) -> list[Keyframe]:
    return [
        Keyframe(
            number,
            [MotionStep(float(advance), float(turn)) for advance, turn in steps],
            {int(landmark): Reading(*reading) for landmark, *reading in levels},
        )
        for number, (steps, levels) in enumerate(json.loads(text or "[]"))
    ]


def local_map_of_drive(drive: str, atlas: Atlas) -> LocalMap | None:
    """Find where a drive began. It is followed backward, so that all of it counts toward that place."""
    keyframes, places = drive_from(drive)[::-1], []
    for seed in range(_RUNS):
        localiser = Localiser(atlas, np.random.default_rng(seed))
        times = count(0.0, MotionSettings.tick)
        for _, steps, levels in keyframes:
            for number, step in enumerate(reversed(steps)):
                localiser.move(commanded_step(-step.advance, -step.turn, time=(time := next(times))))
                localiser.hear(time, levels if number == len(steps) // 2 else {})
        if (pose := localiser.pose) and pose.doubt < _MOST_DOUBT:
            places.append((pose.place.real, pose.place.imag))
    return local_map_at(atlas, complex(*np.median(places, axis=0))) if places else None
