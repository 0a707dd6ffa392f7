import numpy as np
import pytest

from lc_mapper.charting.drives import Drives, Poses
from lc_mapper.charting.layout import Layout
from lc_mapper.charting.packing import pack
from lc_mapper.charting.thinning import superseded
from lc_navigation.motion.step import MotionStep
from lc_navigation.protocol import Keyframe
from lc_sensing.percept import Reading

LAP, LAPS = 64, 14  # keyframes, and times that the same way is driven


@pytest.mark.parametrize(("cliff", "dropped"), [(False, range(2 * LAP)), (True, range(LAP, 2 * LAP))])
def test_the_oldest_drives_are_dropped_but_never_one_that_met_a_cliff(cliff, dropped):
    numbers, levels = np.arange(LAP * LAPS), {1: Reading(-60.0, -60.0, 1, 1)}
    steps = [MotionStep(0.3, 0, number == 5, cliff and number == 5) for number in numbers.tolist()]
    drives = Drives([pack("a", Keyframe(number, [one], levels)) for number, one in enumerate(steps)])
    poses = Poses(0.3 * (numbers % LAP) + 0j, np.zeros(len(numbers)))
    layout = Layout(poses, poses, np.ones(len(numbers)), np.ones((1, 2)), np.zeros((1, 5)), np.zeros((1, 2)))
    assert superseded(drives, layout, numbers) == list(dropped)
