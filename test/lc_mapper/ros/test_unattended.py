"""A real server with nobody beside it: kills, a full disk, and a killed helper."""

import os
import resource
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from diagnostic_msgs.msg import DiagnosticArray
from landmark_complex_msgs.action import Explore
from landmark_complex_msgs.msg import Outcome
from std_srvs.srv import SetBool, Trigger

from lc_mapper.map.file import read_map
from lc_navigation.ros.client import Commander
from support.ros_plans import planned_fleet

DELIVERY = Path(__file__).parents[3] / "examples/delivery.py"


def test_the_delivery_example_outlasts_a_killed_server_and_no_job_is_done_twice(ros, ring_site):
    for name, place in {"kitchen": (1, 3), "office": (10, 1.5), "dock": (4, 11)}.items():
        ring_site.name_spot(name, *place)
    ros.workplace(ring_site, 2, speed=60.0)
    orders = ["kitchen:office", "office:attic", "dock:kitchen"]
    command = [sys.executable, "-X", "faulthandler", DELIVERY, *orders]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as service, ExitStack() as stack:
        stack.callback(service.send_signal, signal.SIGABRT)  # if it hangs, it then says where
        ros.until(lambda: any(job.aboard for job in read_map(ros.database).jobs.all.values()), 120)
        ros.nodes.running["complex_server"].kill()
        time.sleep(7)  # longer than the example's time-out
        ros.server()
        ros.until(lambda: service.poll() is not None, timeout=150)
        lines = service.stdout.read().splitlines()
    assert sorted(lines) == [
        "dock to kitchen: delivered to kitchen",
        "kitchen to office: delivered to office",
        "office to attic: refused: the map has no landmark 'attic'",
    ]
    assert (service.returncode, len(DELIVERY.read_text().splitlines()) <= 40) == (1, True)
    histories = [[one.message for one in job.history] for job in read_map(ros.database).jobs.all.values()]
    assert [sum(one.startswith("went on from") for one in history) for history in histories] == [2, 2]


@pytest.mark.parametrize(("service", "ending"), [("hold", signal.SIGINT), ("stop", signal.SIGKILL)])
def test_a_stop_outlasts_a_full_disk(ros, explored, service, ending):
    server, diagnostics = ros.server(explored / "map.db"), ros.listen(DiagnosticArray, "/diagnostics")
    ros.fleet(explored / "beacons.csv", speed=5.0)
    ros.send(Explore, "explore", policy="paper")
    ros.until(lambda: ros.state_of("robot_0").activity == "exploring")
    ros.more(ros.statuses, 3)
    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (0, 0))
    ros.until(lambda: [one.id for one in ros.statuses[-1].alerts] == ["disk"])
    ros.until(
        lambda: any(one.key == "alert: disk" for array in diagnostics for one in array.status[0].values)
    )
    answer = ros.call(SetBool, "hold", data=True) if service == "hold" else ros.call(Trigger, "stop")
    assert "a restart would hold the fleet" in answer.message
    server.send_signal(ending)
    assert server.wait(30) != 0
    ros.more(ros.listen(DiagnosticArray, "/diagnostics"), 3)
    ros.server()
    ros.statuses.clear()
    ros.until(lambda: ros.statuses and ros.statuses[-1].fleet)
    place = ros.true_place("robot_0")
    assert (ros.more(ros.statuses, 4)[-1].held, ros.statuses[-1].exploring) == (True, False)
    assert ros.true_place("robot_0") == place
    assert not ros.database.with_name("map.db-failed").exists()


def workers_of(server):
    tasks = Path(f"/proc/{server.pid}/task").iterdir()
    children = [pid for task in tasks for pid in (task / "children").read_text().split()]
    return [int(pid) for pid in children if b"spawn_main" in Path(f"/proc/{pid}/cmdline").read_bytes()]


def test_a_chart_whose_process_is_killed_is_made_again(ros, flat_site):
    ros.workplace(flat_site, 1, speed=30.0)
    server, charted, phases = ros.nodes.running["complex_server"], flat_site.site.places.charted, []
    exploration = ros.send(Explore, "explore", phases, max_observations=60)
    ros.until(lambda: phases and phases[-1].phase == "charting")
    for pid in workers_of(server):
        os.kill(pid, signal.SIGKILL)
    assert ros.result(exploration)[1].outcome.code == Outcome.OK
    assert read_map(ros.database).places.charted > charted
    assert "its process was killed" in ros.nodes.log("complex_server").read_text()


def test_a_robot_in_the_root_namespace_gets_jobs_too(ros, explored):
    ros.server(explored / "map.db")
    ros.nodes.start("controller", {"contact": "none"})
    ros.hearing("", beacon := "02:00:00:00:00:01")
    with Commander(timeout=60) as fleet:
        job = fleet.submit_job(beacon)
        ros.until(lambda: fleet.list_jobs(job.id)[0].state != "queued")


def test_backups_come_by_themselves_and_a_clients_status_is_fresh(ros):
    planned_fleet(ros, server={"backup_period": 1.0, "backups_kept": 2})
    with Commander() as fleet:
        assert not fleet.next_status().held
        ros.call(SetBool, "hold", data=True)
        ros.until(lambda: fleet.status.held, 20)
    first_three = {ros.database.with_name(f"map.backup-{number}.db") for number in (1, 2, 3)}
    ros.until(lambda: set(ros.database.parent.glob("map.backup-*.db")) - first_three)
    assert not ros.database.with_name("map.backup-1.db").exists()
