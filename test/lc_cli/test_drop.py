from datetime import datetime

import pytest

from lc_mapper.charting.packing import pack
from lc_mapper.map.cartographer import chart_now
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import write_map
from lc_navigation.motion.step import MotionStep
from lc_navigation.protocol import Keyframe
from support.places import released_flat

NOON = datetime(2026, 3, 4, 12).timestamp()


@pytest.fixture(scope="module")
def site():
    """The released flat, whose keyframes have no dates. 100 more came at noon, and met a cliff."""
    site = released_flat()[1]
    later = list(site.places.keyframes.values())[:300]
    later = [
        one._replace(robot="ada", date=NOON + one.number) for one in later if one.robot == later[0].robot
    ]
    cliff = pack("ada", Keyframe(0, [MotionStep(0.0, 0.0, True, True)], {})).steps
    later[20] = later[20]._replace(steps=later[20].steps + cliff)
    site.places.extend(later)
    chart_now(site)
    return site


@pytest.fixture
def path(site, tmp_path):
    write_map(tmp_path / "map.db", site)
    return tmp_path / "map.db"


def drives_of(site, robot="ada"):
    return [one.date - NOON for one in site.places.keyframes.values() if one.robot == robot]


def test_a_robots_drives_are_dropped_and_the_rest_is_charted_anew(lc, site, path):
    lc("drop", path, "--robot", "ada", "--force", "-o", path)
    after = read_map(path)
    assert (len(drives_of(site)) > 50, drives_of(after)) == (True, [])
    assert ("ada" in site.places.atlas.robots, "ada" in after.places.atlas.robots) == (True, False)
    assert after.places.atlas.reached.all()


def test_a_span_of_time_spares_the_drives_that_have_no_date(lc, site, path):
    lc("drop", path, "--since", "2026-03-04 12:00:30", "--until", NOON + 39.5, "--force", "-o", path)
    after = read_map(path)
    assert set(drives_of(site)) - set(drives_of(after)) == set(range(30, 40))
    assert len(after.places.keyframes) > 0.9 * len(site.places.keyframes)


def test_a_false_cliff_is_forgotten(lc, site, path):
    lc("drop", path, "--cliffs", "--force", "-o", path)
    after = read_map(path)
    assert (len(site.places.atlas.cliffs), len(after.places.atlas.cliffs)) == (1, 0)
    assert drives_of(after) == drives_of(site)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ((), "all drives would go"),
        (("--robot", "bo"), "no drives of 'bo', only of 0, 1, 2, ada"),
        (("--since", 5, "--until", 4), "must not end before it begins"),
        (("--since", "2030-01-01"), "no such drives"),
        (("--robot", "0", "--cliffs"), "no such cliffs"),
    ],
)
def test_a_request_that_selects_nothing_or_everything_changes_nothing(lc, path, flags, cause):
    before = path.read_bytes()
    assert cause in lc("drop", path, *flags, "--force", "-o", path, status=2)
    assert path.read_bytes() == before
