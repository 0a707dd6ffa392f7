import cmath

import numpy as np
import pytest

from lc_navigation.places.pose import PoseEstimate
from lc_navigation.server_link.own_poses import Seeding, odometry_frame


def pose(place=3 + 4j, heading=0.0, deviation=0.3, heading_deviation=0.2):
    return PoseEstimate(0.0, place, heading, np.diag([deviation, deviation, heading_deviation]) ** 2)


def test_the_correction_leads_from_odometry_to_the_map():
    frame = odometry_frame(pose(3 + 4j, cmath.pi / 2), (10.0, 0.0, 0.0))
    assert (frame.of(10 + 0j), frame.of(11 + 0j)) == (pytest.approx(3 + 4j), pytest.approx(3 + 5j))


def times_of_seeds(moments):
    seeding, times = Seeding(), []
    for now, (own, other) in enumerate(moments):
        seeding, due = seeding.step(now, own, other)
        times += [now] * due
    return times


def test_amcl_gets_a_first_pose_once_ours_is_sure():
    vague = [(None, None), (pose(deviation=2), None), (pose(heading_deviation=1), None)]
    assert times_of_seeds([*vague, (pose(), None), *[(pose(), 3 + 4j)] * 30]) == [3]


def test_amcl_that_is_right_already_is_left_alone():
    assert times_of_seeds([(pose(), 3.5 + 4j)] * 30) == []


def test_amcl_gets_another_only_after_it_has_been_lost_for_a_while():
    right, lost = [(pose(), 3 + 4j)], [(pose(), 9 + 4j)]
    assert times_of_seeds(right + lost * 5 + right + lost * 12 + right * 20) == [17]
