"""Jobs, batteries and docks, with simulated robots that run all that real ones do."""

import math
import time

import pytest

import landmark_complex as lc
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import write_map
from support.places import flat
from support.plans import beacons, planned_site
from support.workshop import MONDAY, Workshop

PLACES = {"stores": (1.2, 1.2), "bench": (3.2, 4.0), "lathe": (3.0, 1.5)}
DOCK = (0.95, 2.9, math.pi)


@pytest.fixture
def workshop(tmp_path):
    shops = []

    def open_(starts=((2, 2, 0),), docks=(), charges=(), **options):
        write_map(tmp_path / "map.db", planned_site())
        shops.append(shop := Workshop(tmp_path / "map.db", flat(), beacons(), starts, docks, **options))
        for machine, charge in zip(shop.machines.values(), charges, strict=False):
            machine.power.charge = charge
        for name, point in PLACES.items():
            shop.server.name_point(name, point)
        shop.run(2)
        return shop

    yield open_
    for shop in shops:
        shop.server.close()


def reaches(shop, job, state, seconds=400):
    return shop.run(seconds, lambda: shop.server.deliveries.get(job.id).state == state)


def stands(shop, seconds):
    shop.run(2)
    before = [shop.place(one) for one in shop.machines]
    shop.run(seconds)
    return [shop.place(one) for one in shop.machines] == pytest.approx(before, abs=1e-3)


def alerts(shop):
    return {one.id: one.message for one in shop.server.alerts}


def test_a_robot_waits_at_each_end_until_someone_confirms(workshop):
    shop = workshop()
    deliveries = shop.server.deliveries
    job = deliveries.submit("Stores", "bench")
    with pytest.raises(lc.InputError, match="no robot waits at the pickup"):
        deliveries.confirm(job.id, "pickup")
    shop.press()  # on the way, it means nothing
    assert reaches(shop, job, "at_pickup")
    assert stands(shop, 60)
    assert abs(shop.place() - complex(*PLACES["stores"])) < 1.5
    assert deliveries.confirm(job.id, "pickup")[3:7] == ("to_dropoff", 0, "ada", True)
    assert reaches(shop, job, "at_dropoff")
    assert deliveries.confirm(job.id, "pickup").state == "at_dropoff"  # a late repeat
    assert stands(shop, 20)
    shop.press()
    assert reaches(shop, job, "done", 3)
    assert [one[3] for one in deliveries.get(job.id).history] == [
        "accepted",
        "ada took it",
        "arrived at stores",
        "a person confirmed at stores",
        "arrived at bench",
        "the robot's button confirmed at bench",
    ]
    assert (deliveries.records(), read_map(shop.database).jobs.all[1].outcome.message) == (
        [],
        "delivered to bench",
    )


def test_each_time_out_has_its_stated_result_and_goods_are_never_forgotten(workshop):
    shop = workshop()
    deliveries = shop.server.deliveries
    unloaded = deliveries.submit("lathe", "bench", wait=5)
    carried = deliveries.submit("lathe", "stores", wait=5, unconfirmed="continue")
    stranded, behind = deliveries.submit("stores", "lathe", wait=5), deliveries.submit("bench")
    assert reaches(shop, stranded, "at_pickup", 800)
    assert deliveries.get(unloaded.id)[6:8] == (
        False,
        (lc.Code.NOT_CONFIRMED, "nobody confirmed at lathe within 5 s"),
    )
    assert deliveries.get(carried.id).state == "done"
    shop.press()
    assert reaches(shop, stranded, "failed")
    assert stands(shop, 30)
    assert (list(alerts(shop)), deliveries.get(behind.id).state) == (["job 3"], "queued")
    assert alerts(shop)["job 3"].startswith("ada carries job 3")
    deliveries.confirm(stranded.id, "dropoff")
    assert reaches(shop, behind, "at_pickup")
    assert alerts(shop) == {}
    assert deliveries.confirm(behind.id, "pickup", "lathe")[2:4] == ("lathe", "to_dropoff")
    assert (
        deliveries.cancel(behind.id)[3:7] == deliveries.cancel(behind.id)[3:7] == ("canceled", 0, "ada", True)
    )
    assert stands(shop, 10)


def test_a_key_makes_one_job_also_across_a_power_cut(workshop):
    shop = workshop()
    first = shop.server.deliveries.submit("stores", "bench", key="order 7")
    shop.power_cut(10)
    assert shop.server.deliveries.submit("stores", "bench", key="order 7").id == first.id
    with pytest.raises(lc.InputError, match="job 1 has this key, and was for something else"):
        shop.server.deliveries.submit("stores", "lathe", key="order 7")
    assert [one.id for one in shop.server.deliveries.records(ended=True)] == [1]


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({"pickup": "attic"}, "no landmark 'attic'"),
        ({"pickup": " "}, "needs a pick-up"),
        ({"dropoff": "STORES"}, "the same place"),
        ({"dropoff": (40, 1)}, "outside the map"),
        ({"robot": "zed"}, "no robot 'zed'"),
        ({"wait": -1}, "a wait must be from 0"),
        ({"unconfirmed": "maybe"}, "fail or continue"),
        ({"priority": 101}, "priority must be from -100 to 100"),
        ({"key": "a\nb"}, "a key is one line"),
        ({"at": "25:00"}, "such as 14:30"),
        ({"at": "2001-01-01T10:00"}, "within the coming year"),
        ({"daily": True}, "needs a time"),
    ],
)
def test_a_bad_request_names_its_cause_and_makes_no_job(workshop, request_, cause):
    deliveries = workshop().server.deliveries
    with pytest.raises(lc.InputError, match=cause):
        deliveries.submit(**{"pickup": "stores"} | request_)
    assert deliveries.records(ended=True) == []


def test_urgent_jobs_go_first_and_scheduled_ones_at_their_time(workshop):
    shop = workshop(resume_within=10**6, runtime=10**7)
    deliveries, brief = shop.server.deliveries, {"wait": 0, "unconfirmed": "continue"}
    daily = deliveries.submit(
        "stores", at=time.strftime("%H:%M", time.localtime(MONDAY + 3600)), daily=True, **brief
    )
    deliveries.cancel(deliveries.submit("bench", at="12:00").id)
    shop.server.hold()
    usual, urgent = deliveries.submit("bench", **brief), deliveries.submit("lathe", priority=5, **brief)
    shop.server.hold(False)
    assert stands(shop, 10)  # a release sets nothing moving
    shop.server.resume()
    assert reaches(shop, urgent, "done")
    assert deliveries.get(usual.id).state != "done"
    assert reaches(shop, usual, "done")
    shop.skip(3590 - shop.time)
    assert not reaches(shop, daily, "to_pickup", 8)
    assert reaches(shop, daily, "done")
    (tomorrow,) = deliveries.records()
    assert (tomorrow.state, read_map(shop.database).jobs.all[tomorrow.id].due) == (
        "scheduled",
        MONDAY + 90_000,
    )
    shop.skip(2 * 86_400)  # too late for tomorrow's, but not for the one after
    assert reaches(shop, tomorrow, "failed", 3)
    assert shop.run(300, lambda: [one.state for one in deliveries.records()] == ["scheduled"])


def test_after_each_power_cut_the_job_goes_on_where_it_was_but_only_when_asked(workshop):
    shop = workshop(starts=((2, 2, 0), (7, 3, 0)))
    job = shop.server.deliveries.submit("stores", "bench")
    for state, after in [
        ("to_pickup", "queued"),
        *((one, one) for one in ("at_pickup", "to_dropoff", "at_dropoff")),
    ]:
        assert reaches(shop, job, state)
        robot = shop.server.deliveries.get(job.id).robot
        shop.power_cut(30)
        assert stands(shop, 10)
        record = shop.server.deliveries.get(job.id)
        assert (record.state, record.aboard) == (after, "dropoff" in state)
        assert record.robot == ("" if after == "queued" else robot)
        assert "after an outage" in alerts(shop)["fleet"]
        shop.server.resume()
        if state.startswith("at_"):
            shop.server.deliveries.confirm(job.id, state[3:])
    states = [one[1] for one in shop.server.deliveries.get(job.id).history]
    assert (states.count("at_pickup"), states.count("at_dropoff"), states[-1]) == (1, 1, "done")


def test_an_owner_may_choose_that_work_goes_on_after_any_outage(workshop):
    shop = workshop(resume_always=True)
    job = shop.server.deliveries.submit("bench")
    shop.power_cut(600)
    assert (reaches(shop, job, "at_pickup"), alerts(shop)) == (True, {})


def test_another_robot_takes_over_before_the_pick_up_and_none_after_it(workshop):
    shop = workshop(starts=((2, 2, 0), (3.5, 3, 0)))
    deliveries = shop.server.deliveries
    job = deliveries.submit("stores", "bench")
    assert reaches(shop, job, "to_pickup")
    first = shop.machines[deliveries.get(job.id).robot]
    first.on = False
    assert reaches(shop, job, "at_pickup")
    second = shop.machines[deliveries.confirm(job.id, "pickup").robot]
    first.on, second.on = True, False
    shop.run(5)
    assert (second is not first, stands(shop, 80), list(alerts(shop))) == (
        True,
        True,
        [f"robot {second.name}"],
    )
    second.on = True
    assert stands(shop, 15)  # it was off for long
    shop.press(second.name)
    assert reaches(shop, job, "at_dropoff")
    assert (deliveries.get(job.id).robot, alerts(shop)) == (second.name, {})


def test_a_goal_by_name_takes_the_robot_and_its_job_goes_on_afterward(workshop):
    shop = workshop()
    job = shop.server.deliveries.submit("stores", "bench", wait=0, unconfirmed="continue")
    assert reaches(shop, job, "to_dropoff")
    trip = shop.server.go("lathe", "ada")
    assert shop.run(200, lambda: trip.done)
    assert (trip.ok, shop.server.deliveries.get(job.id).state) == (True, "to_dropoff")
    assert reaches(shop, job, "done")


def test_a_job_whose_drop_off_stays_closed_fails_with_that_cause(workshop):
    shop = workshop()
    shop.server.keep_out("bench")
    job = shop.server.deliveries.submit("lathe", "bench", wait=0, unconfirmed="continue")
    assert reaches(shop, job, "failed")
    assert shop.server.deliveries.get(job.id)[6:8] == (True, (lc.Code.CLOSED, "bench is closed"))


def test_a_low_robot_charges_first_and_docking_is_no_bump(workshop):
    shop = workshop(docks=[DOCK], charges=[0.28], runtime=1500)
    power, job = shop.machines["ada"].power, shop.server.deliveries.submit("bench", wait=10)
    assert shop.run(400, lambda: power.docked)
    bumps = read_map(shop.database).bumps.total()
    assert stands(shop, 100)
    assert shop.server.deliveries.get(job.id).state == "queued"
    assert shop.run(900, lambda: not power.docked)
    assert 0.7 <= power.charge < 0.8
    shop.run(4)
    assert read_map(shop.database).bumps.total() == bumps
    assert reaches(shop, job, "at_pickup")
    assert shop.run(500, lambda: power.docked)  # now for being idle
    assert alerts(shop) == {}


def test_a_job_goes_only_to_a_robot_that_can_finish_it_and_get_back(workshop):
    shop = workshop(((1.5, 1.5, 0), (7, 3, 0)), [DOCK], [0.35, 0.9], battery_runtime=2400)
    job = shop.server.deliveries.submit("stores", "bench")
    assert reaches(shop, job, "to_pickup", 5)
    assert shop.server.deliveries.get(job.id).robot == "bo"


def test_a_job_that_no_battery_lasts_for_fails_with_that_cause(workshop):
    shop = workshop(battery_runtime=300)
    job = shop.server.deliveries.submit("stores", "bench")
    assert reaches(shop, job, "failed", 5)
    assert shop.server.deliveries.get(job.id).outcome.code is lc.Code.LOW_BATTERY


@pytest.mark.parametrize("stop", ["stop", "hold"])
def test_a_stop_ends_docking_for_good(workshop, stop):
    shop = workshop(docks=[DOCK], rest_after=1)
    assert shop.run(300, lambda: shop.machines["ada"].robot.docking)
    getattr(shop.server, stop)()
    shop.run(0.5)
    assert not shop.machines["ada"].robot.docking
    shop.server.hold(False)
    assert (stands(shop, 60), list(alerts(shop))) == (True, ["fleet"])


def test_with_no_dock_a_low_robot_waits_at_home_and_calls_a_person_once(workshop):
    shop = workshop(charges=[0.25])
    shop.server.set_role("bench", home_of="ada")
    assert shop.run(400, lambda: shop.server.alerts)
    (first,) = shop.server.alerts
    shop.run(100)
    assert (shop.server.alerts, first[:2]) == ([first], ("robot ada", "ada needs a person to charge it."))
    assert abs(shop.place() - complex(*PLACES["bench"])) < 1.5
    shop.machines["ada"].power.charge = 1.0
    assert shop.run(30, lambda: not shop.server.alerts)


@pytest.mark.parametrize("charges", [(0.75, 0.25), (1.0, 0.5)])
def test_a_fuller_robot_gives_up_its_dock(workshop, charges):
    shop = workshop(((0.25, 2.9, math.pi), (3, 3, 0)), [DOCK], charges)
    assert shop.machines["ada"].power.docked
    assert shop.run(600, lambda: shop.machines["bo"].power.docked)
    assert (abs(shop.place("ada") - complex(*DOCK[:2])) > 0.7, alerts(shop)) == (True, {})


def test_a_dock_without_mains_and_one_that_is_not_there_each_call_a_person(workshop):
    shop = workshop(((0.25, 2.9, math.pi), (7, 3, 0)), [DOCK], [0.32, 0.29], docking_timeout=5, runtime=3000)
    shop.server.name_point("no dock", (7.5, 1.5, 0))
    shop.server.set_role("no dock", dock=True)
    shop.machines["ada"].power.mains = False
    assert shop.run(900, lambda: len(alerts(shop)) == 2)
    assert alerts(shop)["robot ada"] == "ada is on its dock, but does not charge."
    assert alerts(shop)["robot bo"].startswith("bo needs a person to charge it, since ")


def test_a_robot_that_stays_on_its_charger_reverses_only_once(workshop, monkeypatch):
    shop = workshop(docks=[DOCK])
    monkeypatch.setattr("lc_sim.power.PowerSystem.docked", True)  # as with a cable
    start = shop.place()
    shop.server.deliveries.submit("bench")
    assert shop.run(200, lambda: shop.server.alerts)
    assert alerts(shop) == {"robot ada": "ada cannot drive: the robot has not got off its charger."}
    assert 0.3 < abs(shop.place() - start) < 0.5


def test_an_exploration_goes_on_across_a_charge_even_while_jobs_are_suspended(workshop):
    shop = workshop(docks=[DOCK], charges=[0.36], runtime=1500)
    shop.server.stop()
    power, exploration = shop.machines["ada"].power, shop.server.explore("random", max_observations=10**6)
    assert shop.run(500, lambda: power.docked)
    assert shop.run(900, lambda: not power.docked)
    before = shop.server.map.observations
    shop.run(40)
    assert (exploration.done, shop.server.map.observations - before > 60) == (False, True)
