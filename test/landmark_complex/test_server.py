"""`Server`, driven as another program would: through its public names, with bodies that it cannot see."""

import math
import re
import resource
import shutil
import subprocess
import sys
from itertools import repeat
from pathlib import Path

import numpy as np
import pytest

import landmark_complex as lc
from support.places import FORMAT_3, UPPER_DOOR, flat, released_flat
from support.sites import simulation

A, B = "c0:00:00:00:00:01", "c0:00:00:00:00:02"
DESK, WINDOW = (7.5, 1.2), (6.45, 5.15)


class Home:
    """The flat, whose robots are stepped ten times a second."""

    def __init__(self, server, start=0.0, **poses):
        self.sim, self._random = (
            simulation(flat(), released_flat()[0], sensor="measured"),
            np.random.default_rng(0),
        )
        self.sim.world.top_turn_rate = 2.0
        self.robots = {name: server.add_robot(name) for name in poses}
        self.bodies = {name: self.sim.world.add(*pose) for name, pose in poses.items()}
        self.paths, self.steps, self._start = {name: [] for name in poses}, 0, start

    def step(self):
        self.steps += 1
        time, world = self._start + self.steps / 10, self.sim.world
        for name, body in self.bodies.items():
            heard = [] if self.steps % 5 else self.sim.sensor.packets(body, time - 0.5, self._random)
            packets = [(one.time, lc.format_landmark(one.landmark), one.rssi, one.receiver) for one in heard]
            speed, turn_rate = self.robots[name].step(time, packets, body.bumped)
            world.try_move(body, speed, turn_rate, 0.1, body)
            body.bumped &= speed > 0
            self.paths[name].append(world.pose(body)[:2])

    def run(self, seconds):
        """Returns whether any robot moved after the first step."""
        for _ in range(round(10 * seconds)):
            self.step()
        return any(len(set(path[-round(10 * seconds) :])) > 1 for path in self.paths.values())

    def finish(self, job):
        for _ in range(20_000):
            if job.done:
                return job
            self.step()
        raise AssertionError(f"still {job.message}")

    def gap(self, place, robot="ada"):
        return math.dist(self.paths[robot][-1], place)


@pytest.fixture
def path(tmp_path):
    return shutil.copy(FORMAT_3, tmp_path / "map.db")


@pytest.fixture
def server(path):
    with lc.Server(path) as opened:
        yield opened


def test_the_manuals_example_arrives(tmp_path):
    page = (Path(__file__).parents[2] / "docs/library.md").read_text()
    [example] = [one for one in re.findall(r"```python\n(.*?)```", page, re.DOTALL) if "lc.Server(" in one]
    said = subprocess.check_output([sys.executable, "-c", example], cwd=tmp_path, text=True)
    message, metres = re.fullmatch(r"(.*), ([\d.]+) m from it\n", said).groups()
    assert (message, float(metres) < 1) == (f"arrived at {A}", True)


@pytest.mark.parametrize("start", [-50.0, 1.8e9])
def test_a_goal_given_before_the_first_step_is_reached_on_any_clock(server, start):
    home = Home(server, start, ada=(2, 2, 0))
    job = server.go("desk", robot="ada")
    assert (job.done, job.message, home.robots["ada"].pose) == (False, "waiting for a robot", None)
    assert (home.finish(job).ok, job.message, home.gap(DESK) < 1.2) == (True, "arrived at Desk", True)
    assert all(UPPER_DOOR[1] < y for x, y in home.paths["ada"] if 4.4 < x < 4.6)
    job.cancel()
    assert (job.ok, home.run(5)) == (True, False)


def test_a_pose_is_in_the_frame_of_the_maps_positions(server):
    home = Home(server, ada=(7, 3, 0))
    address = next(one.address for one in released_flat()[0] if math.dist((one.x, one.y), WINDOW) < 0.1)
    assert home.finish(server.go(address)).ok
    assert math.dist(home.robots["ada"].pose[:2], server.map.positions()[address]) < 0.8


def test_the_same_seed_gives_the_same_run_with_its_charts(tmp_path):
    def run(name, seed):
        with lc.Server(tmp_path / name, seed=seed) as server:
            home = Home(server, ada=(2, 2, 0), bo=(7, 2, 0))
            assert home.finish(server.explore(max_observations=500)).ok
            home.run(5)
            assert home.robots["ada"].pose
            return home.paths

    assert run("a.db", 1) == run("b.db", 1) != run("c.db", 2)


def test_an_errand_goes_to_the_nearest_robot_and_tells_what_it_missed(server):
    home = Home(server, ada=(7, 4, 0), bo=(1, 4, 0))
    home.run(5)
    job = home.finish(server.follow(["window", "attic", "desk"], skip_missed=True, wait=2))
    assert (job.ok, job.robot, job.missed, home.gap(DESK) < 1.2) == (True, "ada", ["attic"], True)


def test_a_named_spot_is_stored_and_found_again(server, path):
    home = Home(server, ada=(2.5, 3.5, 0))
    assert home.finish(server.name_spot("Plant")).ok
    server.forget_spot("desk")
    server.close()
    with lc.Server(path) as later:
        home = Home(later, ada=(7, 4, 0))
        assert later.spots == ["Lower door", "Plant", "Sofa"]
        assert (home.finish(later.go("plant")).ok, home.gap((2.5, 3.5)) < 1.2) == (True, True)


def test_a_closure_ends_by_the_callers_clock_or_when_it_is_reopened(server):
    home = Home(server, ada=(2, 2, 0))
    server.keep_out("sofa", duration=30)
    home.run(29)
    assert server.go("sofa").outcome.code is lc.Code.CLOSED
    home.run(2)
    assert home.finish(server.go("sofa")).ok
    server.reopen("lower door")
    assert home.finish(server.go("desk")).ok
    assert all(y < 2 for x, y in home.paths["ada"] if 4.4 < x < 4.6)


@pytest.mark.parametrize("seconds", [0, 10])
@pytest.mark.parametrize(("ending", "code"), [("cancel", "CANCELED"), ("stop", "CANCELED"), ("hold", "HELD")])
def test_a_job_that_is_ended_stops_its_robot_at_the_next_step(server, seconds, ending, code):
    home, job = Home(server, ada=(2, 2, 0)), server.go("desk")
    assert home.run(seconds) == bool(seconds)
    getattr(job if ending == "cancel" else server, ending)()
    assert (job.done, job.ok, job.outcome.code.name) == (True, False, code)
    assert home.robots["ada"].step(seconds + 0.05) == (0, 0)
    assert not home.run(10)


def test_a_hold_outlasts_a_restart(server, path):
    server.hold()
    server.close()
    with lc.Server(path) as later:
        home = Home(later, ada=(2, 2, 0))
        assert later.explore().outcome.code is lc.Code.HELD
        later.hold(False)
        later.explore()
        assert home.run(10)


def test_what_a_robot_heard_is_in_the_file_after_a_crash(tmp_path):
    program = f"""
import os, landmark_complex as lc
server = lc.Server("map.db")
robot, job = server.add_robot("ada"), server.explore("random", 40)
for n in range(1000):
    robot.step(n / 10, [(n / 10, "{A}", -60, 0), (n / 10, "{B}", -62, 0)])
    if job.done:
        print(job.ok, server.map.observations, flush=True)
        os._exit(0)
"""
    ok, count = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True).split()
    site = lc.open_map(tmp_path / "map.db")
    assert (ok, site.simplices(), site.observations) == ("True", [[A, B]], int(count))


def test_a_full_disk_stops_no_robot_and_loses_nothing(tmp_path, caplog):
    with lc.Server(tmp_path / "map.db") as server:
        home, job = Home(server, ada=(2, 2, 0)), server.explore("random")
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1, limits[1]))
        try:
            home.run(20)
            moving = home.run(5)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert (moving, job.done, "cannot save" in caplog.text) == (True, False, True)
    assert lc.open_map(tmp_path / "map.db").observations == server.map.observations > 40


def test_an_exploration_whose_charts_all_fail_drives_to_its_end_and_is_no_success(
    tmp_path, monkeypatch, caplog
):
    def fail(*_):
        raise MemoryError("no room")

    monkeypatch.setattr("lc_mapper.map.cartographer.make_chart", fail)
    with lc.Server(tmp_path / "map.db") as server:
        home = Home(server, ada=(2, 2, 0))
        job = home.finish(server.explore(max_observations=100))
    cause = "cannot chart the places: MemoryError: no room"
    assert job.outcome == (lc.Code.INTERNAL_ERROR, f"reached the limit of 100 observations, but {cause}")
    assert cause in caplog.text


def test_settings_reach_the_filter_the_robot_and_the_server(tmp_path):
    (tmp_path / "beacons.csv").write_text(f"id,name\n{A},kitchen\n{B},hall\n")
    options = {"beacons": tmp_path / "beacons.csv", "present_rssi": -70, "max_robots": 2, "max_speed": 0.1}
    with lc.Server(tmp_path / "map.db", **options) as server:
        robots, _ = [server.add_robot("ada"), server.add_robot("bo", max_speed=0.3)], server.explore("random")
        heard = (A, -60), (B, -80), ("c0:00:00:00:00:03", -50)
        speeds = [
            [one.step(n / 10, [(n / 10, *row, 0) for row in heard])[0] for one in robots] for n in range(300)
        ]
        assert np.max(speeds, axis=0) == pytest.approx([0.1, 0.3], abs=0.005)
        assert (server.map.landmarks, server.map.locate(["Kitchen"])) == ([A], A)
        with pytest.raises(lc.InputError, match="max_robots is 2"):
            server.add_robot("cy")


@pytest.mark.parametrize(
    ("goal", "robot", "code"),
    [("attic", "ada", "UNKNOWN_LANDMARK"), ("desk", "eve", "UNKNOWN_ROBOT"), (A, "", "UNKNOWN_LANDMARK")],
)
def test_a_goal_that_is_refused_gives_a_job_that_is_done(server, goal, robot, code):
    server.add_robot("ada")
    job = server.go(goal, robot)
    assert (job.done, job.ok, job.outcome.code.name) == (True, False, code)


def test_a_job_does_not_wait_for_ever_for_a_robot_that_is_never_stepped(server):
    home, _ = Home(server, ada=(2, 2, 0)), server.add_robot("bo")
    assert home.finish(server.go("desk", "bo")).message == "bo has not been ready for 60 s"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("ada.step(0.9)", "went back from 1.0 to 0.9"),
        ("server.add_robot('bo').step(-1)", "another robot is at 1"),
        ("ada.step(nan)", "time must be a finite number"),
        ("ada.step('2')", "time must be a finite number"),
        ("ada.step(2, [(2, A, -60, 0), (2, A, nan, 0)])", "level must be a finite number"),
        ("ada.step(2, [(nan, A, -60, 0)])", "packet's time must be a finite number"),
        ("ada.step(2, [(9, A, -60, 0)])", "lies after that of its step"),
        ("ada.step(2, [(2, 'kitchen', -60, 0)])", "kitchen"),
        ("ada.step(2, [(2, None, -60, 0)])", "address must be text"),
        ("ada.step(2, [(2, A, -60, 2)])", "receiver must be 1, -1 or 0"),
        ("ada.step(2, [(2, A, -60)])", "packets must be rows"),
        ("ada.step(2, None)", "packets must be rows"),
        ("ada.step(2, repeat((2, A, -60, 0)))", "at most 100000 packets"),
        ("ada.step(2, bumper='no')", "bumper must be True or False"),
        ("ada.step(2, bumper=np.zeros(2))", "bumper must be True or False"),
        ("ada.step(2, odometry=(0, 0))", "odometry must be x, y and yaw"),
        ("ada.step(2, odometry=(0, 0, inf))", "odometry must be a finite number"),
        ("ada.step(2, gyro=nan)", "gyro must be a finite number"),
        ("server.add_robot('ada')", "already a robot ada"),
        ("server.add_robot('my robot')", "ROS namespace"),
        ("server.add_robot('bo', max_sped=1)", "did you mean max_speed"),
        ("server.go((1.0,))", "a goal must be text"),
        ("server.go('desk', tolerance=nan)", "tolerance must be a finite number"),
        ("server.follow('desk')", "must be a list of goals"),
        ("server.explore(max_observations=-1)", "max_observations must be a whole number"),
        ("server.keep_out('attic')", "no landmark 'attic'"),
        ("server.reopen('desk')", "Desk is not closed"),
        ("lc.Server('map.db')", "another server or command is writing"),
        ("lc.Server('new.db', plan='plan.yaml')", "a plan needs beacons"),
        ("lc.Server('new.db', radio='uwb')", "radio must be one of"),
        ("lc.Server('new.db', max_speed=9)", "max_speed must be from"),
        ("lc.Server('new.db', max_view=0)", "max_view must be from"),
        ("lc.Server('new.db', navigator='best')", "navigator"),
        ("lc.Server('new.db', beacons='absent.csv')", "absent.csv"),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_changes_nothing(server, call, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (ada := server.add_robot("ada")).step(1)
    names = {
        "lc": lc,
        "np": np,
        "server": server,
        "ada": ada,
        "A": A,
        "nan": math.nan,
        "inf": math.inf,
        "repeat": repeat,
    }
    with pytest.raises(lc.InputError, match=cause):
        eval(call, names)
    assert (ada.step(1.1, [lc.Packet(1.1, 5, -60.0)], np.False_), Path("new.db").exists()) == ((0, 0), False)


def test_a_closed_server_says_so(server):
    robot, job = server.add_robot("ada"), server.explore()
    server.close()
    assert job.outcome.code is lc.Code.SHUT_DOWN
    for call in (lambda: robot.step(0), server.explore, server.stop):
        with pytest.raises(lc.InputError, match="the server is closed"):
            call()


def swing(server, seconds, odometry=True):
    """Step a robot whose base turns 0.3 s late, and whose gyro reads 0.04 rad/s too much."""
    robot, job, late, yaw = server.add_robot("ada"), server.explore(), [0.0] * 3, 0.0
    for step in range(10 * seconds):
        yaw, senses = yaw + late[0] / 10, {"gyro": late[0] + 0.04}
        senses |= {"odometry": (0.0, 0.0, yaw)} if odometry and step < 5 * seconds else {}
        late = [*late[1:], robot.step(step / 10, [(step / 10, A, -60, 1)], step % 20 == 0, **senses)[1]]
    job.cancel()
    return robot


def test_a_robots_lag_and_gyro_bias_outlast_a_restart(tmp_path):
    with lc.Server(tmp_path / "map.db") as server:
        swing(server, 30, odometry=False)
    with lc.Server(tmp_path / "map.db") as server:
        robot = server.add_robot("ada")
        for step in range(5):
            robot.step(step / 10)
        motion = robot._driver.motion
        assert (motion.response.lag, motion.gyro.bias) == pytest.approx((0.2, 0.04), abs=0.01)


def test_a_sensor_that_fails_is_among_the_warnings(tmp_path):
    with lc.Server(tmp_path / "map.db") as server:
        swing(server, 10)
        assert server.warnings == ["ada: the odometry has fallen silent; going by the commands and the gyro"]
