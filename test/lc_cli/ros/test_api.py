"""The HTTP API against its OpenAPI file, beside real nodes."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

import jsonschema
import yaml
from landmark_complex_msgs.msg import JobStop

import lc_cli
from lc_mapper.map.jobs import USUAL_WAIT
from support.fronts import served_page
from support.ros_plans import planned_fleet

WRONG = {"string": 7, "integer": True, "number": "7", "boolean": 1}  # a value that each type must refuse


class Contract:
    """Calls operations by their ids, and checks each request and answer against the file."""

    def __init__(self, site):
        self.site, self.spec, self.succeeded = site, site.ask("/api/openapi.json", role=None)[1], set()
        self.operations = {
            one["operationId"]: (path, method, one)
            for path, methods in self.spec["paths"].items()
            for method, one in methods.items()
        }

    def __call__(self, name, status=200, /, role="owner", id=1, query="", **body):
        path, method, operation = self.operations[name]
        actual, answer = self.site.ask(path.format(id=id) + query, body if method == "post" else None, role)
        assert actual == status, answer
        declared = (
            operation["responses"]["200"]
            if status == 200
            else self.spec["components"]["responses"]["Refused"]
        )
        self._check(answer, declared)
        if status == 200:
            self.succeeded.add(name)
            if "requestBody" in operation:
                self._check(body, operation["requestBody"])
        return answer

    def _check(self, value, declared):
        schema = declared["content"]["application/json"]["schema"]
        jsonschema.Draft202012Validator(schema | {"components": self.spec["components"]}).validate(value)


def test_a_job_waits_as_long_by_default_over_http_ros_and_the_library():
    spec = yaml.safe_load(Path(lc_cli.__file__).with_name("api").joinpath("openapi.yaml").read_text())
    order = spec["paths"]["/api/jobs"]["post"]["requestBody"]["content"]["application/json"]["schema"]
    assert order["properties"]["pickup_wait"]["default"] == JobStop().wait == USUAL_WAIT


def test_every_operation_does_what_the_file_says(ros):
    planned_fleet(ros, 30.0, {"runtime": 10.0**6})
    with served_page() as site:
        api = Contract(site)
        ros.until(lambda: site.ask("/api/status")[0] == 200)
        assert [api("session", role=one)["role"] for one in (None, "member")] == ["viewer", "member"]
        assert site.member.endswith(api("session")["member_token"])
        api("name_place", name="a/b?", at="2,1.5")
        api("name_place", name="hall", landmark="00:03")
        api("name_place", name="spare", at="7,3")
        api("set_role", spot="spare", home_of="robot_0")
        api("close", place="spare", duration=60)
        places = api("list_places", role=None)
        assert (places["spots"], places["roles"][0]["home_of"]) == (["a/b?", "spare"], "robot_0")
        assert (places["landmarks"][0]["name"], 0 < places["closures"][0]["duration"] <= 60) == ("hall", True)
        api("open", place="spare")
        api("forget_spot", spot="spare")
        api("forget_spot", 404, spot="spare")
        order = {"pickup": "a/b?", "dropoff": "hall", "key": "k", "dropoff_wait": 7.5, "priority": 2.0}
        with ThreadPoolExecutor(30) as crowd:
            jobs = list(crowd.map(lambda _: api("submit_job", role="member", **order)["job"], range(30)))
        assert ({one["id"] for one in jobs}, jobs[0]["dropoff"]["wait"]) == ({1}, 7.5)
        ros.until(lambda: api("get_job")["job"]["state"] == "at_pickup", 120)
        assert api("confirm_job", role="member", stop="pickup")["job"]["aboard"]
        assert api("cancel_job", role="member")["job"]["outcome"]["code"] == "canceled"
        assert ros.until(lambda: api("status")["alerts"])[0]["id"] == "job 1"
        api("confirm_job", stop="dropoff")
        assert [len(api("list_jobs", query=query)["jobs"]) for query in ("", "?ended=5")] == [0, 1]
        api("get_job", 404, id=2)
        api("explore")
        api("pause")
        api("resume")
        api("stop", role="member")
        api("hold", role="member")
        api("explore", 409)
        api("release")
        assert api.succeeded == api.operations.keys()
        ros.nodes.running["complex_server"].kill()
        assert api("submit_job", 503, **order)["code"] == api("status", 503)["code"] == "server_silent"


def test_who_may_do_what_and_bad_requests(ros):
    ros.server()
    ros.more(ros.statuses, 1)
    with served_page() as site:
        api, stop = Contract(site), {"held": True}
        commands = {name: one for name, (_, method, one) in api.operations.items() if method == "post"}
        for name, operation in commands.items():
            api(name, 401, role=None)
            api(name, 400, nonsense=1)
            if operation["x-role"] == "owner":
                api(name, 403, role="member")
            body = operation.get("requestBody", {"content": {"application/json": {"schema": {}}}})
            schema = body["content"]["application/json"]["schema"]
            needed = dict.fromkeys(schema.get("required", ()), "pickup")
            for field, its in schema.get("properties", {}).items():
                assert ("default" in its) != (field in needed)
                assert field in api(name, 400, **needed | {field: WRONG[its["type"]]})["message"]
        open_to_members = {name for name, one in commands.items() if one["x-role"] == "member"}
        assert open_to_members == {"submit_job", "confirm_job", "cancel_job", "hold", "stop"}
        for body in (
            b"[",
            b"[]",
            b"\xff",
            b"[" * 4000,
            b'{"pickup": "\\ud800"}',
            b'{"pickup": "a", "pickup_wait": NaN}',
        ):
            assert site.ask("/api/jobs", body)[0] == 400
        assert site.ask("/api/jobs", {"pickup": None, "note": None})[1]["message"] == "pickup is required"
        assert site.ask("/api/jobs", b" " * 5000)[0] == 413
        assert [site.ask(f"/api/jobs/{one}")[0] for one in ("0", "x", "9" * 30, "1")] == [400, 400, 400, 404]
        assert site.ask("/api/session", role=None, Authorization="Bearer x")[0] == 401
        assert site.ask("/api/hold", {}, Origin="http://example.invalid")[0] == 403

        # The routes from before the API.
        assert (
            site.ask("hold", stop, None)[0]
            == site.ask("hold", stop, None, Authorization="Bearer x")[0]
            == 401
        )
        assert site.ask("hold", stop, Origin="http://example.invalid")[0] == 403
        assert site.ask("state", Host="example.invalid")[0] == 403
        assert site.ask("hold", {"held": "no"})[0] == 400
        assert not ros.more(ros.statuses, 2)[-1].held
        assert site.ask("hold", stop, "member") == (200, {"ok": True, "code": "ok", "message": "held"})
        assert site.ask("hold", {"held": False}, "member")[0] == 403
        assert site.ask("go", {"goal": "a", "robot": ""}, "member")[0] == 403
        assert site.ask("go", {"goal": "a", "robot": ""})[1]["code"] == "empty_map"
        assert ros.until(lambda: site.ask("state")[1]["events"]) == ["the map is empty; explore first"]
        ros.until(lambda: site.ask("state")[1]["status"]["held"])
        assert site.ask("map")[0] == 200


def test_idle_connections_cannot_keep_a_stop_out(ros):
    ros.server()
    ros.more(ros.statuses, 1)
    with served_page(files=256) as site, ExitStack() as idlers:
        ros.until(lambda: site.ask("/api/status")[0] == 200)
        for number in range(600):
            idler = idlers.enter_context(socket.create_connection(("127.0.0.1", site.port), timeout=20))
            idler.sendall(b"POST /hold HTTP/1.1\r\n" * (number % 2))
        assert site.ask("/api/hold", {})[0] == site.ask("/live.js")[0] == 200
