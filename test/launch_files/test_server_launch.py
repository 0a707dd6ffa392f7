import pytest

pytest.importorskip("launch_testing", reason="launch and launch_testing are missing")

import unittest

from lc_mapper.map.file.schema import is_map
from lc_navigation.protocol import Code
from lc_navigation.ros.client import Commander
from support.launched import exit_code_test, launching


@pytest.mark.launch_test
def generate_test_description():
    return launching(
        "server.launch.py", lambda folder: {"namespace": "site", "database": folder / "a map.db"}
    )


class TestServer(unittest.TestCase):
    def test_it_answers_in_its_namespace(self, folder):
        with Commander("site", timeout=60) as fleet:
            assert fleet.go_to("kitchen").code is Code.EMPTY_MAP
        assert is_map(folder / "a map.db")


TestExit = exit_code_test("complex_server")
