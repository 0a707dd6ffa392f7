"""Keeping a map's ailments up to date, from what robots hear at their work."""

from lc_core.landmarks import Landmark
from lc_mapper.charting.senders import PHONE
from lc_mapper.fleet.upkeep.ailments import MOVED, SILENT, WEAK, WELL
from lc_mapper.fleet.upkeep.by_levels import LevelWatch
from lc_mapper.fleet.upkeep.by_views import ViewWatch
from lc_mapper.fleet.upkeep.robots import RobotWatch
from lc_mapper.fleet.upkeep.suspects import false_landmarks, misplaced, scale_warning
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.member import Member
from lc_mapper.routes import Planner
from lc_navigation.protocol import Report

_NAMED = 5  # beacons named in a warning, which keeps it to one line
# Ticks over which a robot's changes of view are averaged, so that one busy doorway does not count.
_FLICKER_TICKS = 100
# Changes of view a tick below which a detector is steady; one that misses beacons, or has a narrow view,
# makes more.
_STEADY = 0.3


class BeaconWatch:
    """Passes reports to the check that suits the robot's hearing, and keeps the verdicts in the map."""

    def __init__(self, planner: Planner) -> None:
        self._site, self._levels, self._views = planner.site, LevelWatch(), ViewWatch(planner)
        self.robots = RobotWatch(planner.site)

    def take(self, member: Member, report: Report) -> None:
        """Judge a report before the map records it. Surprises mean nothing where the map still grows."""
        site, atlas = self._site, self._site.places.atlas
        on_mapped_floor = not member.maps_anew(report)
        self._clear_the_heard(report)
        if report.keyframes:
            self.robots.take(member.name, report.keyframes)
        verdicts: list[tuple[Landmark, str]] = []
        if on_mapped_floor and not report.hearing.through_walls:
            for view, _, times in report.observations:
                member.flicker += (
                    (view != member.heard) - member.flicker * min(times, _FLICKER_TICKS)
                ) / _FLICKER_TICKS
                verdicts += self._views.judge(view, member.flicker < _STEADY, times)
        elif (
            on_mapped_floor and report.keyframes and report.belief and atlas and report.atlas == atlas.version
        ):
            # A faulty robot is not where it believes, and one that pushes at furniture hears one shadow for
            # long.
            pushing = any(step.bumped for one in report.keyframes for step in one.steps)
            if not pushing and member.name not in self.robots.faults:
                verdicts += self._levels.judge(atlas, report.belief, report.keyframes[-1].levels)
        for landmark, kind in verdicts:
            explained = (site.ailments.get(landmark), kind) == (MOVED, WEAK)  # at its old place, it is weak
            explained |= kind == MOVED and bool(atlas and atlas.planned)  # each chart checks the marks itself
            if not explained and landmark in site.complex.landmarks:
                site.set_ailment(landmark, kind)

    def _clear_the_heard(self, report: Report) -> None:
        """A silent beacon that is heard again is well."""
        site = self._site
        if site.ailments:
            heard = [*(one.view for one in report.observations), *(one.levels for one in report.keyframes)]
            for landmark in [one for one, kind in site.ailments.items() if kind == SILENT]:
                if any(landmark in some for some in heard):
                    site.set_ailment(landmark, WELL)

    def warnings(self) -> list[str]:
        """All that needs a look, for people."""
        robots = [f"{robot or 'the robot'} {fault}" for robot, fault in sorted(self.robots.faults.items())]
        return robots[:_NAMED] + list(filter(None, [scale_warning(self._site), ailing_beacons(self._site)]))

    def forget(self, landmark: Landmark) -> None:
        """Clear a beacon's record, because someone has seen to it."""
        self._levels.forget(landmark)
        self._views.forget(landmark)
        self._site.set_ailment(landmark, WELL)


def ailing_beacons(site: SiteMap, weak_too: bool = True) -> str:
    """A warning for people, or nothing. A weak beacon needs no person, since the map learns its new level."""
    senders = {one: kind for one, kind in false_landmarks(site).items() if kind != PHONE}
    kinds = {**site.ailments, **senders, **{one: its.reason for one, its in misplaced(site).items()}}
    named = [
        f"{site.name_of(one)} ({kind})" for one, kind in sorted(kinds.items()) if weak_too or kind != WEAK
    ]
    more = f" and {len(named) - _NAMED} more" if len(named) > _NAMED else ""
    return f"beacons need a look: {', '.join(named[:_NAMED])}{more}" if named else ""
