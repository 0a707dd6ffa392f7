"""The MQTT bridge between a real server and a real broker."""

import json
import time
from contextlib import closing

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from landmark_complex_msgs.srv import ForgetSpot

from lc_cli.mqtt.discovery import slug
from lc_navigation.ros.client import Commander
from support.fronts import Listener, bridge, broker, free_port
from support.ros_plans import planned_fleet

ODD = 'K\u00fcche/#+ {{ 1 / 0 }} "x"'


def test_home_assistant_is_told_all_and_only_fresh_commands_count(ros, tmp_path):
    planned_fleet(ros, 30.0, {"runtime": 10.0**6, "charge": 0.8})
    with Commander() as fleet:
        assert fleet.name_point(ODD, (2, 1.5)).ok
        assert fleet.name_point("spare", (7, 3)).ok
    port, call = free_port(), f"homeassistant/button/shop/call_{slug(ODD)}/config"
    with broker(tmp_path, port), closing(Listener(port)) as mqtt:
        mqtt.send("deliver", retain=True, pickup="spare", key="kept")
        mqtt.client.publish(
            stale := "homeassistant/button/shop/call_gone/config", "{}", 1, True
        ).wait_for_publish()
        with bridge(port):
            assert mqtt.results.get(timeout=60)["message"] == "a retained message is never obeyed"
            ros.until(lambda: mqtt.last.get("shop/availability") == "online" and call in mqtt.last)
            ros.until(lambda: mqtt.last[stale] == "")
            battery = json.loads(mqtt.last["homeassistant/sensor/shop/robot_0_battery/config"])
            assert json.loads(mqtt.last[battery["state_topic"]])["battery"] == 80
            assert json.loads(json.loads(mqtt.last[call])["payload_press"]) == ODD

            refused = [
                mqtt.answer("deliver", retain=True, pickup="spare", key="kept now"),
                mqtt.answer("deliver", pickup="spare", key="old", time=time.time() - 60),
                mqtt.answer("deliver", pickup="spare", key="undated", time=None),
                mqtt.answer("deliver", pickup="spare"),
                mqtt.answer("release"),
            ]
            causes = "retained", "is older", "needs the time", "needs a key", "the commands are"
            assert [cause in one["message"] for cause, one in zip(causes, refused, strict=True)] == [True] * 5
            assert ros.more(ros.statuses, 2)[-1].jobs == 0
            order = {"pickup": ODD, "dropoff": "spare", "key": "k", "time": time.time()}
            assert [mqtt.answer("deliver", **order)["job"]["id"] for _ in range(2)] == [1, 1]
            assert mqtt.answer("deliver", **order | {"time": time.time()})["job"]["id"] == 1
            ros.until(lambda: json.loads(mqtt.last["shop/robot/robot_0"])["activity"] == "waiting", 120)
            assert mqtt.answer("confirm", id=1, stop="pickup", key="mine")["key"] == "mine"
            assert mqtt.answer("cancel", id=1)["job"]["aboard"]
            ros.until(
                lambda: [one["id"] for one in json.loads(mqtt.last["shop/status"])["alerts"]] == ["job 1"]
            )
            assert mqtt.answer("hold", time=0)["ok"]
            ros.call(ForgetSpot, "forget_spot", name="spare")
            ros.until(lambda: mqtt.last["homeassistant/button/shop/call_spare/config"] == "")
            ros.nodes.running["complex_server"].kill()
            ros.until(lambda: mqtt.last["shop/availability"] == "offline")


def test_the_bridge_waits_for_its_broker_and_announces_anew_to_one_that_has_forgotten(ros, tmp_path):
    ros.server()
    with bridge(port := free_port()) as process:
        for last in False, True:
            with broker(tmp_path, port), closing(Listener(port)) as mqtt:
                ros.until(lambda mqtt=mqtt: mqtt.last.get("shop/availability") == "online")
                assert "homeassistant/button/shop/hold/config" in mqtt.last
                if last:
                    process.kill()
                    ros.until(lambda mqtt=mqtt: mqtt.last["shop/availability"] == "offline")
