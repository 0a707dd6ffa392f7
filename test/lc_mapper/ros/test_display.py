import math

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from geometry_msgs.msg import Point, PointStamped, PoseArray
from nav_msgs.msg import OccupancyGrid
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Header
from visualization_msgs.msg import Marker, MarkerArray

from lc_mapper.map.site_map import Label
from lc_mapper.ros.markers import marker_array
from lc_mapper.views.fleet import Figure, fleet_shapes
from lc_mapper.views.immersion import immerse
from lc_mapper.views.scene import MOST_EDGES, MOST_NAMES, MOST_TRIANGLES, map_shapes
from lc_navigation.protocol import Belief
from lc_placement.beacons import read_beacons
from support.sites import site_of

AS_RVIZ = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
GROUPS = {Marker.LINE_LIST: 2, Marker.TRIANGLE_LIST: 3, Marker.SPHERE_LIST: 1}


def check_as_rviz_does(array):
    assert len({(marker.ns, marker.id) for marker in array.markers}) == len(array.markers)
    for marker in array.markers:
        assert marker.header.frame_id == "map"
        if marker.action == Marker.ADD:
            assert min(marker.scale.x, marker.scale.y, marker.scale.z, marker.color.a) > 0
            assert marker.pose.orientation.w == 1
            assert all(math.isfinite(one.x + one.y + one.z) for one in (*marker.points, marker.pose.position))
            corners = marker.points if marker.type == Marker.TRIANGLE_LIST else []
            for a, b, c in zip(corners[::3], corners[1::3], corners[2::3], strict=True):
                assert (b.x - a.x) * (c.y - a.y) >= (b.y - a.y) * (c.x - a.x)  # lit from above
            assert len(marker.colors) in (0, len(marker.points))
            assert not marker.colors or marker.color.a == 1
            assert marker.text or (marker.points and len(marker.points) % GROUPS[marker.type] == 0)


@pytest.mark.parametrize("owners", [None, [(1,), ()]])
@pytest.mark.parametrize("views", [[], [(1,)], [(1, 2, 3), (3, 4), (1, 4), (9,)]])
def test_markers_are_valid(views, owners):
    site = site_of(*views)
    layout = immerse(site.complex)
    figures = {
        "a": Figure(Belief(0, 0, math.nan, 1), [(1, 0)], [(0, 0), (2, 2)]),
        "b": Figure(Belief(1, 1, 0, 1), [], []),
    }
    shapes = map_shapes(site, layout, owners) + fleet_shapes(figures)
    array, counts = marker_array(shapes, "map", {"names": 2})
    check_as_rviz_does(array)
    assert [marker.id for marker in array.markers if marker.action == Marker.DELETE] == [0, 1]
    assert ("holes_unknown" in counts) == (len(views) > 1)


def test_a_large_map_is_thinned_but_keeps_every_landmark():
    site = site_of(*(range(n, n + 6) for n in range(1, 10_000)))
    site.labels = {one: Label(str(one)) for one in site.complex.landmarks}
    array, counts = marker_array(map_shapes(site, {one: (one, 0.0) for one in site.labels}, None), "map", {})
    check_as_rviz_does(array)
    points = {marker.ns: len(marker.points) for marker in array.markers}
    assert (points["landmarks"], points["edges"]) == (10_004, 2 * MOST_EDGES)
    assert 0 < points["triangles"] <= 3 * MOST_TRIANGLES
    assert 0 < counts["names"] <= MOST_NAMES


def test_a_click_sends_the_robot_and_all_of_it_is_drawn(ros, explored):
    ros.server(like=explored / "map.db", beacons=explored / "beacons.csv", surveyed=True)
    ros.fleet(explored / "beacons.csv", speed=20.0)
    arrays, poses = ros.listen(MarkerArray, "markers", AS_RVIZ), ros.listen(PoseArray, "true_poses")
    floors = ros.listen(OccupancyGrid, "floor", AS_RVIZ)
    clicks = ros.node.create_publisher(PointStamped, "clicked_point", 1)

    def drawn():
        return {marker.ns for array in arrays for marker in array.markers if marker.action == Marker.ADD}

    def distance(beacon):
        return math.dist((poses[-1].poses[0].position.x, poses[-1].poses[0].position.y), (beacon.x, beacon.y))

    ros.until(
        lambda: (
            poses and floors and drawn() >= {"landmarks", "edges", "triangles", "holes_obstacle", "robots"}
        )
    )
    goal = max(read_beacons(explored / "beacons.csv"), key=distance)
    clicks.publish(PointStamped(header=Header(frame_id="map"), point=Point(x=goal.x + 0.1, y=goal.y)))
    ros.until(lambda: distance(goal) < 4)
    assert "routes" in drawn()
    assert (floors[0].info.width, len(floors[0].data)) == (340, 340 * 240)
    for array in arrays:
        check_as_rviz_does(array)
    late = ros.listen(MarkerArray, "markers", AS_RVIZ)
    ros.until(lambda: any(marker.ns == "landmarks" for array in late for marker in array.markers))
