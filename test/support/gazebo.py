"""Running gazebo.launch.py as a user does."""

import os
import subprocess

from support.survivors import own_session


def gazebo_launch(folder, **arguments):
    """A context that gives the process of `ros2 launch`, and kills whatever is left of it afterward."""
    words = [f"{name}:={value}" for name, value in arguments.items()]
    return own_session(
        ["ros2", "launch", "landmark_complex", "gazebo.launch.py", *words],
        env=os.environ | {"TMPDIR": str(folder), "ROS_LOG_DIR": str(folder)},
        stdin=subprocess.DEVNULL,
    )
