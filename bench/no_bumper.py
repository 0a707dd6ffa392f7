"""Robots that feel only by stalls and jolts, from a plan, as the outside referee runs and scores them.

It needs MuJoCo. This file is also the referee's product, which keeps the bumper from the robots, and uses it
only to time their pushing. The baseline is the same robot at the same speed with its bumper.
"""

import json
import os
from itertools import groupby
from pathlib import Path

import numpy as np
from refereeing import refereed

import landmark_complex
from common import RESULTS, floor, lc, show

SPEED, PERIOD = 0.1, 0.1  # m/s, as with contact:=stall, and the referee's seconds between two steps


class Robot:
    def __init__(self, robot):
        self._robot, self._feels, self.pushing = robot, os.environ["LC_CONTACT"] == "bumper", []
        if not self._feels:
            robot._driver.feel_by_motion()

    pose = property(lambda self: self._robot.pose)

    def step(self, time, bumper, **senses):
        velocity = self._robot.step(time, bumper=bumper and self._feels, **senses)
        self.pushing.append(bumper and velocity[0] > 0)
        return velocity


class Server(landmark_complex.Server):
    added = ()

    def add_robot(self, name):
        self.added += (Robot(super().add_robot(name, max_speed=SPEED)),)
        return self.added[-1]

    def __exit__(self, *failure):
        runs = [
            len(list(run)) * PERIOD for one in self.added for pushes, run in groupby(one.pushing) if pushes
        ]
        figures = {"median_push": np.median(runs or [0.0]), "longest_push": max(runs, default=0.0)}
        Path(os.environ["LC_FIGURES"]).write_text(json.dumps(figures))
        return super().__exit__(*failure)


if __name__ == "__main__":
    plan, beacons = floor("tb3_house")[0], RESULTS / "no_bumper.csv"
    lc("place", plan, "--sensor", "measured", "-o", beacons)
    for body in ("vacuum", "toy"):
        flags = "--trips", 50, "--body", body, "--seed", os.environ.get("SEED", 101)
        for contact in ("stall", "bumper"):
            show(f"{body}:{contact}", **refereed("no_bumper", plan, beacons, *flags, LC_CONTACT=contact))
