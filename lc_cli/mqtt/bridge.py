"""A fleet on an MQTT broker. docs/api.md lists the topics."""

import json
import logging
import os
import re
import secrets
import time
from collections import deque
from concurrent.futures import Future
from contextlib import ExitStack
from typing import Any
from urllib.parse import urlsplit

from lc_cli.api.operations import Fields, Fleet
from lc_cli.mqtt.commands import Commands, key_in
from lc_cli.mqtt.discovery import announcements, slug
from lc_core.errors import InputError

try:
    from paho.mqtt import client as mqtt
    from paho.mqtt.subscribeoptions import SubscribeOptions
except ImportError as error:
    raise InputError("MQTT needs paho-mqtt: apt install python3-paho-mqtt") from error

_PERIOD = 0.5  # seconds between looks at the server's status, which comes as often
_PLACES_PERIOD = 5.0  # seconds between looks at the names, which seldom change
_KEEPALIVE = 20  # seconds; the broker says that the fleet is gone after half as much again
_LONGEST_RETRY = 10  # seconds between two tries at a broker that is away
_MOST_QUEUED = 5000  # messages that wait for the broker, which bounds the memory while it is slow
_PORTS = {"mqtt": 1883, "mqtts": 8883}  # the usual port for each scheme
_ROOT = re.compile(r"[\w-]+(/[\w-]+)*", re.ASCII)

_log = logging.getLogger(__name__)


class Bridge(ExitStack):
    """Call `work` again and again. It connects in the background, and again whenever it must."""

    def __init__(self, fleet: Fleet, broker: str, root: str, discovery: str) -> None:
        super().__init__()
        for flag, topic in ("--topic", root), ("--discovery", discovery or root):
            if not _ROOT.fullmatch(topic):
                raise InputError(f"{flag} must be letters, digits, dashes and slashes, not {topic!r:.80}")
        self._fleet, self._root, self._discovery = fleet, root, discovery
        self._commands = Commands(fleet, time.time())
        self._published: dict[str, str] = {}  # what the broker retains of ours, by topic
        self._found = deque[str]()  # topics that an earlier bridge has left there
        self._connections, self._announced_on, self._began = 0, 0, time.monotonic()
        self._destinations: list[str] | None = None
        self._listed_at = -_PLACES_PERIOD
        self._client = client = _client_for(broker)
        client.on_connect, client.on_message = self._on_connect, self._on_message
        client.will_set(f"{root}/availability", "offline", 1, retain=True)
        client.loop_start()
        self.callback(client.loop_stop)
        self.callback(client.disconnect)
        self.callback(self._publish, f"{root}/availability", "offline")

    def work(self) -> None:
        time.sleep(_PERIOD)
        if not self._client.is_connected():
            if time.monotonic() - self._began > _LONGEST_RETRY:
                _log.warning("the broker does not answer; trying on")
            return
        if self._announced_on != self._connections:  # the broker may have lost what it retained
            self._announced_on, self._published = self._connections, dict.fromkeys(self._published, "")
        if (status := self._fleet.status) and time.monotonic() - self._listed_at > _PLACES_PERIOD:
            self._list_destinations()
        if status and self._destinations is not None:
            self._retain(self._messages(status, self._destinations))
        self._publish(f"{self._root}/availability", "online" if status else "offline")

    def _list_destinations(self) -> None:
        if (places := self._fleet.request("list_places", {}).result())["ok"]:
            for_robots = {one["spot"] for one in places["roles"]}
            names = [*places["spots"], *(one["name"] for one in places["landmarks"])]
            self._destinations = [one for one in names if one not in for_robots]
            self._listed_at = time.monotonic()

    def _messages(self, status: Fields, destinations: list[str]) -> dict[str, Any]:
        activity = "exploring" if status["exploring"] else "working"
        state = "held" if status["held"] else status["suspended"] or activity
        messages: dict[str, Any] = {
            f"{self._root}/status": {"state": state, "jobs": status["jobs"], "alerts": status["alerts"]},
            f"{self._root}/destinations": destinations,
        }
        for robot in status["fleet"]:
            percent = None if robot["battery"] is None else round(100 * robot["battery"])
            shown = {name: robot[name] for name in ("name", "activity", "near", "goal", "docked", "job")}
            messages[f"{self._root}/robot/{slug(robot['name'])}"] = shown | {"battery": percent}
        if self._discovery:
            messages |= announcements(self._root, self._discovery, status["fleet"], destinations)
        return messages

    def _retain(self, messages: dict[str, Any]) -> None:
        """Publish what has changed. A destination that is gone is taken back, but a robot may only be off."""
        for topic, message in messages.items():
            self._publish(topic, json.dumps(message))
        found = [self._found.popleft() for _ in range(len(self._found))]
        for topic in {*found, *self._published} - messages.keys():
            if "/button/" in topic and topic.startswith(f"{self._discovery}/"):
                self._client.publish(topic, "", 1, retain=True)
                self._published.pop(topic, None)

    def _publish(self, topic: str, payload: str) -> None:
        if self._published.get(topic) == payload:
            return
        if self._client.publish(topic, payload, 1, retain=True).rc == mqtt.MQTT_ERR_SUCCESS:
            self._published[topic] = payload

    def _on_connect(self, client: Any, _data: object, _flags: object, reason: Any, *_: object) -> None:
        if reason.value:
            _log.error("the broker refuses the connection: %s", reason)
            return
        _log.info("connected to the broker; the fleet is at %s/", self._root)
        # Without this option, a retained message that is published now would arrive with its mark removed.
        client.subscribe(f"{self._root}/command/+", options=SubscribeOptions(qos=1, retainAsPublished=True))
        if self._discovery:
            own_buttons = f"{self._discovery}/button/{slug(self._root)}/+/config"
            client.subscribe(own_buttons, options=SubscribeOptions(noLocal=True))
        self._connections += 1

    def _on_message(self, _client: object, _data: object, message: Any) -> None:
        if not message.topic.startswith(f"{self._root}/command/"):
            if message.payload:
                self._found.append(message.topic)
            return
        command, key = message.topic.rpartition("/")[2], key_in(message.payload)

        def reply(answer: Future[Fields]) -> None:
            result = json.dumps({"command": command, "key": key} | answer.result())
            self._client.publish(f"{self._root}/result", result, 1)

        self._commands.take(command, message.payload, message.retain, time.time()).add_done_callback(reply)


def _client_for(broker: str) -> Any:
    """It keeps no session, so the broker saves up no commands while the bridge is away."""
    try:
        url = urlsplit(broker if "://" in broker else f"mqtt://{broker}")
        host, port = url.hostname, url.port or _PORTS[url.scheme]
    except (ValueError, KeyError):
        host = None
    if not host or url.username:
        raise InputError(
            "the broker is mqtt://HOST[:PORT] or mqtts://; LC_MQTT_USER and LC_MQTT_PASSWORD log in"
        )
    options: dict[str, Any] = {"client_id": f"lc-{secrets.token_hex(8)}", "protocol": mqtt.MQTTv5}
    if hasattr(mqtt, "CallbackAPIVersion"):  # since paho 2
        options["callback_api_version"] = mqtt.CallbackAPIVersion.VERSION2
    client = mqtt.Client(**options)
    if user := os.environ.get("LC_MQTT_USER"):
        client.username_pw_set(user, os.environ.get("LC_MQTT_PASSWORD"))
    if url.scheme == "mqtts":
        client.tls_set()
    client.max_queued_messages_set(_MOST_QUEUED)
    client.reconnect_delay_set(1, _LONGEST_RETRY)
    client.connect_async(host, port, _KEEPALIVE, clean_start=True)
    return client
