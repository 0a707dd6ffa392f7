"""Radio and wheels from a user's own Python file, as `--world FILE.py:NAME` names them."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from lc_core.errors import InputError, described
from lc_core.landmarks import parse_sender
from lc_core.plugins import load
from lc_sensing.filter import FilterSettings
from lc_sensing.packets import Packet
from lc_sensing.percept import LEFT, RIGHT, UNKNOWN
from lc_sim.reception import PacketSensor
from lc_sim.world import TICK, Body, World

# The receivers that a user's packet may name; looking up any other fails.
_RECEIVERS = {LEFT: LEFT, RIGHT: RIGHT, UNKNOWN: UNKNOWN}


class OutsideWorld(PacketSensor):
    """Only this class talks to the user's object, so no robot can learn which world it is in."""

    def __init__(
        self, name: str, files: tuple[Path, Path], seed: int, world: World, filtering: FilterSettings
    ) -> None:
        """`files` are the floor and the beacon list, which the user's code reads for itself."""
        super().__init__(filtering)
        self._name, self._world = name, world
        if ":" not in name or not name.rpartition(":")[2].isidentifier():
            raise InputError(f"--world must be FILE.py:NAME or MODULE:NAME, not {name!r}")
        make = load(name)
        with self._blamed("could not be made"):
            self._model = make(*files, seed)
        for method in ("wheels", "packets"):
            if not callable(getattr(self._model, method, None)):
                raise InputError(f"the world {name} has no method {method}")

    def wheels(self, body: Body, speed: float, turn_rate: float) -> tuple[float, float]:
        with self._blamed("must return a speed and a turn rate from wheels"):
            speed, turn_rate = map(float, self._model.wheels(body.name, speed, turn_rate))
            if not math.isfinite(speed + turn_rate):
                raise ValueError(f"it returned {speed}, {turn_rate}")
        return speed, turn_rate

    def packets(self, body: Body, start: float, random: np.random.Generator) -> list[Packet]:
        with self._blamed("must return rows of time, id, rssi and a receiver of 1, -1 or 0 from packets"):
            rows = self._model.packets(body.name, *self._world.pose(body), start, start + TICK)
            return [
                Packet(float(time), parse_sender(address), float(rssi), _RECEIVERS[receiver])
                for time, address, rssi, receiver in rows
            ]

    @contextmanager
    def _blamed(self, complaint: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            raise InputError(f"the world {self._name} {complaint}: {described(error)}") from error
