from random import Random

import pytest

from lc_navigation.state.memory import Memory, Moment
from lc_sensing.percept import LEFT, RIGHT


@pytest.mark.parametrize(("missed", "wrong"), [(0, 0), (0.3, 0.3), (0.5, 0.1)])
def test_the_detectors_error_rates_are_learnt(missed, wrong):
    memory, random = Memory(), Random(0)
    for _ in range(5000):
        sides = {
            one: RIGHT if random.random() < wrong else LEFT for one in range(8) if random.random() >= missed
        }
        memory.add(Moment(False, 0.0, sides))
    assert (memory.miss_rate, memory.side_error) == pytest.approx((missed, wrong), abs=0.05)
