"""Kills of a real server while jobs come in over HTTP and MQTT, and simulated robots work on them.

It needs ROS 2 and Mosquitto. The argument is the number of kills. Each client repeats a request with its key
until it is accepted, as the manual says. The baseline is a client that sends a new key with each repeat.
"""

import queue
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from random import Random

from common import show
from lc_core.points import Point
from lc_mapper.map.editing import name_point
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import write_map

sys.path.append(str(Path(__file__).parents[1] / "test"))
from support.fronts import Listener, bridge, broker, free_port, served_page
from support.plans import papers, planned_site
from support.ros import ros_session

KILLS = int(sys.argv[1]) if sys.argv[1:] else 200
LIFE = 0.05, 1.5  # seconds for which a server lives after its first answer
AIMED = 0.05  # seconds after a request within which every other kill comes, while the job is being saved
PAUSE = 0.8  # seconds between a client's jobs
PLACES = {"a": (1.5, 1.5), "b": (3, 1.5), "c": (2.5, 3.2)}
BRIEF = {
    f"{end}_{name}": value
    for end in ("pickup", "dropoff")
    for name, value in (("wait", 0), ("unconfirmed", "continue"))
}
SENDING = threading.Event()


class Client(threading.Thread):
    """`send` returns the job, or None if there was no answer or the server could not take it."""

    def __init__(self, name, send, answered, keeps_key=True):
        super().__init__(name=name, daemon=True)
        self._send, self._answered, self._keeps_key = send, answered, keeps_key
        self.accepted, self.repeats, self.stopping = {}, 0, False

    def run(self):
        random = Random(self.name)
        for number in count():
            if self.stopping:
                return
            pickup, dropoff = random.sample(list(PLACES), 2)
            order = {"pickup": pickup, "dropoff": dropoff, "note": (note := f"{self.name} {number}"), **BRIEF}
            SENDING.set()
            while not (
                job := self._send(order | {"key": note if self._keeps_key else f"{note} {self.repeats}"})
            ):
                self.repeats += 1
                time.sleep(0.1)
            self.accepted[note] = job["id"]
            self._answered.set()
            time.sleep(random.uniform(0, 2 * PAUSE))


def over_mqtt(mqtt, order):
    mqtt.send("deliver", **order)
    with suppress(queue.Empty):
        while (answer := mqtt.results.get(timeout=6))["key"] != order["key"]:
            pass
        return answer.get("job")
    return None


def main(folder):
    site, port, random, answered = planned_site(), free_port(), Random(0), threading.Event()
    for name, point in PLACES.items():
        name_point(site, name, Point(*point))
    floor, beacons = papers(folder)
    with ros_session(folder) as ros, broker(folder, port), closing(Listener(port)) as mqtt:
        write_map(ros.database, site)
        server = ros.server()
        ros.fleet(beacons, 2, 10.0, {"map": floor, "sensor": "measured", "body": "vacuum"}, backoff=0.03)
        with served_page() as page, bridge(port):
            clients = [
                Client("http", lambda order: page.ask("/api/jobs", order)[1].get("job"), answered),
                Client("mqtt", lambda order: over_mqtt(mqtt, order), answered),
                Client("baseline", lambda order: page.ask("/api/jobs", order)[1].get("job"), answered, False),
            ]
            for client in clients:
                client.start()
            for kill in range(KILLS):
                assert answered.wait(60), (
                    f"no job after {kill} kills: {page.ask('/api/status')}; {ros.nodes.ended()[-1:]}"
                )
                time.sleep(random.uniform(*LIFE))
                if kill % 2:
                    SENDING.clear()
                    SENDING.wait(10)
                    time.sleep(random.uniform(0, AIMED))
                server.kill()
                server.wait()
                server = ros.server()
                time.sleep(0.3)
                answered.clear()
            for client in clients:
                client.stopping = True
            for client in clients:
                client.join()
        server.kill()
        server.wait()
    jobs = read_map(ros.database).jobs.all
    copies = Counter(job.note for job in jobs.values())
    for client in clients:
        show(
            client.name,
            accepted=len(client.accepted),
            repeated_requests=client.repeats,
            lost=sum(id_ not in jobs or jobs[id_].note != note for note, id_ in client.accepted.items()),
            doubled=sum(copies[note] > 1 for note in client.accepted),
        )
    steps = [
        Counter(one.message for one in job.history if one.message.startswith("went on"))
        for job in jobs.values()
    ]
    show(
        "all",
        kills=KILLS,
        states=Counter(job.state.value for job in jobs.values()),
        steps_done_twice=sum(times > 1 for one in steps for times in one.values()),
    )


with tempfile.TemporaryDirectory() as scratch:
    main(Path(scratch))
