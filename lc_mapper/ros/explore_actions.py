"""The server's actions that map a site."""

from collections.abc import Callable
from functools import partial

from landmark_complex_msgs.action import Explore, Walk
from landmark_complex_msgs.msg import Status

from lc_mapper.missions.mission import Mission
from lc_mapper.missions.policies.exploration import Exploration
from lc_mapper.missions.policies.lcca import HomologyWalk, InformedWalk
from lc_mapper.ros.mission_jobs import MissionJobs
from lc_navigation.ros.goals import Job


class ExploreActions:
    """Offers `explore`, `informed_walk` and `homology_walk`."""

    def __init__(self, jobs: MissionJobs, status: Callable[[], Status]) -> None:
        self._jobs, self._manager, self._status = jobs, jobs.manager, status
        jobs.goals.offer(Explore, "explore", self._explore)
        jobs.goals.offer(Walk, "informed_walk", partial(self._walk, InformedWalk))
        jobs.goals.offer(Walk, "homology_walk", partial(self._walk, HomologyWalk))

    def _explore(self, goal: Explore.Goal) -> Job:
        policy = goal.policy or "default"
        return self._job(self._manager.explore(policy, goal.max_observations, goal.robots, goal.resume))

    def _walk(self, stage: type[Exploration], goal: Walk.Goal) -> Job:
        return self._job(self._manager.walk(stage, goal.max_observations))

    def _job(self, mission: Mission) -> Job:
        return self._jobs.job(
            mission,
            lambda: {"status": self._status(), "phase": "paused" if mission.paused else mission.phase},
            lambda: {"status": self._status()},
            edits=True,
        )
