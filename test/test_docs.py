import doctest
import importlib
import re
import runpy
import socket
from dataclasses import fields
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

import lc_sensing
from lc_navigation.protocol import Code

ROOT = Path(__file__).parents[1]
SOURCE = Path(lc_sensing.__file__).parents[1]
PAGES = (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
GENERATED = ("parameters.md", "reference.md")
WITH_EXAMPLES = [
    ".".join(path.relative_to(SOURCE).with_suffix("").parts)
    for path in sorted(SOURCE.glob("lc_*/**/*.py"))
    if ">>>" in path.read_text()
]


@pytest.fixture
def reference():
    pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")
    return runpy.run_path(str(ROOT / "docs/parameters.py"))


def test_the_parameter_page_is_current(reference):
    assert (ROOT / "docs/parameters.md").read_text() == reference["page"]()


def test_the_librarys_reference_is_current():
    assert (ROOT / "docs/reference.md").read_text() == runpy.run_path(str(ROOT / "docs/reference.py"))[
        "page"
    ]()


def test_every_link_in_the_manual_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
        return {"", *(re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings)}

    broken = []
    for page in PAGES:
        for file, anchor in re.findall(r"]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            if file.startswith("../lc_"):  # which may be installed apart from the manual
                target = SOURCE / file.removeprefix("../")
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []


def test_the_manual_stays_short():
    assert sum(len(page.read_text().split()) for page in PAGES if page.name not in GENERATED) <= 24_000
    before_the_pages, heading, _ = (ROOT / "README.md").read_text().partition("\n## Manual\n")
    assert heading
    assert len(before_the_pages.splitlines()) <= 80


def test_the_readme_leads_to_every_page_and_every_picture_is_shown():
    readme, manual = (ROOT / "README.md").read_text(), "".join(page.read_text() for page in PAGES)
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
    assert [one.name for one in ROOT.glob("docs/images/*") if f"images/{one.name})" not in manual] == []


def test_every_page_that_the_source_names_exists():
    files = [*SOURCE.glob("lc_*/**/*.py"), *ROOT.glob("config/**/*.yaml"), *ROOT.glob("examples/*.py")]
    named = {name for file in files for name in re.findall(r"docs/([\w-]+\.md)", file.read_text())}
    assert named
    assert named - {page.name for page in PAGES} == set()


def test_the_page_and_the_config_files_name_real_parameters(reference, ros, explored, tmp_path):
    from rcl_interfaces.srv import ListParameters

    (tmp_path / "log.csv").write_text("time,id,rssi\n0,c00000000001,-60\n")
    ros.server()
    ros.nodes.start("detector", {"source": "log", "log": tmp_path / "log.csv"})
    ros.nodes.start("watchdog", {})
    (tmp_path / "secrets.yaml").write_text(f"ada_key: {'A' * 43}=")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        device = f"ada@127.0.0.1:{unused.getsockname()[1]}"
    ros.nodes.start("esp32_bridge", {"device": device, "secrets": tmp_path / "secrets.yaml"})
    ros.nodes.start("localiser", {}, "own")
    ros.fleet(explored / "beacons.csv", speed=1.0)
    for node, kinds in reference["NODES"].items():
        service = {"controller": "robot_0/", "localiser": "own/"}.get(node, "") + f"{node}/list_parameters"
        real = set(ros.call(ListParameters, service).result.names) - {
            "use_sim_time",
            "start_type_description_service",
        }
        assert real == {one.name for kind in kinds for one in fields(kind)}
        for path in (ROOT / "config").rglob("*.yaml"):
            assert (
                set(yaml.safe_load(path.read_text()).get(f"/**/{node}", {}).get("ros__parameters", ()))
                <= real
            )


def test_every_interface_and_code_is_documented():
    page = (ROOT / "docs/interfaces.md").read_text() + (ROOT / "docs/nav2.md").read_text()
    entries = ElementTree.parse(ROOT / "config/sros2_policy.xml").findall(".//profile/*/*")
    names = {entry.text.rpartition("/")[2] for entry in entries if "*" not in entry.text.rpartition("/")[2]}
    standard = {
        "rosout",
        "parameter_events",
        "tf",
        "tf_static",
        "describe_parameters",
        "list_parameters",
        "get_type_description",
    }
    assert {name for name in (names - standard) | set(Code.__members__) if f"{name}`" not in page} == set()


@pytest.mark.parametrize("page", ["paper.md", "contributing.md"])
def test_a_page_names_real_code(page):
    names = re.findall(r"`(lc_[\w.]+)\.(\w+)`", (ROOT / "docs" / page).read_text())
    assert len(names) > 12
    assert [name for module, name in names if not hasattr(importlib.import_module(module), name)] == []


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_examples_in_docstrings(module):
    failed, tried = doctest.testmod(importlib.import_module(module))
    assert (failed, tried > 0) == (0, True)


def test_the_two_packages_have_one_version():
    assert (
        len(
            {
                ElementTree.parse(ROOT / name / "package.xml").findtext("version")
                for name in (".", "landmark_complex_msgs")
            }
        )
        == 1
    )
