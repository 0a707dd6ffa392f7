import math

import pytest

from lc_core.errors import InputError
from lc_navigation.power.battery import Battery, BatterySettings
from lc_navigation.power.button import Button

NAN = math.nan


@pytest.mark.parametrize(
    ("states", "volts", "charge"),
    [
        ([(0.4, NAN, NAN, 14.0)], {}, 0.4),
        ([(40.0, 0, 0, 11.5)], {}, 0.4),  # a TurtleBot3 or a Kobuki
        ([(40.0, 0, 0, 11.5), (0.9, 0, 0, 10.5)], {}, 0.009),
        ([(111.0, 0, 0, 12.6)], {}, 1.0),
        ([(NAN, 0.5, 2.0, 14.0)], {}, 0.25),
        ([(0, 0, 0, 7.2)], {"empty_volts": 6.0, "full_volts": 8.4}, 0.5),
        ([(0, 0, 0, 0)], {}, None),  # a Create 3 that has just started
        ([(NAN, NAN, NAN, 7.2)], {}, None),
        ([(0.01, 0, 0, 0), (0, 0, 0, 0)], {}, 0.0),
    ],
)
def test_each_bases_way_of_telling_the_charge(states, volts, charge):
    battery = Battery(BatterySettings(**volts))
    for state in states:
        battery.take_state(*state)
    battery.follow(20, driving=False)
    assert battery.charge == pytest.approx(charge)


def test_volts_must_rise():
    with pytest.raises(InputError, match="full_volts must be above"):
        BatterySettings(empty_volts=8, full_volts=6)


@pytest.mark.parametrize("runtime", [1200, 10_000])
def test_the_runtime_is_measured_while_driving(runtime):
    battery = Battery(BatterySettings())
    for _ in range(4):
        for second in range(int(0.7 * runtime)):
            battery.take(round(1 - second / runtime, 2))
            battery.follow(1, driving=True)
        battery.take(1.0)
        battery.follow(30, driving=False)
    assert battery.runtime == pytest.approx(runtime, rel=0.2)


def test_a_battery_that_falls_silent_counts_as_empty():
    battery = Battery(BatterySettings())
    battery.take(0.9)
    battery.follow(61, driving=False)
    assert (battery.charge, battery.silent) == (0, True)
    battery.take(0.8)
    assert battery.charge == 0.8


@pytest.mark.parametrize("momentary", [False, True])
def test_a_long_or_bouncing_press_is_one(momentary):
    button = Button()
    for reading in "1011111111111111" + "0" * 12 + "1":
        if reading == "1" or not momentary:
            button.take(reading == "1", momentary)
        button.follow(0.1)
    assert button.presses == 2
