import random
import subprocess
import sys

import pytest

from lc_sensing.duplicate_check import DuplicateCheck
from lc_sensing.packet_rates import PacketRates, Rates
from lc_sensing.packets import Packet, ReceiverState
from lc_sensing.percept import LEFT, RIGHT
from lc_sensing.verdicts import Condition, judge, verdicts_in

TICK, RESTART, LINUX_ROUND, LOSS = 0.1, 0.2, 10.24, 0.15


def scan(periods, filtering, seed, seconds=60):
    """When a dongle is first blamed, if ever, and how often its scan is restarted."""
    chance, check = random.Random(seed), DuplicateCheck()
    due = [chance.uniform(0, period) for period in periods]
    began, reported, blamed, restarts = 0, set(), None, 0
    check.scan_starts()
    check.scan_runs(began)
    for now in (TICK * tick for tick in range(round(seconds / TICK))):
        for beacon, period in enumerate(periods):
            if due[beacon] <= now:
                due[beacon] += period + chance.uniform(0, 0.01)
                key = beacon, began, (now - began) // LINUX_ROUND
                if now >= began and chance.random() > LOSS and not (filtering and key in reported):
                    reported.add(key)
                    check.heard(now, beacon)
        if check.wants_restart(now):
            began, restarts = now + RESTART, restarts + 1
            check.scan_starts()
            check.scan_runs(began)
        if check.filters and not blamed:
            blamed = now
    return blamed, restarts


@pytest.mark.parametrize("periods", [[0.2], [0.2] * 8, [1.0] * 8])
def test_a_filtering_dongle_is_found(periods):
    assert all(scan(periods, True, seed, seconds=14)[0] for seed in range(10))


@pytest.mark.parametrize("period", [1, 1.4, 2, 3, 4, 5, 7, 10.24, 30])
@pytest.mark.parametrize("beacons", [1, 10])
def test_slow_beacons_do_not_get_the_dongle_blamed(period, beacons):
    assert not any(scan([period] * beacons, False, seed)[0] for seed in range(10))


def test_a_good_dongle_is_never_interrupted():
    assert scan([0.2, 10], False, 0) == (None, 0)


def test_the_restart_that_linux_makes_does_not_clear_a_dongle_but_a_repeat_does():
    check = DuplicateCheck()
    check.scan_starts()
    check.scan_runs(0)
    for now in (0.1, 0.5, 0.1 + LINUX_ROUND):
        check.heard(now, 1)
    assert check.filters is None
    check.heard(2 + LINUX_ROUND, 1)
    assert check.filters is False


def test_rates_are_each_receivers_own_and_recent():
    rates = PacketRates()
    for tick in range(300):
        now = tick / 5
        packets = [Packet(now, 1, -60, LEFT), Packet(now, 2, -60, LEFT), Packet(now, 1, -60, RIGHT)]
        rates.add(now, packets if now < 30 else packets[:2], expiry=3)
    assert rates.of(LEFT) == pytest.approx((10, 5, 10), rel=0.03)
    assert rates.of(RIGHT).total == 0


@pytest.mark.parametrize(
    ("state", "rates", "radio", "condition", "remedy"),
    [
        (ReceiverState("starting"), (0, 0, 9), "ble", "checking", ""),
        (ReceiverState(filters=None), (2, 0.3, 9), "ble", "checking", ""),
        (ReceiverState(), (0, 0, 2), "ble", "checking", ""),
        (ReceiverState(), (0, 0, 9), "ble", "silent", "beacon list"),
        (ReceiverState(), (2, 0.2, 9), "ble", "slow", "five times a second"),
        (ReceiverState(), (2, 0.2, 9), "wifi", "good", ""),
        (ReceiverState(), (2, 0.85, 9), "ble", "good", ""),
        (ReceiverState(filters=True, filter_remedy="use hci"), (2, 0.4, 9), "ble", "filtering", "use hci"),
        (ReceiverState("hci0 is off; power it; now"), (0, 0, 9), "ble", "failed", "power it; now"),
        (ReceiverState("odd error"), (0, 0, 9), "ble", "failed", "plug it in again"),
    ],
)
def test_a_verdict_names_its_remedy_and_survives_diagnostics(state, rates, radio, condition, remedy):
    verdict = judge(state, Rates(*rates), radio)
    assert (verdict.condition, bool(verdict.remedy)) == (Condition(condition), bool(remedy))
    assert remedy in verdict.remedy
    assert verdicts_in({key: str(value) for key, value in verdict.as_values(RIGHT).items()}) == {
        RIGHT: verdict
    }


def test_only_the_source_hci_needs_bumble_and_says_how_to_get_it():
    code = (
        "import sys; sys.modules['bumble'] = None; import lc_sensing.dongles, lc_cli.radios;"
        "from lc_sensing.sources import *; Listener(SourceSettings(source='hci'), FilterSettings())"
    )
    error = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False).stderr
    assert "InputError: the source hci needs Bumble" in error
    assert "pip install 'bumble" in error
