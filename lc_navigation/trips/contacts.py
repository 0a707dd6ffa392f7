"""What a trip has touched, and what that says about the way."""

import cmath
from typing import NamedTuple

from lc_navigation.places.atlas import Atlas, Points, cells_around
from lc_navigation.places.pose import PoseEstimate
from lc_navigation.protocol import Obstacle, Touch
from lc_navigation.state.robot import Robot
from lc_navigation.trips.arrival import is_sure
from lc_navigation.trips.cost_to_go import CostToGo
from lc_navigation.trips.obstacles import cost_factors

_CONTACT_AHEAD = 0.15  # metres from where the robot stopped to the place that it cannot enter
_MOST_DOUBT = 1.0  # metres of doubt from which a contact has no place
_UNCHARTED = 0.3  # metres from a contact within which the atlas must have no wall, for it to be with a thing
# Weight of a contact with a wall that the atlas has, which may show only that the robot is off.
_KNOWN_WALL = 0.4
_DOOR_CONTACTS, _DOOR = 3, 1.0  # so many such contacts within so many metres show a closed door instead
_STRETCH = 4  # cells of the way beyond a contact that it puts in doubt; they end about 0.9 m from it
_REJOINS = 0.8  # metres from that end within which a way round a mere thing passes
_LEFT_BEHIND = 1.6  # metres from a contact at which it shows whether the robot got past or turned back
_GIVEN_UP = 3  # contacts that a way which was given up counts as, so that other robots do not try it at all
_KEPT_BY_A_WAIT = 0.5  # share of their weight that the contacts keep, so that the way is tried again


class _Doubted(NamedTuple):
    """A piece of the way, as it was planned when the robot first touched something there."""

    contact: complex
    stretch: Points
    cost: float  # to go from the contact
    contacts: int  # of the trip, up to that one


class Contacts:
    """`obstacles` are this trip's own. With `share`, those that are news go to the server too."""

    def __init__(self, robot: Robot, atlas: Atlas, share: bool) -> None:
        self._robot, self._atlas, self._share = robot, atlas, share
        self.obstacles: list[Obstacle] = []
        self._places: list[complex] = []
        self._doubted: _Doubted | None = None

    def add(self, pose: PoseEstimate | None, way: CostToGo) -> None:
        """Take a contact that was made at this pose, and raise the way's costs."""
        if not pose or pose.doubt >= _MOST_DOUBT:
            return
        atlas, place = self._atlas, pose.place + cmath.rect(_CONTACT_AHEAD, pose.heading)
        known = atlas.is_felt(cells_around(atlas, place, _UNCHARTED)).any()
        repeats = 1 + sum(abs(one - place) < _DOOR for one in self._places)
        ahead = way.path(pose.place)[:_STRETCH]
        self._places.append(place)
        if not self._doubted:
            self._doubted = _Doubted(place, ahead, way.at(pose.place), len(self._places))
        walls, things = ([Obstacle(place, _KNOWN_WALL)], []) if known else ([], [place])
        if known and repeats >= _DOOR_CONTACTS:
            # The localiser puts contacts with a closed door on its posts, so the way itself is blamed.
            things.append(complex(ahead[0]))
        for obstacle in walls + [Obstacle(one, 1.0) for one in things]:
            self.obstacles.append(obstacle)
            way.raise_costs(*cost_factors(atlas, obstacle))
        if is_sure(self._robot, pose):
            self._tell(things)

    def lead_round(self, pose: PoseEstimate, way: CostToGo) -> bool:
        """Whether the contacts have made the plan take another way altogether."""
        return bool(self._doubted and abs(way.path(pose.place) - self._doubted.stretch[-1]).min() > _REJOINS)

    def follow(self, pose: PoseEstimate, cost: float) -> None:
        """Call it while steering. A way that the robot has given up is reported as closed."""
        if (doubted := self._doubted) and abs(pose.place - doubted.contact) > _LEFT_BEHIND:
            self._doubted = None
            if cost > doubted.cost and len(self._places) - doubted.contacts >= _DOOR_CONTACTS - 1:
                closed = doubted.stretch[:: _STRETCH - 1].tolist()
                self.obstacles += [Obstacle(one, _GIVEN_UP) for one in closed]
                self._tell(closed * _GIVEN_UP)

    def forget_way(self) -> None:
        """Take note that the robot is not where it believed itself to be."""
        self._doubted = None

    def fade(self) -> None:
        """Take note that the robot has waited."""
        self.obstacles = [Obstacle(one.place, one.weight * _KEPT_BY_A_WAIT) for one in self.obstacles]

    def _tell(self, places: list[complex]) -> None:
        if self._share:
            self._robot.news.touches += [Touch(self._atlas.version, one) for one in places]
