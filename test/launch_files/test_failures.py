import os
import shutil
import signal
import subprocess

import pytest

from support.survivors import left_after, members, own_session

if not shutil.which("ros2"):
    pytest.skip("the command ros2 launch is missing", allow_module_level=True)


@pytest.mark.parametrize(
    ("victim", "number", "status"), [("controller", signal.SIGKILL, 1), (None, signal.SIGINT, 0)]
)
def test_a_launch_fails_when_its_controller_dies_and_not_at_ctrl_c(ros, tmp_path, victim, number, status):
    (tmp_path / "log.csv").write_text("time,id,rssi\n0,c00000000001,-60\n900,c00000000001,-60\n")
    arguments = ["robot.launch.py", "source:=log", f"log:={tmp_path / 'log.csv'}"]
    with own_session(["ros2", "launch", "landmark_complex", *arguments], stdin=subprocess.DEVNULL) as launch:
        healths = ros.health("/robot/controller"), ros.health("/robot/detector")
        ros.until(lambda: all(health()[0] is not None for health in healths))
        pids = [pid for pid, command in members(launch).items() if f"/{victim} " in command] or [launch.pid]
        os.kill(pids[0], number)
        assert launch.wait(30) == status
        assert left_after(10, lambda: members(launch)) == {}
