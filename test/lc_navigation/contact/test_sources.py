import math
from types import SimpleNamespace as Message

import pytest

from lc_core.errors import InputError
from lc_navigation.contact.readers import Feeling, together
from lc_navigation.contact.sources import MESSAGE_TYPES, ContactSettings, Source
from lc_navigation.contact.watch import SourceWatch

SILENT = "it has fallen silent"


def watching(kind, speed=0.2, **settings):
    return SourceWatch(Source(kind, "topic"), ContactSettings(**settings), speed)


def fault(watch, now):
    return watch.fault(now, lambda: {MESSAGE_TYPES[watch.source.kind]})


def scan(*ranges, nearest=0.1):
    return Message(angle_min=0, angle_increment=math.pi / 4, range_min=nearest, range_max=8, ranges=ranges)


def reading(metres, nearest=0.02, farthest=2.0):
    return Message(range=metres, min_range=nearest, max_range=farthest)


def hazards(*types):
    return Message(detections=[Message(type=one, header=Message(frame_id="")) for one in types])


def play(watch, message, period, count):
    for number in range(count):
        watch.take(message, number * period)
    return (count - 1) * period


@pytest.mark.parametrize(
    ("kind", "messages", "expected"),
    [
        ("turtlebot3", [Message(bumper=bits) for bits in (0, 1, 2, 3)], ["", "t", "", "t"]),
        (
            "create3",
            [hazards(*one) for one in ((), (0, 5), (5, 1), (2,), (4,), (2, 3))],
            ["", "", "t", "c", "l", "tcl"],
        ),
        ("kobuki", [Message(bumper=n, state=on) for n, on in ((0, 1), (1, 1), (0, 0), (1, 0))], [*"ttt", ""]),
        ("kobuki_cliff", [Message(sensor=2, state=on) for on in (1, 0)], ["c", ""]),
        ("kobuki_wheel_drop", [Message(wheel=1, state=on) for on in (1, 0)], ["l", ""]),
        (
            "kobuki_core",
            [Message(bumper=4, cliff=0, wheel_drop=2), Message(bumper=0, cliff=1, wheel_drop=0)],
            ["tl", "c"],
        ),
        ("cliff", [Message(data=True)], ["c"]),
        ("range", [reading(metres) for metres in (0.1, 0.5, math.inf, -math.inf, 0)], ["t", "", "", "t", ""]),
        ("range", [reading(metres, 0.3, 0.3) for metres in (-math.inf, math.inf)], ["t", ""]),
        (
            "scan",
            [scan(0, math.nan, 0.15, 9, 0.15), scan(9, 9, 9, 9, 9, 9, 9, 0.15), scan(-math.inf), scan(0.05)],
            ["", "t", "t", ""],
        ),
    ],
)
def test_what_each_kind_of_message_feels(kind, messages, expected):
    watch, felt = watching(kind), []
    for message in messages:
        watch.take(message, 0.0)
        felt.append("".join(letter for letter, on in zip("tcl", watch.feeling, strict=False) if on))
    assert felt == expected


def test_only_what_is_in_the_way_lessens_the_clearance():
    watch = watching("scan")
    watch.take(scan(1.0, 0.3), 0.0)
    assert watch.feeling.clearance == pytest.approx(1 - 0.18)
    assert together([watch.feeling, Feeling(cliff=True, clearance=0.5)]) == Feeling(False, True, False, 0.5)


def test_a_source_that_publishes_on_a_change_is_live_while_it_has_a_publisher():
    watch = watching("bool")
    assert watch.fault(0.0, set) == "nothing publishes on it"
    assert (
        watch.fault(0.0, lambda: {"std_msgs/msg/Int8"})
        == "it carries std_msgs/msg/Int8, not std_msgs/msg/Bool"
    )
    for now, pressed in enumerate([False] * 3 + [True, False] * 9):
        watch.take(Message(data=pressed), now / 5)
    assert fault(watch, 9999.0) == ""


def test_only_a_source_with_a_state_that_it_does_not_repeat_could_be_steadier():
    kinds = "bool", "kobuki", "scan", "roomba", "roomba_wheel_drop"
    assert [kind for kind in kinds if watching(kind).could_be_steadier] == ["bool", "kobuki"]


def test_changes_of_a_hazard_that_is_no_contact_are_not_taken_for_a_steady_rate():
    watch = watching("create3")
    for now in range(20):
        watch.take(hazards(*[5] * (now % 2)), now / 5)
    assert fault(watch, 9999.0) == ""


@pytest.mark.parametrize(("period", "allowed"), [(0.02, 0.5), (1.0, 2.5)])
def test_a_source_that_has_been_steady_must_stay_so(period, allowed):
    watch = watching("bool")
    last = play(watch, Message(data=False), period, 60)
    assert (fault(watch, last + allowed - 0.01), fault(watch, last + allowed + 0.01)) == ("", SILENT)
    watch.take(Message(data=False), last + 100)
    assert fault(watch, last + 100.1) == ""


@pytest.mark.parametrize(
    ("publishing", "before", "after"), [("steady", "it has sent nothing", SILENT), ("on_change", "", "")]
)
def test_the_way_of_publishing_can_be_stated(publishing, before, after):
    watch = watching("bool", contact_publishing=publishing)
    assert fault(watch, 0.0) == before
    assert fault(watch, play(watch, Message(data=False), 0.1, 30) + 9) == after


@pytest.mark.parametrize(("kind", "message"), [("scan", scan()), ("range", reading(math.nan))])
def test_a_sensor_that_measures_nothing_is_not_live(kind, message):
    watch = watching(kind)
    assert "readings are not numbers" in fault(watch, play(watch, message, 0.1, 9))


@pytest.mark.parametrize(
    ("speed", "period", "nearest", "distance"),
    [(0.2, 0.2, 0.16, 0.22), (0.5, 0.4, 0.16, 0.41), (0.2, 0.1, 0.02, 0.18)],
)
def test_the_contact_distance_follows_from_speed_rate_and_nearest_range(speed, period, nearest, distance):
    watch = watching("scan", speed)
    last = play(watch, scan(3.0, nearest=nearest), period, 9)
    assert (watch.contact_distance, fault(watch, last)) == (pytest.approx(distance), "")


def test_a_distance_that_cannot_work_is_refused_once_the_messages_show_it():
    watch = watching("scan", contact_distance=0.18)
    assert "Set it to 0.22 or more" in fault(watch, play(watch, scan(3.0, nearest=0.16), 0.2, 9))
    watch = watching("range", speed=1.0)
    assert "must see to 0.32 m, not 0.1" in fault(watch, play(watch, reading(0.1, farthest=0.1), 0.2, 9))


def test_a_distance_that_the_stated_scanner_could_miss_is_refused_at_once():
    stated = {"scan_nearest": 0.16, "scan_rate": 5}
    with pytest.raises(InputError, match=r"0\.22 or more"):
        watching("scan", contact_distance=0.18, **stated)
    watch = watching("scan", contact_distance=0.22, **stated)
    with pytest.raises(InputError, match=r"0\.31 or more"):
        watch.check(ContactSettings(contact_distance=0.22, **stated), speed=0.5)


def test_an_echo_to_one_side_is_met_by_the_rim():
    (watch := watching("scan", contact_distance=0.3)).take(scan(9, 0.3 * 2**0.5 * 0.8), 0.0)
    assert watch.feeling.clearance == pytest.approx(0.24 - 0.18)


def test_a_kobuki_is_read_with_its_cliff_and_wheel_sensors():
    settings = ContactSettings(contact="Kobuki, scan", contact_topic="/base/events/bumper,scan")
    assert [topic for _, topic in settings.sources()] == [
        "/base/events/bumper",
        "scan",
        "/base/events/cliff",
        "/base/events/wheel_drop",
        "/base/sensors/core",
    ]


@pytest.mark.parametrize(
    ("kinds", "message"),
    [("", "must be none, or"), ("none,bool", "must be none, or"), ("bool,scan", "2 kinds")],
)
def test_bad_lists_of_sources(kinds, message):
    with pytest.raises(InputError, match=message):
        ContactSettings(contact=kinds)
