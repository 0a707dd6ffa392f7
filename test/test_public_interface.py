"""What users may rely on. `python test/test_public_interface.py` adds new names to the list."""

import argparse
import ast
import importlib
import importlib.util
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import landmark_complex
from lc_cli.main import COMMANDS
from lc_navigation import outcomes

ROOT = Path(__file__).parents[1]
PROMISED = ROOT / "test/data/public_interface.txt"
RENAMED = {"Liaison": "Uplink"}


def flags():
    for command in COMMANDS:
        parser = argparse.ArgumentParser()
        importlib.import_module(f"lc_cli.commands.{command}").configure(parser)
        yield from flags_of(f"lc {command}", parser)


def flags_of(command, parser):
    for entry in re.findall(r"^  (-.*?)(?:  |$)", parser.format_help(), re.MULTILINE):
        yield from (f"{command} {word.strip(',')}" for word in entry.split() if word.startswith("-"))
    for actions in (
        one.choices for one in parser._actions if isinstance(one.choices, dict) and one.dest == "action"
    ):
        for name, inner in actions.items():
            yield from flags_of(f"{command} {name}", inner)


def message_fields():
    for path in (ROOT / "landmark_complex_msgs").glob("*/*"):
        for number, part in enumerate(path.read_text().split("---\n")):
            lines = (line.partition("#")[0].strip() for line in part.splitlines())
            yield from (f"{path.name} {number} {line}" for line in lines if line)


def parameters():
    for section in (ROOT / "docs/parameters.md").read_text().split("## ")[1:]:
        for name in re.findall(r"`(\w+)`", section.partition("\n|")[2]):
            yield f"{section.split()[0]} parameter {name}"


def python_names():
    from lc_navigation.ros.client import Commander, GoalHandle
    from lc_navigation.ros.fleet_client import FleetClient, Pending

    yield from (f"outcomes.{name}" for name in outcomes.__all__)
    yield from (f"GoalHandle.{name}" for name in vars(GoalHandle) if not name.startswith("_"))
    yield from (f"Pending.{name}" for name in ("cancel", "done", "then") if hasattr(Pending, name))
    for client in (Commander, FleetClient):
        for name, method in inspect.getmembers(client, inspect.isfunction):
            if name == "__init__" or not name.startswith("_"):
                for place, argument in enumerate(inspect.signature(method).parameters):
                    yield f"{client.__name__}.{name} {place} {argument}"


def library_names():
    for name in landmark_complex.__all__:
        yield f"landmark_complex.{name}"
    page = (ROOT / "docs/reference.md").read_text()
    for section in page.split("\n### ")[1:]:
        owner = section.split()[0]
        for member in re.findall(r"^\| `(\w+)` ", section, re.MULTILINE):
            yield f"landmark_complex.{owner}.{member}"
        for signature in re.findall(r"```python\n(.*)\n", section):
            function = ast.parse(f"def {signature}: ...").body[0]
            path = ".".join(dict.fromkeys(["landmark_complex", owner, function.name]))
            yield path
            yield from (f"{path} {place} {one.arg}" for place, one in enumerate(function.args.args))
            yield from (f"{path} {one.arg}" for one in function.args.kwonlyargs)


def offered():
    return {*library_names(), *flags(), *message_fields(), *parameters(), *python_names()}


def test_the_list_is_what_is_offered():
    pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")
    promised, present = set(PROMISED.read_text().splitlines()), offered()
    assert promised - present == set(), "users rely on these"
    assert present - promised == set(), "add these to the list, or make them private"


def test_every_released_name_is_found_at_its_released_path():
    for dotted in (ROOT / "test/data/released_names.txt").read_text().split():
        module, _, name = dotted.rpartition(".")
        if ".ros." not in module or importlib.util.find_spec("rclpy"):
            assert getattr(importlib.import_module(module), name).__name__ == RENAMED.get(name, name)


def test_every_module_that_has_moved_imports_by_its_former_path():
    for former in (ROOT / "test/data/former_modules.txt").read_text().split():
        if ".ros." not in former or importlib.util.find_spec("rclpy"):
            assert importlib.import_module(former) is sys.modules[former]
    from lc_mapper.radio_places import charting, layout

    assert (charting.__name__, layout.__name__) == ("lc_mapper.charting.chart", "lc_mapper.charting.layout")
    with pytest.raises(ModuleNotFoundError, match=r"lc_mapper\.site\.absent"):
        importlib.import_module("lc_mapper.site.absent")


def test_a_former_path_gives_the_module_itself_also_as_a_programs_first_import():
    program = "import lc_mapper.complex; from lc_navigation import pilot; print(lc_mapper.complex, pilot)"
    said = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert re.findall(r"module '(.*?)'", said) == ["lc_mapper.map.complex", "lc_navigation.brain.pilot"]


if __name__ == "__main__":
    PROMISED.write_text("\n".join(sorted(offered().union(PROMISED.read_text().splitlines()))) + "\n")
