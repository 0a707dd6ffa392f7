"""Simulated robots, which run the same code as real ones."""

from collections.abc import Sequence
from functools import cached_property

from landmark_complex._arguments import Value, checked
from landmark_complex._maps import Map
from lc_core.errors import InputError
from lc_core.landmarks import find_listed
from lc_core.settings import settings_of
from lc_mapper.missions.policies.plugged_in import Policy
from lc_navigation.protocol import TaskKind
from lc_navigation.topological.navigators.plugged_in import Navigator
from lc_placement.beacons import Beacon
from lc_placement.floor import Floor
from lc_sim.comparing import Contest, NavigatorScore, PolicyScore
from lc_sim.scenario import SETTINGS, Scenario
from lc_sim.scoring import Referee, Trip
from lc_sim.settings import SensingSettings


class Simulator:
    """Robots on a floor with beacons. A *tick* is half a second, in which a robot moves and listens once.

    The settings are the flags of `lc explore`. The usual ones are `sensor` (`ideal`, `noisy`, `ble` or
    `measured`), `robots`, `range`, `fov` and `seed`. The same seed gives the same run, here and in `lc`.

    >>> simulator = lc.Simulator(floor, beacons, robots=2, seed=7)
    """

    def __init__(self, floor: Floor, beacons: Sequence[Beacon], **settings: Value) -> None:
        if not beacons:
            raise InputError("a simulation needs at least one beacon")
        given = checked(settings, *SETTINGS)
        for kind in SETTINGS:
            settings_of(kind, given)  # so that a bad value is refused here, and not at the first run
        self._scenario = Scenario(floor, list(beacons), given)
        self._seed = settings_of(SensingSettings, given).seed

    def explore(self, policy: str | Policy = "default", max_observations: int = 0) -> Map:
        """Let the robots map the floor, from random places, until the policy ends or the limit is reached.

        A *policy* decides where each robot goes next. It is `default`, `paper`, `random`, the name of a
        plug-in, or your own function, which `Fleet` describes. A robot makes one observation in each tick.

        >>> simulator.explore("random", max_observations=200).observations
        200
        """
        return Map(self._scenario.explore(policy, self._seed, max_observations).to_the_end())

    def drive(
        self,
        site: Map,
        start: tuple[float, float, float],
        goal: str,
        navigator: str | Navigator = "default",
    ) -> Trip:
        """Put one robot down at x, y and a heading, and send it to a beacon by its address or name.

        A *navigator* steers a robot to its goal. It is `default`, `paper`, the name of a plug-in, or your own
        function, which `Controls` describes. The robot knows the map, but not where it starts.

        >>> trip = simulator.drive(site, (2.0, 3.0, 0.0), "02:00:00:00:00:03")
        >>> trip.arrived, trip.metres_left < 0.5
        (True, True)
        """
        beacons = {beacon.id: beacon for beacon in self._scenario.beacons}
        target = beacons.get(find_listed(goal, {id_: beacon.name for id_, beacon in beacons.items()}))
        if not target:
            raise InputError(f"no beacon has the address {goal}")
        simulation = self._scenario.for_trips(navigator, self._seed)
        return self._referee.drive(simulation, site._planner, "0", start, target, TaskKind.NAVIGATE)

    def compare_policies(
        self, *policies: str | Policy, seeds: int = 3, trips: int = 30, max_observations: int = 0
    ) -> list[PolicyScore]:
        """Explore with the default policy and with each of these, and drive the same trips on each map.

        Unless a limit is given, a policy is stopped after three times the observations that the default made.

        >>> scores = simulator.compare_policies("random", seeds=1, trips=2, max_observations=1000)
        >>> [score.name for score in scores], scores[0].landmarks > scores[1].landmarks
        (['default', 'random'], True)
        """
        return Contest(self._scenario, self._seed, trips).of_policies(policies, seeds, max_observations)

    def compare_navigators(
        self, site: Map, *navigators: str | Navigator, trips: int = 30, until_heard: bool = False
    ) -> list[NavigatorScore]:
        """Drive the same random trips with the default navigator and with each of these.

        The paper's navigator stops as soon as it hears its goal. With `until_heard` the default does so too.

        >>> ours, papers = simulator.compare_navigators(site, "paper", trips=3)
        >>> ours.arrived, ours.metres_left < papers.metres_left
        (1.0, True)
        """
        return Contest(self._scenario, self._seed, trips).of_navigators(navigators, site._site, until_heard)

    @cached_property
    def _referee(self) -> Referee:
        return Referee(self._scenario.floor)
