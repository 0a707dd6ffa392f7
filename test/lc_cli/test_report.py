import re

import numpy as np
import pytest

from lc_core.points import Point
from lc_mapper.map.editing import name_point
from lc_mapper.map.file.store import write_map
from lc_mapper.map.site_map import Label
from lc_navigation.places.frames import map_frame
from lc_sim.settings import LOOP_FLOOR
from support.plans import planned_site
from support.sites import site_of

HOSTILE = '</script><img src=x onerror="window.hacked=1"> $data <!--'


@pytest.fixture
def report(lc, browser, tmp_path):
    """Open a report offline. No script may fail, and nothing else may be loaded."""
    page, trouble = browser.new_context(offline=True).new_page(), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda request: request.url.endswith("report.html") or trouble.append(request.url))

    def open_(*arguments):
        lc("report", *arguments, "-o", tmp_path / "report.html")
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_
    page.close()
    assert trouble == []


def picture(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.locator("#map").screenshot()


def click(page, number):
    x, y = page.evaluate(f"toScreen(state.places[{number}])")
    page.locator("#map").click(position={"x": x, "y": y})


def test_two_clicks_give_the_planners_route(report, lc, explored):
    page = report(explored / "map.db")
    ids = page.evaluate("data.landmarks.map(one => one.id)")
    click(page, 0)
    click(page, len(ids) - 1)
    assert (
        page.locator("#route li").all_inner_texts()
        == lc("route", explored / "map.db", ids[0], ids[-1])["path"]
    )
    assert [text.split(":")[0] for text in page.locator("#holes li").all_inner_texts()] == ["obstacle"] * 2


def test_pan_zoom_and_fit(report, explored):
    page = report(explored / "map.db")
    fitted, scale = picture(page), page.evaluate("state.view.scale")
    page.mouse.move(800, 300)
    page.mouse.down()
    page.mouse.move(900, 350)
    page.mouse.up()
    assert picture(page) != fitted
    page.mouse.wheel(0, -400)
    picture(page)
    assert page.evaluate("state.view.scale") > 2 * scale
    page.click("#fit")
    assert picture(page) == fitted


def test_names_stay_text_and_can_be_searched(report, tmp_path):
    site = site_of((1, 2), (2, 3), (7,))
    site.labels = {1: Label(HOSTILE), 9: Label("<b>spare</b>")}
    write_map(tmp_path / "m.db", site)
    page = report(tmp_path / "m.db")
    for wanted in ("ONERROR", "00-07"):
        page.fill("#search", wanted)
        page.press("#search", "Enter")
    assert page.inner_text("#route-note") == f"No path from {HOSTILE} to 00:00:00:00:00:07"
    assert "<b>spare</b>: never heard" in page.inner_text("#suspects")
    assert page.evaluate("[window.hacked, document.images.length]") == [None, 0]


def test_spots_are_found_and_a_route_has_its_metres(report, tmp_path):
    site = planned_site()
    name_point(site, "Lathe", Point(1.0, 1.0))
    name_point(site, "stores", Point(8.0, 1.0))
    write_map(tmp_path / "m.db", site)
    page = report(tmp_path / "m.db")
    for wanted in ("lath", "STORES"):
        page.fill("#search", wanted)
        page.press("#search", "Enter")
    metres = re.fullmatch(
        r"About (.*) m, in \d+ hops?, from Lathe to stores", page.inner_text("#route-note")
    )[1]
    assert 7 <= float(metres) < 10


def test_the_slider_replays_the_robots(report, explored):
    page = report(
        explored / "map.db",
        "--map",
        LOOP_FLOOR,
        "--beacons",
        explored / "beacons.csv",
        "--trace",
        explored / "trace.csv",
    )
    start = picture(page)
    page.locator("#time").fill("200")
    assert (page.inner_text("#tick"), picture(page) != start) == ("tick 200", True)
    page.uncheck("#on-floor")
    assert page.is_hidden("#time")


def test_an_empty_map(report, tmp_path):
    write_map(tmp_path / "m.db", site_of())
    assert report(tmp_path / "m.db").inner_text("#summary").startswith("0 landmarks")


def test_the_demo_without_ros(lc, tmp_path):
    assert lc("demo", "--sensor", "ideal", "--map", LOOP_FLOOR, "-o", tmp_path)["metres"] > 8
    assert {"map.db", "trip.png", "report.html"} <= {path.name for path in tmp_path.iterdir()}
    assert "exists" in lc("demo", "-o", tmp_path, status=2)


def test_places_lie_under_their_landmarks_and_robots_show(report, learnt, tmp_path):
    write_map(tmp_path / "m.db", learnt.site)
    page = report(tmp_path / "m.db")
    page.wait_for_function("() => learntPicture.complete")
    shown = picture(page)
    assert "places on" in page.inner_text("#summary")
    red = """([x, y]) => backdrop.getContext("2d").getImageData(...toScreen([x, y]), 1, 1).data[0]"""
    spots = page.evaluate("state.places")
    atlas = learnt.site.places.atlas
    room = map_frame(atlas).of(atlas.spot_of(learnt.beacon_near(0, 1).id))
    inward = room + 0.2 * (complex(*np.mean(spots, axis=0)) - room)
    corner = np.subtract(page.evaluate("data.learnt.corners[0]"), 0.45).tolist()
    assert page.evaluate(red, [inward.real, inward.imag]) > page.evaluate(red, corner) > 150
    page.evaluate("data.learnt.robots.length = 0; redraw()")
    assert picture(page) != shown
