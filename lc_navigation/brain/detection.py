"""Telling a robot's kind of hearing from its field of view and from what its detector sends."""

from lc_navigation.brain.by_places import RadioPlaces
from lc_navigation.state.robot import Robot
from lc_navigation.topological.hearing.all_round import AllRound
from lc_navigation.topological.hearing.interface import HearingKind
from lc_navigation.topological.hearing.narrow import Narrow
from lc_navigation.topological.hearing.radio import Radio
from lc_sensing.percept import UNKNOWN


def hearing_of(robot: Robot) -> HearingKind:
    """Work out the robot's kind of hearing from its latest percept. Once a radio, it stays a radio."""
    hearing, percept = robot.hearing, robot.percept
    if percept.levels and not isinstance(hearing, RadioPlaces):
        hearing = RadioPlaces(robot)
    elif (percept.near or UNKNOWN in percept.sides.values()) and not isinstance(hearing, Radio | RadioPlaces):
        hearing = Radio(robot)  # only a radio's detector says near or leaves a side open
    elif not isinstance(hearing, HearingKind):
        hearing = (AllRound if robot.footprint.all_round else Narrow)(robot)
    robot.hearing = hearing
    return hearing
