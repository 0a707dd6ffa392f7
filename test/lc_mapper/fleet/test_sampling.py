from collections import Counter

from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.fleet.sampling import MOST_RECORDING
from lc_mapper.map.site_map import SiteMap
from lc_navigation.motion.step import MotionStep
from lc_navigation.protocol import Driven, Hearing, Keyframe, Observation, Report


class Fleet:
    def __init__(self):
        self.site, self.numbers = SiteMap(), Counter()
        self.coordinator = Coordinator(self.site)
        self.coordinator.cartographer.close()

    def drive(self, robots, keyframes, cliff=False, **fields):
        for _ in range(keyframes):
            for robot in map(str, robots):
                keyframe = Keyframe(self.numbers[robot], [MotionStep(0.4, 0.0, cliff, cliff)], {})
                self.numbers[robot] += 1
                news = {"observations": [Observation((1,))], "keyframes": [keyframe]}
                self.coordinator.receive(robot, Report((1,), hearing=Hearing.RADIO_PLACES, **news, **fields))

    def kept(self, robot):
        return [one.number for one in self.site.places.keyframes.values() if one.robot == str(robot)]


def test_a_small_fleet_keeps_every_keyframe():
    (fleet := Fleet()).drive(range(3), 450)
    assert [fleet.kept(robot) for robot in range(3)] == [list(range(450))] * 3


def test_a_large_fleet_takes_turns_at_adding_unbroken_drives_and_keeps_every_observation():
    (fleet := Fleet()).drive(range(MOST_RECORDING + 1), 410)
    assert fleet.kept(MOST_RECORDING - 1) == list(range(400))
    assert fleet.kept(MOST_RECORDING) == list(range(383, 410))
    assert fleet.site.complex.observations == (MOST_RECORDING + 1) * 410


def test_a_robot_that_stands_loses_its_turn():
    (fleet := Fleet()).drive(range(MOST_RECORDING + 1), 1)
    assert fleet.kept(MOST_RECORDING) == []
    fleet.drive(range(1, MOST_RECORDING + 1), 30)
    assert fleet.kept(MOST_RECORDING)[-1] == 30


def test_teaching_and_the_drive_to_a_cliff_need_no_turn():
    (fleet := Fleet()).drive([*range(MOST_RECORDING), "careful"], 20)
    fleet.drive(["taught"], 2, driven=Driven.BY_HAND)
    fleet.drive(["careful"], 1, cliff=True)
    assert fleet.kept("taught") == [0, 1]
    assert fleet.kept("careful") == list(range(4, 21))
