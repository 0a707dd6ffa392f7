"""However `ros2 launch` ends, it leaves no Gazebo, no bridge and no node."""

import pytest

pytest.importorskip("ros2launch", reason="the command ros2 launch is missing")
pytest.importorskip("ros_gz_interfaces", reason="Gazebo and ros_gz are missing")

import os
import re
from signal import SIGHUP, SIGINT, SIGKILL, SIGTERM

from rosgraph_msgs.msg import Clock

from support.gazebo import gazebo_launch
from support.sites import save_floor, two_rooms
from support.survivors import left_after, members

# Gazebo's command renames its processes, to such as `gz sim -g`.
GAZEBO = r"^(gz sim|ign gazebo)"
SERVER = GAZEBO + " -r -s "
ENDINGS = {
    "Ctrl-C": ("group", SIGINT),
    "terminal closed": ("group", SIGHUP),
    "all killed": ("group", SIGKILL),
    **{f"launch gets {one.name}": ("launch", one) for one in (SIGINT, SIGTERM, SIGHUP, SIGKILL)},
    "server crashes": ("/complex_server ", SIGKILL),
    "bridge crashes": (r"^\S*/parameter_bridge ", SIGKILL),
    "Gazebo ends": (SERVER, SIGINT),
    "Gazebo crashes": (SERVER, SIGKILL),
}
WINDOW_ENDINGS = {
    "window closes": (GAZEBO + " -g", SIGTERM),
    "window crashes": (GAZEBO + " -g", SIGKILL),
}


@pytest.mark.parametrize(
    ("ending", "headless"),
    [(one, True) for one in ENDINGS] + [(one, False) for one in ENDINGS | WINDOW_ENDINGS],
)
def test_nothing_of_gazebo_is_left(ros, tmp_path, ending, headless):
    if not (headless or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        pytest.skip("a display server for Gazebo's window is missing")

    def matching(pattern):
        return {pid: line for pid, line in members(launch).items() if re.search(pattern, line)}

    target, number = (ENDINGS | WINDOW_ENDINGS)[ending]
    ticks = ros.listen(Clock, "/clock")
    with gazebo_launch(
        tmp_path, map=save_floor(two_rooms(), tmp_path), robots=1, headless=headless
    ) as launch:
        ros.until(lambda: ticks and ros.statuses)
        assert len(matching(GAZEBO)) == (1 if headless else 2)
        if target == "group":
            os.killpg(launch.pid, number)
        else:
            [victim] = [launch.pid] if target == "launch" else matching(target)
            os.kill(victim, number)
        launch.wait(20)
        assert not left_after(6, lambda: matching(GAZEBO + "|parameter_bridge"))
        assert not left_after(20, lambda: members(launch))
