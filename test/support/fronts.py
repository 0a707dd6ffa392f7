"""The page's server, the MQTT bridge and a broker as real processes on loopback, and clients for them."""

import json
import os
import queue
import resource
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import contextmanager, suppress

import pytest

LC_FLEET = [sys.executable, "-m", "lc_cli", "fleet", "--namespace", "/"]


class Site:
    """A served page. `owner` and `member` are its addresses with their tokens."""

    def __init__(self, links):
        self.owner, self.member = links["url"], links["member_url"]
        self.root = self.owner.partition("#")[0]
        self.port = int(self.root.rstrip("/").rpartition(":")[2])

    def ask(self, path, body=None, role="owner", **headers):
        """The status and the answer. With a body, which may be bytes, it is a POST."""
        token = {"Authorization": f"Bearer {getattr(self, role).partition('=')[2]}"} if role else {}
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        request = urllib.request.Request(self.root + path.lstrip("/"), data, token | headers)
        try:
            response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=20)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            text = response.read()
            return response.status, json.loads(text) if "json" in response.headers["Content-Type"] else text


@contextmanager
def _running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(30)
            finally:
                process.kill()


@contextmanager
def served_page(files=None):
    """`files` limits the number that its process may have open."""
    limit = files and (lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (files, files)))
    with _running(
        [*LC_FLEET, "page", "--port", "0", "--json"], stdout=subprocess.PIPE, preexec_fn=limit
    ) as process:
        yield Site(json.loads(process.stdout.readline()))
    assert process.returncode == 130


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def broker(folder, port):
    if not (program := shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")):
        pytest.skip("Mosquitto is missing")
    (settings := folder / "mosquitto.conf").write_text(f"listener {port} 127.0.0.1\nallow_anonymous true\n")
    with _running([program, "-c", settings], stderr=subprocess.DEVNULL):
        for _ in range(300):
            with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.1)
        yield


def bridge(port):
    return _running([*LC_FLEET, "mqtt", f"mqtt://127.0.0.1:{port}", "--topic", "shop"])


class Listener:
    """An MQTT client. `last` has the latest message on each topic."""

    def __init__(self, port):
        from paho.mqtt import client as mqtt

        self.last, self.results = {}, queue.Queue()
        self.client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
        self.client.on_connect = lambda client, *_: client.subscribe("#", 1)
        self.client.on_message = self._take
        self.client.reconnect_delay_set(1, 1)
        self.client.connect("127.0.0.1", port)
        self.client.loop_start()

    def close(self):
        self.client.disconnect()
        self.client.loop_stop()

    def send(self, command, retain=False, **fields):
        self.client.publish(f"shop/command/{command}", json.dumps({"time": time.time()} | fields), 1, retain)

    def answer(self, command, retain=False, **fields):
        self.send(command, retain, **fields)
        return self.results.get(timeout=30)

    def _take(self, _client, _data, message):
        self.last[message.topic] = message.payload.decode()
        if message.topic == "shop/result":
            self.results.put(json.loads(message.payload))
