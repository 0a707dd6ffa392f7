"""The live page in a real browser, beside real nodes."""

import math
from itertools import combinations

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from lc_mapper.map.editing import name_landmark
from support.fronts import served_page
from support.ros_plans import planned_fleet

HOSTILE = '<img src=x onerror="window.hacked=1">'
PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}
DESKTOP = {"viewport": {"width": 1280, "height": 720}}


@pytest.fixture
def open_page(browser):
    """No script may fail, nothing may come from elsewhere, and the page must fit its screen."""
    pages, trouble = [], []

    def open_(url, size):
        pages.append(page := browser.new_page(**size))
        page.set_default_timeout(90_000)
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("request", lambda one: one.url.startswith(url.partition("#")[0]) or trouble.append(one.url))
        page.goto(url)
        page.locator("#loading").wait_for(state="hidden")
        return page

    yield open_
    for page in pages:
        sizes = page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]")
        assert (sizes, page.evaluate("window.hacked")) == (list(page.viewport_size.values()), None)
        page.close()
    assert trouble == []


def pixel(page, place):
    page.wait_for_timeout(200)  # for the view to follow a notice that has come or gone
    return dict(zip("xy", page.evaluate(f"toScreen({place})"), strict=True))


def press(page, text):
    page.locator("#sheet-actions button", has_text=text).click()


def in_view(page, selector):
    box = page.locator(selector).bounding_box()
    return box["y"] >= 0 and box["y"] + box["height"] <= page.viewport_size["height"]


def test_a_member_delivers_from_a_phone_and_the_owner_edits_from_a_desk(ros, open_page):
    planned_fleet(ros, 25.0, {"runtime": 10.0**6, "charge": 0.8})
    with served_page() as site:
        desk, phone = open_page(site.owner, DESKTOP), open_page(site.member, PHONE)
        robot = ros.true_place("robot_0")
        pickup, dropoff, closed = [
            one for one in ((1, 1), (3, 4.2), (8, 4.4), (6, 1)) if math.dist(one, robot) > 1.5
        ][:3]
        for name, place in (HOSTILE, pickup), ("bench", dropoff):
            desk.locator("#map").click(position=pixel(desk, list(place)))
            press(desk, "Name it")
            desk.get_by_label("Name", exact=True).fill(name)
            press(desk, "Save")
            desk.locator("#toast", has_text=f"Named the spot {name}").wait_for()
        desk.locator("#map").click(position=pixel(desk, list(closed)))
        press(desk, "Close it")
        press(desk, "Close it")
        ros.until(lambda: desk.evaluate("fleet.marks.closed.length"))
        desk.locator("#map").click(position=pixel(desk, [closed[0] - 0.3, closed[1]]))
        press(desk, "Open it")
        desk.locator("#toast", has_text="Opened").wait_for()
        assert "Battery 80%" in desk.inner_text("#robots")
        assert "02:00" not in desk.inner_text("aside")

        ros.until(lambda: phone.evaluate("spots().length === 2"))
        for place, action in (pickup, "Deliver from here"), (dropoff, "Deliver to here"):
            phone.locator("#map").tap(position=pixel(phone, list(place)))
            assert phone.locator("#sheet-actions button").count() == 4  # none of them edits
            press(phone, action)
        assert (phone.inner_text("#sheet-title"), ros.more(ros.statuses, 2)[-1].jobs) == (
            f"Deliver from {HOSTILE} to bench?",
            0,
        )
        phone.locator("#sheet button.main").dblclick()
        phone.locator("#toast", has_text="to be loaded").wait_for()
        assert (in_view(phone, "#toast"), in_view(phone, "#jobs button.main")) == (True, True)
        phone.tap("#jobs button.main")
        press(phone, "Yes, send it")
        phone.locator("#jobs button", has_text="Unloaded").tap()
        assert math.dist(here := ros.true_place("robot_0"), dropoff) < math.dist(here, pickup)
        press(phone, "Yes, it is unloaded")
        phone.locator("#ended li", has_text="Delivered to bench").wait_for()
        assert phone.inner_text("#jobs") == "No job is waiting."

        phone.fill("#from", "00:07")
        phone.tap("#send button")
        press(phone, "Call a robot")
        phone.locator("#jobs li", has_text="2. Call to").wait_for()
        phone.tap("#stop")
        phone.locator("#alerts", has_text="held until the owner").wait_for()
        assert phone.locator("#alerts button:visible, #tools button:visible").count() == 0
        phone.locator("#jobs button", has_text="Cancel").tap()
        press(phone, "Cancel the job")
        phone.locator("#ended li", has_text="Cancelled").wait_for()
        for verb in ("Release", "Resume"):
            desk.locator("#alerts button", has_text=verb).click()
            press(desk, verb)
        desk.locator("#tools button", has_text="Explore").click()
        press(desk, "Explore")
        phone.locator("#summary", has_text="exploring").wait_for()


def test_nothing_moves_unconfirmed_and_each_fault_shows(ros, ring_site, open_page):
    for number in range(4):
        ring_site.name_spot(f"a crowded spot {number}", 10 + 0.1 * number, 1.8)
    name_landmark(ring_site.site, ring_site.beacon_near(1, 10).id, "lab")
    ros.workplace(ring_site, 2, speed=20.0, surveyed=True)
    with served_page() as site:
        page = open_page(f"{site.root}#token=out-of-date", DESKTOP)
        page.locator("#access.wrong", has_text="wrong or out of date").wait_for()
        assert (page.is_disabled("#stop"), page.is_visible("#send")) == (True, False)
        page.evaluate("url => { location.href = url; }", site.owner)
        page.locator("#access").wait_for(state="hidden")
        ros.until(lambda: page.evaluate("spots().length && drawn.size === 2"))

        spot, parked = pixel(page, "spots()[0].slice(1)"), pixel(page, "drawn.get('robot_1')")
        page.locator("#map").click(position=spot, button="right")
        assert not page.is_visible("#sheet")
        for place in spot, parked:
            page.locator("#map").dblclick(position=place)
            assert page.is_visible("#sheet")
            title = page.inner_text("#sheet-title")
            press(page, "Back")
        assert (title, {one.activity for one in ros.more(ros.statuses, 3)[-1].fleet}) == ("robot_1", {"idle"})
        assert site.ask("/api/jobs?ended=9")[1]["jobs"] == []

        without = page.evaluate("labelBoxes.length")
        page.check("#complex")
        ros.until(lambda: page.evaluate("labelBoxes.length") > without + 5)
        for a, b in combinations(page.evaluate("labelBoxes"), 2):
            assert any(a[axis] + a[axis + 2] < b[axis] or b[axis] + b[axis + 2] < a[axis] for axis in (0, 1))

        page.fill("#from", "attic")
        page.click("#send button")
        press(page, "Call a robot")
        page.locator("#sheet-error", has_text="no landmark 'attic'").wait_for()
        press(page, "Back")
        assert site.ask("go", {"goal": "lab", "robot": "robot_1"})[1]["message"] in ("sent", "arrived at lab")
        ros.until(lambda: site.ask("state")[1]["events"] == ["robot_1: arrived at lab"], 120)
        ros.until(lambda: math.dist(page.evaluate("drawn.get('robot_1')"), ros.true_place("robot_1")) < 1)
        ros.nodes.running["complex_server"].kill()
        page.locator("#alarm", has_text="does not answer").wait_for()
        page.click("#stop")
        page.locator("#toast.bad", has_text="NOT stopped").wait_for()
