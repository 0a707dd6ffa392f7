"""Small maps, and what to compare of two maps."""

from lc_navigation.motion.step import MotionStep
from lc_navigation.protocol import Hearing, Keyframe, Leg, Observation, Report, Visit
from lc_sensing.percept import Reading

CORRIDOR = [tuple(range(n, n + 4)) for n in range(1, 58)]


CHAIN = [(n, n + 1) for n in range(1, 8)]
SQUARE = [(1, 2), (2, 4), (1, 3), (3, 4)]


def report_of(view):
    keyframe = Keyframe(view[0], [MotionStep(0.1, 0)], dict.fromkeys(view, Reading(-60, -60, 1, 1)))
    legs, visits = [Leg(view[0], view[-1], True)], [Visit(view[0], view)]
    return Report(view, [Observation(view)], visits, legs, hearing=Hearing.RADIO_PLACES, keyframes=[keyframe])


def copied_content(site):
    complex_ = site.complex
    return (
        (site.evidence, complex_.edges, complex_.triangles, complex_.landmarks, complex_.observations),
        (site.labels, site.banned, site.by_radio, site.growth, list(site.places.keyframes.items())),
    )


REPORT = Report(
    (),
    [Observation((1, 2, 3), times=4), Observation((3, 2**48 - 1), bumped=True), Observation(())],
    [Visit(1, (2, 3))],
    [Leg(1, 2, driven=True), Leg(2, 3, driven=False)],
)


def content(site):
    return site.evidence, vars(site.complex), site.labels, site.banned, site.passed
