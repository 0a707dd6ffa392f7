"""What the map learns from each report."""

from lc_mapper.fleet.sampling import DriveSampler
from lc_mapper.fleet.upkeep.watch import BeaconWatch
from lc_mapper.map.cartographer import Cartographer
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.member import Member
from lc_navigation.protocol import Driven, Report


class Learning:
    """Passes reports to the watch, the map and the cartographer, in that order."""

    def __init__(self, site: SiteMap, watch: BeaconWatch, cartographer: Cartographer) -> None:
        self._site, self._watch, self._cartographer = site, watch, cartographer
        self._sampler = DriveSampler(watch.robots.rest)

    def take(self, member: Member, report: Report, exploring: bool) -> None:
        """`member` must still hold its previous report."""
        robot, cartographer = member.name, self._cartographer
        if report.keyframes:
            wanted = member.maps_anew(report) or robot in self._watch.robots.faults
            report = report._replace(keyframes=self._sampler.kept(robot, report.keyframes, wanted))
        self._watch.take(member, report)
        self._site.record(report, robot)
        if report.keyframes or cartographer.behind:
            cartographer.exploring = exploring
            cartographer.update()
        if member.state.driven is Driven.BY_HAND and report.driven is not Driven.BY_HAND:
            cartographer.catch_up()  # so that what a person has taught can be used at once

    def forget(self, robot: str) -> None:
        self._sampler.forget(robot)
        self._watch.robots.forget(robot)
