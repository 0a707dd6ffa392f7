import math
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lc_core.errors import InputError
from lc_mapper.fleet.intake import Intake, Limits, undecoded
from lc_mapper.map.site_map import SiteMap
from lc_navigation.protocol import Envelope, Leg, Observation, Report, Visit
from lc_navigation.server_link.outbox import Outbox


def news(*views):
    return Report((), [Observation(view) for view in views])


def deliver(intake, site, sender, report, now=0.0):
    intake.admit(sender, now)
    taken, refusal = intake.accept(sender, *undecoded(report))
    site.record(taken)
    return refusal


@given(st.integers(0, 10**6))
def test_loss_repeats_and_restarts_leave_each_observation_counted_once(seed):
    random, outbox, site, stored = Random(seed), Outbox(100), SiteMap(), {}
    durable, intake = [], Intake(site, Limits(), stored)
    for step in range(400):
        if step < 60:
            outbox.add(news((step + 1,)))
        elif not outbox:
            break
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
    ],
)
def test_a_sender_past_a_limit_is_refused(robot, report, message):
    intake = Intake(site := SiteMap(), Limits(max_robots=2), {})
    for name in "ab":
        intake.admit(Envelope(name, 1, 0, 1), 0.0)
    with pytest.raises(InputError, match=message):
        deliver(intake, site, Envelope(robot, 1, 1, 1), report)


@pytest.mark.parametrize(
    ("report", "message", "kept"),
    [
        (news((1, 2, 3, 4), (1, 2)), "max_view is 3", {(1, 2): 1}),
        (news((1, 2))._replace(heard=(1, 2, 3, 4)), "max_view is 3", {(1, 2): 1}),
        (news((1, 2))._replace(visits=[Visit(1, (1, 2, 3, 4))]), "max_view is 3", {(1, 2): 1}),
        (news((1, 2, 3), (4, 5, 6)), "max_landmarks is 5", {(1, 2, 3): 1, (4, 5): 1}),
        (news(*[(1,)] * 30), "max_rate is 10", {(1,): 20}),
        (news((1, 2**48))._replace(legs=[Leg(0, 1, True)]), "no MAC address", {(1,): 1}),
        (Report((), [Observation((1,), times=0), Observation((2,))]), "count of 0", {(2,): 1}),
    ],
)
def test_what_is_valid_of_a_batch_is_kept_and_the_next_batch_follows(report, message, kept):
    intake = Intake(site := SiteMap(), Limits(max_view=3, max_landmarks=5, max_rate=10), {})
    assert message in deliver(intake, site, Envelope("a", 1, 1, 1), report)
    assert (site.complex.views, site.evidence.legs, site.evidence.sightings) == (kept, {}, {})
    assert deliver(intake, site, Envelope("a", 1, 2, 1), news(()), now=2.0) == ""
    assert (site.complex.views[()], intake.unsaved) == (1, {1: 2})


def test_a_batch_that_only_comes_too_soon_waits_whole_but_its_stop_does_not():
    intake = Intake(site := SiteMap(), Limits(max_rate=10), {})
    for batch in (1, 2):
        deliver(intake, site, Envelope("a", 1, batch, 1), news(*[(1,)] * 12))
    third, sender = news((2,))._replace(stop=9), Envelope("a", 1, 3, 1)
    intake.admit(sender, 0.0)
    taken, refusal = intake.accept(sender, *undecoded(third))
    assert (taken.stop, list(taken.observations), refusal) == (9, [], "max_rate is 10, so a batch must wait")
    deliver(intake, site, sender, third, now=3.0)
    assert site.complex.views == {(1,): 24, (2,): 1}


def test_a_twin_is_reported_but_a_restart_is_not():
    intake, old, new = Intake(SiteMap(), Limits(), {}), Envelope("a", 1, 0, 1), Envelope("a", 2, 0, 1)
    intake.admit(old, 0.0)
    with pytest.raises(InputError, match="another controller"):
        intake.admit(new, 1.0)
    assert intake.duplicate_names(1.0) == []
    intake.admit(old, 2.0)
    assert intake.duplicate_names(2.0) == ["a"]
    assert intake.expire(11.0) == ["a"]
    intake.admit(new, 11.0)
    assert intake.duplicate_names(11.0) == []


def test_the_largest_session_and_name_that_can_be_stored_are_admitted_and_no_larger():
    intake = Intake(SiteMap(), Limits(), {})
    intake.admit(Envelope("a" * 64, 2**63 - 1, 0, 1), 0.0)
    with pytest.raises(InputError, match="session is out of range"):
        intake.admit(Envelope("b", 2**63, 0, 1), 0.0)
    assert list(intake.peers) == ["a" * 64]


def admitted(intake, now):
    """How many heartbeats get in at one moment."""
    for number in range(1000):
        try:
            intake.admit(Envelope("a", 1, 0, 1), now)
        except InputError:
            return number
    return math.inf


def test_a_robot_that_floods_is_held_to_the_rate_and_cannot_save_up_more_than_a_burst():
    intake = Intake(SiteMap(), Limits(max_rate=10), {})
    assert [admitted(intake, now) for now in (100.0, 101.0, 101.5, 200.0)] == [41, 10, 5, 41]
    intake.overlook(5.0)
    assert admitted(intake, 205.0) == 41


@pytest.mark.parametrize(
    ("report", "cost"),
    [
        (news(), 1),
        (news(*[(1,)] * 20), 20),
        (news(tuple(range(1, 31))), 10),
        (news(*[tuple(range(1, 61))] * 9), 30),
    ],
)
def test_a_large_view_counts_as_several_but_always_leaves_room_for_the_robots_state(report, cost):
    intake = Intake(site := SiteMap(), Limits(max_rate=10), {})
    assert deliver(intake, site, Envelope("a", 1, 1, 1), report) == ""
    assert admitted(intake, 0.0) == 41 - cost


def test_the_servers_own_pause_is_no_robots_silence_and_hides_no_twin():
    intake, old = Intake(SiteMap(), Limits(robot_timeout=8), {}), Envelope("a", 1, 0, 1)
    intake.admit(old, 0.0)
    with pytest.raises(InputError, match="another controller"):
        intake.admit(Envelope("a", 2, 0, 1), 1.0)
    intake.overlook(30.0)
    assert intake.expire(38.0) == []
    intake.admit(old, 38.0)
    assert (intake.duplicate_names(45.0), intake.duplicate_names(46.0)) == (["a"], [])
