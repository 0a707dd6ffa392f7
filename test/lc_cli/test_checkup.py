import pytest

from lc_cli.checkup import base, network, radio
from lc_sensing.percept import LEFT, RIGHT, Reading
from lc_sensing.verdicts import Condition, Verdict

GOOD = Verdict(Condition.GOOD, 20, 5)


@pytest.mark.parametrize(
    ("condition", "state"), [(Condition.FILTERING, "failed"), (Condition.SLOW, "warning")]
)
def test_one_bad_receiver_gives_its_remedy(condition, state):
    finding = radio.receivers({LEFT: GOOD, RIGHT: Verdict(condition, 0.3, 0.1, "why", "how")})
    assert finding == (
        state,
        f"left good, 20.0 packets/s; right {condition.value}, 0.3 packets/s (why)",
        "how",
    )


@pytest.mark.parametrize(
    ("held", "words"),
    [
        (Reading(-40, -50, 9, 9), "left"),
        (Reading(-41, -40, 9, 9), "unclear"),
        (Reading(-40, 0, 9, 0), "too few"),
    ],
)
def test_the_loudest_beacon_is_the_one_that_is_held(held, words):
    assert words in radio.sides({1: Reading(-80, -60, 9, 9), 2: held}).text


def test_a_base_in_the_root_namespace_is_pointed_out():
    values = {
        "velocity topic": "/r/cmd_vel",
        "velocity type": "Twist",
        "velocity fault": "no base listens; x",
    }
    topics = [base.Topic("/cmd_vel", "TwistStamped", False, True), base.Topic("/odd", "Twist", True, False)]
    assert base.velocity(values, topics).fix.startswith(
        "something listens on /cmd_vel (TwistStamped): set base_namespace"
    )


@pytest.mark.parametrize(
    ("values", "state"),
    [
        ({}, "ok"),
        ({"contact": "none"}, "warning"),
        ({"contact on change": "/b"}, "warning"),
        ({"contact kinds": "bool stall"}, "warning"),
        ({"feeling": "contact"}, "failed"),
    ],
)
def test_a_live_contact_source_may_still_need_attention(values, state):
    sound = {"contact": "/b (bool)", "contact kinds": "bool", "contact fault": "", "feeling": ""}
    assert base.contact(sound | values, []).state == state


@pytest.mark.parametrize(
    ("kinds", "publisher", "missing"),
    [("scan create3", "missing", True), ("create3", "wrong type", False), ("bool", "missing", False)],
)
def test_only_a_create3_with_no_publisher_is_blamed_on_discovery(kinds, publisher, missing):
    assert base.create3_is_missing({"contact kinds": kinds, "contact publisher": publisher}) == missing


@pytest.mark.parametrize(
    ("environment", "hidden_base", "fix"),
    [
        ({}, False, "Wi-Fi loses multicast"),
        ({"ROS_AUTOMATIC_DISCOVERY_RANGE": "localhost"}, False, "export ROS_STATIC_PEERS"),
        ({"ROS_LOCALHOST_ONLY": "1", "ROS_STATIC_PEERS": "192.0.2.1"}, False, "unset ROS_LOCALHOST_ONLY"),
        ({"ROS_STATIC_PEERS": "192.0.2.1"}, False, "check those addresses"),
        (
            {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "ROS_STATIC_PEERS": "192.0.2.1"},
            True,
            "base's address",
        ),
    ],
)
def test_discovery_that_finds_too_little(environment, hidden_base, fix):
    finding = network.discovery(environment, hidden_base, hidden_base)
    assert (finding.state, fix in finding.fix) == ("failed", True)
