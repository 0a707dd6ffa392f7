"""Running exploration policies or navigators beside ours, on the same floor and with the same seeds."""

from collections.abc import Callable, Sequence
from statistics import fmean, median
from typing import Any, NamedTuple

from lc_core.errors import InputError
from lc_mapper.holes.homology import Homology
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.policies import find_policy
from lc_mapper.missions.policies.plugged_in import Policy
from lc_mapper.routes import Planner
from lc_navigation.protocol import Code, TaskKind
from lc_navigation.topological.navigators.plugged_in import Navigator, find_navigator
from lc_sim.scenario import Scenario
from lc_sim.scoring import Referee, Trip

# Times the default policy's observations that another may make, so that one which never ends is cut short.
_ALLOWANCE = 3


class PolicyScore(NamedTuple):
    """How well a policy mapped a floor. Each figure is the median over the seeds."""

    name: str
    """The policy's name."""
    observations: float
    """How many it made before it stopped. Each robot makes one in every tick."""
    landmarks: float
    """How many landmarks it found."""
    triangles: float
    """How many sets of three it heard together. A more thorough policy finds more."""
    holes: float
    """How many holes it left. More than the floor's obstacles explain are gaps in the map."""
    arrived: float
    """The share of trips on its map that arrive, driven by the default navigator."""


class NavigatorScore(NamedTuple):
    """How well a navigator drove a set of trips. `Trip` defines the terms."""

    name: str
    """The navigator's name."""
    arrived: float
    """The share of trips that truly arrived."""
    false_arrivals: int
    """The number of trips on which the robot wrongly said that it had arrived."""
    stretch: float | None
    """The median over the trips that arrived, or None if none did."""
    metres_left: float | None
    """The median over the trips that arrived, or None if none did."""
    contacts: float
    """The mean over all trips."""


class Contest:
    """Every entrant gets the same starts, goals and seeds. Ours, the default, always takes part."""

    def __init__(
        self, scenario: Scenario, seed: int, trips: int, progress: Callable[[str], None] = lambda _: None
    ) -> None:
        if trips < 1:
            raise InputError(f"the number of trips must be at least 1, not {trips}")
        self._scenario, self._seed, self._progress = scenario, seed, progress
        self._referee = Referee(scenario.floor)
        self._trips = self._referee.random_trips(scenario.beacons, trips, seed)

    def of_policies(
        self, policies: Sequence[str | Policy], seeds: int, max_observations: int = 0
    ) -> list[PolicyScore]:
        if seeds < 1:
            raise InputError(f"the number of seeds must be at least 1, not {seeds}")
        entrants = _with_ours(policies, find_policy)
        runs: list[list[tuple[float, ...]]] = [[] for _ in entrants]
        for seed in range(self._seed, self._seed + seeds):
            limit = max_observations
            for policy, figures in zip(entrants, runs, strict=True):
                site = self._explore(policy, seed, limit)
                complex_, trips = site.complex, self._drive("default", site, seed, TaskKind.NAVIGATE)
                limit = limit or _ALLOWANCE * complex_.observations
                size = complex_.observations, len(complex_.landmarks), len(complex_.triangles)
                figures.append((*size, Homology(complex_).betti[1], fmean(one.arrived for one in trips)))
        return [
            PolicyScore(_name_of(policy), *map(median, zip(*figures, strict=True)))
            for policy, figures in zip(entrants, runs, strict=True)
        ]

    def of_navigators(
        self, navigators: Sequence[str | Navigator], site: SiteMap | None, until_heard: bool
    ) -> list[NavigatorScore]:
        """Without a map, the default policy makes one. `until_heard` ends our trips by the paper's rule."""
        entrants = _with_ours(navigators, find_navigator)
        site = site or self._explore("default", self._seed, 0)
        kind = TaskKind.UNTIL_HEARD if until_heard else TaskKind.NAVIGATE
        return [_summed_up(_name_of(one), self._drive(one, site, self._seed, kind)) for one in entrants]

    def _explore(self, policy: str | Policy, seed: int, limit: int) -> SiteMap:
        self._progress(f"{_name_of(policy)} explores with seed {seed}")
        return self._scenario.explore(policy, seed, limit).to_the_end()

    def _drive(self, navigator: str | Navigator, site: SiteMap, seed: int, kind: TaskKind) -> list[Trip]:
        simulation, planner, trips = self._scenario.for_trips(navigator, seed), Planner(site), list[Trip]()
        for number, (start, goal) in enumerate(self._trips):
            self._progress(f"{_name_of(navigator)} drives trip {number + 1} of {len(self._trips)}")
            trip = self._referee.drive(simulation, planner, str(number), start, goal, kind)
            if trip.outcome.code is Code.INTERNAL_ERROR:
                raise InputError(f"the navigator {_name_of(navigator)} failed: {trip.outcome.message}")
            trips.append(trip._replace(poses=[]))
        return trips


def _with_ours(entrants: Sequence[Any], find: Callable[[Any], object]) -> list[Any]:
    """Each is looked up now, so that a wrong name is refused before any long run."""
    everyone = list(dict.fromkeys(["default", *entrants]))
    for one in everyone:
        find(one)
    return everyone


def _name_of(entrant: object) -> str:
    return entrant if isinstance(entrant, str) else getattr(entrant, "__name__", repr(entrant))


def _summed_up(name: str, trips: list[Trip]) -> NavigatorScore:
    arrivals = [one for one in trips if one.arrived]
    return NavigatorScore(
        name,
        len(arrivals) / len(trips),
        sum(one.outcome.ok and not one.arrived for one in trips),
        median(one.stretch for one in arrivals) if arrivals else None,
        median(one.metres_left for one in arrivals) if arrivals else None,
        fmean(one.contacts for one in trips),
    )
