from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lc_mapper.intake import Intake, Limits
from lc_mapper.site_map import SiteMap
from lc_navigation.outbox import Outbox
from lc_navigation.protocol import Envelope, Observation, Report
from lc_sensing.errors import InputError


def news(*views):
    return Report((), [Observation(view) for view in views])


def deliver(intake, site, sender, report, now=0.0):
    intake.admit(sender, len(report.observations), now)
    site.record(intake.accept(sender, report))


@given(st.integers(0, 10**6))
def test_loss_repeats_and_restarts_leave_each_observation_counted_once(seed):
    random, outbox, site, stored = Random(seed), Outbox(100), SiteMap(), {}
    durable, intake = [], Intake(site, Limits(), stored)
    for step in range(400):
        if step < 60:
            outbox.add(news((step + 1,)))
        for number, report in outbox.take_unsent():
            for _ in range(random.choice((0, 1, 1, 2))):
                deliver(intake, site, Envelope("r", 5, number, outbox.oldest), report, step)
        if random.random() < 0.1:  # the server dies before it saves
            site = SiteMap()
            site.record(news(*durable))
            intake = Intake(site, Limits(), stored)
        stored.update(intake.unsaved)
        durable = list(site.complex.views.elements())
        if random.random() < 0.7:
            outbox.acknowledge(stored.get(5, 0))
        if step % 2:
            outbox.rewind()
    assert site.complex.landmarks == dict.fromkeys(range(1, 61), 1)
    assert not outbox


def test_a_full_outbox_drops_its_oldest_and_the_server_goes_on():
    outbox, site = Outbox(2), SiteMap()
    intake = Intake(site, Limits(), {})
    for landmark in (1, 2, 3):
        outbox.add(news((landmark,), (landmark,)))
    for number, report in outbox.take_unsent():
        assert len(report.observations) == 1  # a repeated view is sent once
        deliver(intake, site, Envelope("r", 5, number, outbox.oldest), report)
    assert (site.complex.landmarks, outbox.dropped) == ({2: 2, 3: 2}, 1)


@pytest.mark.parametrize(
    ("robot", "report", "message"),
    [
        ("b" * 65, news(), "at most 64"),
        ("../etc", news(), "ROS namespace"),
        ("c", news(), "max_robots is 2"),
        ("a", news((1, 2, 3, 4)), "max_view is 3"),
        ("a", news((1, 2, 3), (4, 5, 6)), "max_landmarks is 5"),
        ("a", news(*[(1,)] * 30), "max_rate is 10"),
        ("a", news((2**48,)), "no MAC address"),
    ],
)
def test_limits(robot, report, message):
    site = SiteMap()
    intake = Intake(site, Limits(max_view=3, max_landmarks=5, max_robots=2, max_rate=10), {})
    for name in "ab":
        intake.admit(Envelope(name, 1, 0, 1), 0, 0.0)
    with pytest.raises(InputError, match=message):
        deliver(intake, site, Envelope(robot, 1, 1, 1), report)
    assert (site.complex.observations, intake.unsaved) == (0, {})


def test_a_twin_is_reported_but_a_restart_is_not():
    intake, old, new = Intake(SiteMap(), Limits(), {}), Envelope("a", 1, 0, 1), Envelope("a", 2, 0, 1)
    intake.admit(old, 0, 0.0)
    with pytest.raises(InputError, match="another controller"):
        intake.admit(new, 0, 1.0)
    assert intake.duplicate_names(1.0) == []
    intake.admit(old, 0, 2.0)
    assert intake.duplicate_names(2.0) == ["a"]
    assert intake.expire(11.0) == ["a"]
    intake.admit(new, 0, 11.0)
    assert intake.duplicate_names(11.0) == []
