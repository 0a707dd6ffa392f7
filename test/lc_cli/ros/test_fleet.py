"""`lc fleet` and the live page, beside real nodes."""

import json
import math
import signal
import subprocess
import sys
import urllib.error
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from landmark_complex_msgs.msg import Status

from lc_mapper.map.editing import name_landmark
from lc_mapper.map.file import read_map
from support.ros_plans import planned_fleet

HOSTILE = '<img src=x onerror="window.hacked=1">'
LC_FLEET = [sys.executable, "-m", "lc_cli", "fleet"]


@pytest.fixture
def fleet(lc):
    """Runs in this process, which is quicker."""
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    yield lambda *arguments, status=0: lc("fleet", "--namespace", "/", *arguments, status=status)
    for number, handler in handlers.items():
        signal.signal(number, handler)


def test_a_days_work(ros, ring_site, fleet):
    ros.workplace(ring_site, 2, speed=60.0)
    spot = ros.true_place("robot_0")
    far = max(ring_site.beacons, key=lambda one: math.dist((one.x, one.y), spot))
    assert fleet("name", "Küche", "--robot", "robot_0")["ok"]
    assert fleet("name", "lab", "--landmark", ring_site.id_near(far.x, far.y))["ok"]
    trip = fleet("go", "lab", "--robot", "robot_0")
    assert (trip["robot"], trip["distance"] < 1) == ("robot_0", True)
    assert fleet("close", "lab", "--duration", 600)["message"] == "closed lab"
    errand = fleet("go", "lab", "attic", "küche", "--skip-missed", "--robot", "robot_1")
    assert [(one["goal"], one["outcome"]["code"]) for one in errand["missed"]] == [
        ("lab", "closed"),
        ("attic", "unknown_landmark"),
    ]
    ros.more(ros.statuses, 2)
    assert math.dist(ros.true_place("robot_1"), spot) < 1
    assert fleet("replace", "lab", "C0-00-00-00-00-01")["ok"]
    places = fleet("places")
    assert (places["spots"], places["landmarks"]) == (["Küche"], [{"id": "c0:00:00:00:00:01", "name": "lab"}])
    assert 500 < places["closures"][0]["duration"] < 600
    assert list(read_map(Path(fleet("backup")["path"])).spots) == ["küche"]
    assert "encoding" in fleet("go", "K\udcfcche", status=2)
    assert fleet("replace", "lab", "nonsense", status=1)["code"] == "invalid_request"

    assert fleet("explore", "robot_0", "--policy", "paper", "--detach")["message"] == "started"
    assert fleet("pause")["message"] == "paused the exploration"
    assert fleet("hold", "--robot", "robot_1")["message"] == "held"
    shown = subprocess.run(
        [*LC_FLEET, "status"], capture_output=True, text=True, check=True
    ).stdout.splitlines()
    assert shown[0] == "1 of 2 robots ready; 13 landmarks; exploration paused"
    assert shown[3].split()[:4] == ["robot_1", "not", "ready", "Küche"]
    assert shown[3].endswith("stopped by the hold on this robot")
    assert fleet("stop")["ok"]
    command = [*LC_FLEET, "watch", "--seconds", "1", "--json"]
    watched = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert (len(watched) > 1, json.loads(watched[-1])["exploring"]) == (True, False)


def test_points_on_a_plan_from_the_command_line_and_from_a_phone(ros, fleet, browser):
    planned_fleet(ros)
    assert fleet("name", "desk", "--at", "7,0.9,90deg")["message"] == "named the spot desk"
    assert fleet("close", "2,4", "--radius", 0.5)["message"] == "closed 2,4"
    assert fleet("go", "-30,2", status=1)["message"] == "-30,2 is outside the map"
    assert fleet("places")["closures"][0]["place"] == "2,4"
    with served_page() as address:
        page = browser.new_page(viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True)
        page.goto(address)
        ros.until(lambda: page.evaluate("Boolean(data?.learnt?.planned) && spots().length"))
        x, y = page.evaluate("toScreen([6.2, 2.2])")
        page.locator("#map").tap(position={"x": x, "y": y})
        assert math.dist(map(float, page.input_value("#goal").split(",")), (6.2, 2.2)) < 0.1
        page.tap("#send button")
        page.locator("#events li", has_text="robot_0: arrived at 6.").wait_for(timeout=90_000)
    assert math.dist(ros.true_place("robot_0"), (6.2, 2.2)) < 1.5


def test_of_two_servers_one_must_be_named(ros):
    for name in ("east", "west"):
        ros.nodes.start("complex_server", {"database": ros.database.with_stem(name)}, name)
    for name in ("east", "west"):
        ros.more(ros.listen(Status, f"/{name}/status"), 3)
    answer = subprocess.run([*LC_FLEET, "stop"], capture_output=True, text=True, check=False)
    assert (answer.returncode, "there are servers in /east and /west" in answer.stderr) == (2, True)


def status_of(url, body=None, **headers):
    request = urllib.request.Request(url, body and json.dumps(body).encode(), headers)
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
            return response.status
    except urllib.error.HTTPError as error:
        return error.code


@pytest.fixture
def url(ros, ring_site):
    ring_site.name_spot(HOSTILE, 10, 1.8)
    name_landmark(ring_site.site, ring_site.beacon_near(1, 10).id, "lab")
    ros.workplace(ring_site, 2, speed=20.0, surveyed=True)
    with served_page() as address:
        yield address


@contextmanager
def served_page():
    with subprocess.Popen([*LC_FLEET, "page", "--port", "0", "--json"], stdout=subprocess.PIPE) as process:
        try:
            yield json.loads(process.stdout.readline())["url"]
        finally:
            process.send_signal(signal.SIGINT)
    assert process.returncode == 130


def test_the_live_page_on_a_phone(browser, url, ros):
    root, token = url.split("#token=")
    assert root.startswith("http://127.0.0.1:")
    operator, stop = {"Authorization": f"Bearer {token}"}, {"held": True}
    assert status_of(root + "hold", stop) == status_of(root + "hold", stop, Authorization="Bearer x") == 401
    assert status_of(root + "hold", stop, Origin="http://example.invalid", **operator) == 403
    assert status_of(root + "state", Host="example.invalid") == 403
    assert status_of(root + "hold", {"held": "no"}, **operator) == 400
    assert not ros.more(ros.statuses, 2)[-1].held

    page, trouble = (
        browser.new_page(viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True),
        [],
    )
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda request: request.url.startswith(root) or trouble.append(request.url))
    page.goto(url)
    ros.until(lambda: page.evaluate("Boolean(data) && spots().length && drawn.size === 2"))
    x, y = page.evaluate("toScreen(spots()[0].slice(1))")
    page.select_option("#robot", "robot_1")
    before = page.evaluate("drawn.get('robot_1')")
    page.locator("#map").tap(position={"x": x, "y": y})
    page.locator("#events li", has_text=f"robot_1: arrived at {HOSTILE}").wait_for(timeout=90_000)
    assert math.dist(ros.true_place("robot_1"), (10, 1.8)) < 1
    ros.until(lambda: math.dist(page.evaluate("drawn.get('robot_1')"), (10, 1.8)) < 0.7)
    assert math.dist(before, (10, 1.8)) > 1
    assert f"near {HOSTILE}" in page.locator("#robots li").nth(1).inner_text()

    page.fill("#goal", "lab")
    page.tap("#send button")
    page.locator("#robots li", has_text="goal: lab").wait_for()
    page.tap("#stop")
    page.locator("#robots li", has_text="stopped by the hold on the fleet").first.wait_for()
    assert "stopped until" in page.inner_text("#alarm")
    page.tap("#release")
    page.locator("#alarm").wait_for(state="hidden")
    ros.nodes.running["complex_server"].kill()
    page.locator("#alarm", has_text="does not answer").wait_for()
    assert page.evaluate("[window.hacked, document.documentElement.scrollWidth]") == [None, 390]
    assert trouble == []
    page.close()
