import pytest

from lc_navigation.motion.step import Velocity
from lc_navigation.protocol import Code
from lc_navigation.safety.jams import JamDetector
from lc_navigation.settings import MotionSettings


@pytest.mark.parametrize(
    ("forward", "pushing", "jammed"), [(0.05, False, True), (0.2, True, True), (0.06, False, False)]
)
def test_only_free_advance_beyond_what_was_reversed_ends_a_struggle(forward, pushing, jammed):
    struggle, endings = JamDetector(MotionSettings()), set()
    for _ in range(80):
        struggle.touch()
        for speed, touching in (-0.05, True), (forward, pushing), (0, False):
            if ending := struggle.follow(1.0, Velocity(speed), touching, at_cliff=False):
                endings.add(ending.code)
    assert endings == ({Code.JAMMED} if jammed else set())
