"""The SROS2 policy must allow all that the nodes use, and nothing that they do not."""

from fnmatch import fnmatchcase
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

POLICY = Path(__file__).parents[1] / "config/sros2_policy.xml"
ACTION_USES = {"execute": ("publish", "reply"), "call": ("subscribe", "request")}


def allowed(profile):
    namespace = profile.get("ns").rstrip("/")
    for group in profile:
        for entry in group:
            name = entry.text.replace("~", profile.get("node"))
            name = name if name.startswith("/") else f"{namespace}/{name}"
            for use in group.attrib:
                yield from (
                    ((one, f"{name}/_action/*") for one in ACTION_USES[use])
                    if use in ACTION_USES
                    else [(use, name)]
                )


def used(node, name, namespace):
    getters = {
        "publish": node.get_publisher_names_and_types_by_node,
        "subscribe": node.get_subscriber_names_and_types_by_node,
        "reply": node.get_service_names_and_types_by_node,
        "request": node.get_client_names_and_types_by_node,
    }
    return {(use, topic) for use, getter in getters.items() for topic, _ in getter(name, namespace)}


def lacks_nav2(name):
    nav2s = "/robot/navigate_to_pose/", "/robot/follow_waypoints/", "/robot/amcl/", "/robot/bt_navigator/"
    return name.startswith(nav2s) and not find_spec("nav2_msgs")


def test_the_policy_is_exactly_what_the_nodes_need(ros, tmp_path):
    (tmp_path / "log.csv").write_text("time,id,rssi\n0,c00000000001,-60\n900,c00000000001,-60\n")
    ros.server()
    ros.nodes.start(
        "detector", {"source": "log", "log": tmp_path / "log.csv", "record": tmp_path / "new.csv"}, "robot"
    )
    ros.nodes.start("controller", {}, "robot")
    ros.nodes.start("watchdog", {}, "robot")
    ros.bumper("robot")
    ros.until(lambda: ros.statuses and ros.statuses[-1].robots)
    ros.until(lambda: ros.node.count_publishers("/robot/cmd_vel") == 2)
    ros.more(ros.statuses, 2)
    for name in ("complex_server", "detector", "controller", "watchdog"):
        profile = ElementTree.parse(POLICY).find(f".//profile[@node='{name}']")
        rules, real = set(allowed(profile)), used(ros.node, name, profile.get("ns"))
        matches = {
            (rule, use)
            for rule in rules
            for use in real
            if rule[0] == use[0] and fnmatchcase(use[1], rule[1])
        }
        assert (name, real - {use for _, use in matches}) == (name, set())
        unused = rules - {rule for rule, _ in matches}
        unused.discard(("publish", "/robot/tf"))  # it begins with the first pose, which needs places
        assert (name, {rule for rule in unused if not lacks_nav2(rule[1])}) == (name, set())
