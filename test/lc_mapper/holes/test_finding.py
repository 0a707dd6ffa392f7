import pytest

from lc_mapper.holes import HoleKind, classify
from lc_mapper.map.site_map import Label
from lc_navigation.protocol import Observation, Report, Visit
from support.maps import CHAIN, SQUARE
from support.sites import site_of


def test_holes_are_classed_by_flags_or_else_by_experience():
    cycle, long = (1, 2, 4, 3), range(1, 9)
    assert classify(site_of(*SQUARE), cycle) is HoleKind.UNKNOWN
    site = site_of(*SQUARE, times=100)
    assert classify(site, cycle) is HoleKind.UNKNOWN  # no robot has been there
    site.record(Report((), visits=[Visit(one, ()) for one in cycle]))
    assert classify(site, cycle) is HoleKind.FALSE
    site.record(Report((), [Observation(edge, bumped=True, times=3) for edge in SQUARE]))
    assert classify(site, cycle) is HoleKind.OBSTACLE
    site = site_of(*CHAIN, (1, 8))
    for flag, kind in ((True, HoleKind.OBSTACLE), (False, HoleKind.FALSE)):
        site.labels = dict.fromkeys(long, Label(near_obstacle=flag))
        assert classify(site, long) is kind


def around(length, times, bumps=(), passed=True, dense=False):
    """The verdict on a cycle whose landmarks were each heard so often, the first with so many bumps."""
    cycle = range(1, length + 1)
    site = site_of(*[(one,) for one in cycle], times=times)
    contact = [Observation((one,), True, count) for one, count in zip(cycle, bumps, strict=False)]
    elsewhere = [Observation(tuple(range(100, 120 if dense else 106)))]
    site.record(Report((), contact + elsewhere, [Visit(one, ()) for one in (cycle if passed else [100])]))
    return classify(site, cycle)


@pytest.mark.parametrize(("passed", "enough"), [(True, 60), (False, 180)])
def test_no_verdict_is_given_until_every_landmark_is_surveyed(passed, enough):
    assert [around(4, times, passed=passed) for times in (enough - 1, enough)] == [
        HoleKind.UNKNOWN,
        HoleKind.FALSE,
    ]


@pytest.mark.parametrize(
    ("length", "bumps", "dense", "obstacle"),
    [
        (4, [20] * 2, False, True),
        (4, [20], True, False),
        (5, [1] * 5, True, False),
        (8, [1] * 6, False, True),
        (8, [1] * 5, False, False),
        (8, [1], True, True),
        (8, [], True, False),
    ],
)
def test_a_short_hole_takes_much_contact_to_be_an_obstacle_and_a_long_one_little(
    length, bumps, dense, obstacle
):
    assert around(length, 1000, bumps, dense=dense) is (HoleKind.OBSTACLE if obstacle else HoleKind.FALSE)


@pytest.mark.parametrize("flags", [[True] * 5, [True] * 4 + [False] * 4])
def test_flags_settle_neither_a_short_hole_at_an_obstacle_nor_a_tie(flags):
    site = site_of(*CHAIN)
    site.labels = {one: Label(near_obstacle=flag) for one, flag in enumerate(flags, 1)}
    assert classify(site, list(site.labels)) is HoleKind.UNKNOWN
