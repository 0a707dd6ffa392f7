"""The default navigator: drive at the heard landmark with the least cost to go.

It follows no single path, so any landmark that comes into view can help. What fails becomes
dearer, both here and in the server's next plan, so the robot does not repeat itself for ever.
"""

import math

from lc_navigation.arcs import random_side, turn_on_the_spot
from lc_navigation.guide import Guide, is_final
from lc_navigation.outcomes import Code, Outcome
from lc_navigation.protocol import ANYWHERE, Leg, Visit
from lc_navigation.pursuit import Ending, Pursuer
from lc_navigation.robot import HALT, Behaviour, Command, Robot
from lc_navigation.walks import follow_wall, limited, roam
from lc_sensing.landmarks import Landmark, format_landmark

_SEARCH_TICKS = 25
_SETBACK = 0.3  # in cost to go; a narrow view that offers no worse than this needs no look around


class Navigator:
    """One trip. It ends when the goal is heard or, with `touch`, when the robot is at it."""

    def __init__(self, robot: Robot, goal: Landmark, touch: bool = False) -> None:
        self._robot, self._goal, self._touch = robot, goal, touch
        self._guide = Guide(robot, goal)
        self._pursuer = Pursuer(robot)
        self._at: Landmark = 0  # the landmark that the robot has just reached
        self._met: set[Landmark] = set()

    def travel(self, patience: int) -> Behaviour[Outcome]:
        robot, name = self._robot, format_landmark(self._goal)
        steps = self._steps()
        progress = robot.memory.ticks
        while self._touch or self._goal not in robot.percept.sides:
            if not robot.percept.sides.keys() <= self._met:
                self._met.update(robot.percept.sides)
                progress = robot.memory.ticks
            refusal = self._guide.refusal
            if refusal and is_final(refusal):
                return refusal
            if robot.memory.ticks - progress > (patience // 5 if refusal else patience):
                if not self._met:
                    return Outcome(Code.LOST, "the robot hears no landmark")
                return refusal or Outcome(Code.BLOCKED, f"no progress toward {name} in {patience} ticks")
            command = next(steps, None)
            if command is None:
                break
            progress += command is HALT  # waiting for the server does not count
            yield command
        robot.cost_to_go = 0.0
        return Outcome(Code.OK, f"arrived at {name}")

    def _steps(self) -> Behaviour[None]:
        guide = self._guide
        expected = -math.inf
        while not (self._touch and self._at == self._goal):
            yield from guide.wait()
            if not self._robot.footprint.all_round:
                yield from self._look_around(expected)
            expected, target = guide.best()
            if expected == math.inf:
                guide.shunned.clear()
                yield from self._search(_SEARCH_TICKS, math.inf)
                expected = -math.inf
            else:
                expected = yield from self._advance(target)

    def _advance(self, target: Landmark) -> Behaviour[float]:
        """Pursue ever better landmarks until that ends. Returns the last one's cost to go."""
        robot, guide = self._robot, self._guide

        def superseded() -> bool:
            return guide.best()[0] < guide.cost(target)

        while True:
            origin, self._at = self._at, 0
            robot.cost_to_go = guide.cost(target)
            ending = yield from self._pursuer.pursue(target, superseded)
            if origin:
                robot.legs.append(Leg(origin, target, ending in (Ending.SUPERSEDED, Ending.REACHED)))
            if ending is not Ending.SUPERSEDED:
                break
            target = guide.best()[1]
        cost = guide.cost(target)
        if ending is Ending.REACHED:
            yield from self._reached(target)
        else:
            yield from self._failed(origin, target)
        return cost

    def _reached(self, landmark: Landmark) -> Behaviour[None]:
        """The robot is at a landmark and hears no better one."""
        robot, guide = self._robot, self._guide
        self._at = landmark
        guide.shunned.clear()
        if robot.footprint.all_round:
            heard = robot.memory.heard()
            robot.visits.append(Visit(landmark, tuple(sorted(heard))))
            if landmark != self._goal and guide.best()[1] == landmark:
                guide.avoid(landmark, [other for other in guide.cheaper_than(landmark) if other not in heard])
                yield from self._give_up_on(landmark)
            guide.shunned.add(landmark)
        elif landmark != self._goal:
            yield from self._give_up_on(landmark)

    def _failed(self, origin: Landmark, target: Landmark) -> Behaviour[None]:
        if origin:
            self._guide.avoid(origin, [target])
        yield from self._give_up_on(target)
        if self._robot.footprint.all_round:
            # From the next landmark, the way may well be clear.
            self._guide.shunned.add(target)

    def _give_up_on(self, landmark: Landmark) -> Behaviour[None]:
        """Make a landmark dearer and, if that has not helped before, search for a way on."""
        cost = self._guide.cost(landmark)
        self._guide.failures[landmark] += 1
        if repeats := self._guide.failures[landmark] - 1:
            if not self._robot.footprint.all_round:
                # Many landmarks lie before one obstacle, so every way to those beyond it gets dearer.
                cheaper = self._guide.cheaper_than(landmark)
                self._guide.avoid(ANYWHERE, [one for one in cheaper if one not in self._guide.failures])
            self._at = self._at if self._at == self._goal else 0
            yield from self._search(_SEARCH_TICKS * repeats, cost)

    def _search(self, ticks: int, cost: float) -> Behaviour[None]:
        """Move about until an untried landmark below a cost is heard."""

        def found() -> bool:
            best, landmark = self._guide.best()
            return best < cost and (cost == math.inf or landmark not in self._guide.failures)

        walk = self._robot.random.choice((roam, follow_wall))
        yield from limited(walk(self._robot), ticks, found)

    def _look_around(self, expected: float) -> Behaviour[None]:
        """Turn on the spot until a landmark as good as expected is in view, or else the best."""
        robot, guide = self._robot, self._guide
        cost, landmark = guide.best()
        turn = robot.motion.turn * (robot.memory.heard().get(landmark) or random_side(robot))
        best, best_angle = cost, 0.0
        for tick in range(1, round(math.tau / robot.motion.turn)):
            if cost <= expected + _SETBACK:
                return
            yield Command(0.0, turn)
            cost = guide.best()[0]
            if cost < best:
                best, best_angle = cost, tick * turn
        if best < cost:
            back = math.remainder(
                best_angle + turn + math.copysign(robot.footprint.half_angle, turn), math.tau
            )
            turning = turn_on_the_spot(robot, back + math.copysign(robot.footprint.half_angle, back))
            yield from limited(turning, 100, lambda: guide.best()[0] <= best)
