"""What the launch tests share."""

import tempfile
import unittest
from contextlib import ExitStack
from pathlib import Path

import launch_testing.asserts
from ament_index_python.packages import get_package_share_path
from launch import LaunchDescription
from launch.actions import IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_testing.actions import ReadyToTest

from lc_cli.ros.processes import private_domain


def included(file, arguments):
    """One of the installed launch files."""
    source = PythonLaunchDescriptionSource(str(get_package_share_path("landmark_complex") / "launch" / file))
    return IncludeLaunchDescription(
        source, launch_arguments=[(name, str(value)) for name, value in arguments.items()]
    )


def describing(actions):
    """A test description. `actions` gets a scratch folder."""
    resources = ExitStack()
    resources.enter_context(private_domain())
    folder = Path(resources.enter_context(tempfile.TemporaryDirectory()))
    return LaunchDescription([*actions(folder), ReadyToTest()]), {"folder": folder, "resources": resources}


def launching(file, arguments):
    return describing(lambda folder: [included(file, arguments(folder))])


def exit_code_test(*processes):
    """A test that these processes ran, and that all of them ended with status 0."""

    @launch_testing.post_shutdown_test()
    class TestExit(unittest.TestCase):
        def test_exit_codes(self, proc_info, resources):
            resources.close()
            for process in processes:
                launch_testing.asserts.assertExitCodes(proc_info, process=process, strict_proc_matching=False)

    return TestExit
