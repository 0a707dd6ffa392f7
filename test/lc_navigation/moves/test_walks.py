from itertools import islice
from random import Random

import numpy as np

from lc_navigation.brain.behaviours import perform
from lc_navigation.moves.walks import random_walk
from lc_navigation.protocol import Task, TaskKind
from lc_navigation.settings import MotionSettings
from lc_navigation.state.robot import Robot
from lc_sensing.percept import LEFT, RIGHT
from lc_sensing.settings import Footprint
from support.paper import SHORT_ARCS


def walker():
    return Robot(MotionSettings(**SHORT_ARCS), Footprint(), Random(0))


def test_a_random_walk_drives_so_many_different_arcs_to_both_sides():
    arcs = np.unique(list(perform(walker(), Task(TaskKind.RANDOM_WALK, amount=20))), axis=0)
    assert (len(arcs), set(np.sign(arcs[:, 1])), arcs[:, 0].min() > 0) == (20, {LEFT, RIGHT}, True)


def test_a_random_walk_with_no_number_of_arcs_goes_on():
    assert len(list(islice(random_walk(walker()), 1000))) == 1000
