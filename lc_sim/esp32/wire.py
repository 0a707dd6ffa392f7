"""The device's end of one encrypted connection, as ESPHome's API frames it."""

import asyncio
import base64
from collections import deque
from collections.abc import Callable
from typing import Any

from aioesphomeapi.core import MESSAGE_TYPE_TO_PROTO
from cryptography.exceptions import InvalidTag
from noise.connection import NoiseConnection

from lc_sim.esp32.network import Air

_PROTOCOL, _PROLOGUE = b"Noise_NNpsk0_25519_ChaChaPoly_SHA256", b"NoiseAPIInit\0\0"
_HEADER = 3  # bytes before each frame: a 1, and the length
_TYPES: dict[int, Any] = dict(MESSAGE_TYPE_TO_PROTO)
_NUMBERS = {kind: number for number, kind in _TYPES.items()}


class _Lane:
    """One direction. It hands each piece on when the air lets it, and None for the end."""

    def __init__(self, air: Air, deliver: Callable[[bytes | None], None]) -> None:
        self._air, self._deliver = air, deliver
        self._pieces, self._last = deque[bytes | None](), 0.0

    def put(self, piece: bytes | None) -> None:
        loop = asyncio.get_running_loop()
        self._last = self._air.arrival(loop.time(), self._last)
        self._pieces.append(piece)
        loop.call_at(self._last, lambda: self._deliver(self._pieces.popleft()))


class Wire(asyncio.Protocol):
    """It gives each of the client's messages to `serve`."""

    def __init__(self, name: str, key: str, air: Air, serve: "Callable[[Wire, Any], None]") -> None:
        self._name, self._serve = name, serve
        self._noise = NoiseConnection.from_name(_PROTOCOL)
        self._noise.set_as_responder()
        self._noise.set_psks(base64.b64decode(key))
        self._noise.set_prologue(_PROLOGUE)
        self._noise.start_handshake()
        self._inward, self._outward = _Lane(air, self._read), _Lane(air, self._write)
        self._unread, self._greeted, self.open = b"", False, True

    def connection_made(self, transport: Any) -> None:
        self._transport = transport

    def data_received(self, data: bytes) -> None:
        self._inward.put(data)

    def connection_lost(self, _: Exception | None) -> None:
        self._inward.put(None)

    def send(self, message: Any) -> None:
        body = message.SerializeToString()
        head = _NUMBERS[type(message)].to_bytes(2, "big") + len(body).to_bytes(2, "big")
        self._send_frame(self._noise.encrypt(head + body))

    def hang_up(self) -> None:
        self.open = False
        self._outward.put(None)

    def _read(self, data: bytes | None) -> None:
        self.open &= data is not None
        self._unread += data or b""
        while self.open:
            end = _HEADER + int.from_bytes(self._unread[1:_HEADER], "big")
            if len(self._unread) < end:
                return
            encrypted = self._unread[0] == 1
            frame = self._unread[_HEADER:end]
            self._unread = self._unread[end:]
            if not encrypted:
                self.hang_up()
            elif not self._greeted:
                self._greeted = True
                self._send_frame(b"\1" + self._name.encode() + b"\0")
            elif not self._noise.handshake_finished:
                self._shake_hands(frame)
            else:
                plain = self._noise.decrypt(frame)
                self._serve(self, _TYPES[int.from_bytes(plain[:2], "big")].FromString(plain[4:]))

    def _shake_hands(self, frame: bytes) -> None:
        try:
            self._noise.read_message(frame[1:])
            self._send_frame(b"\0" + self._noise.write_message())
        except InvalidTag:
            self._send_frame(b"\1Handshake MAC failure")
            self.hang_up()

    def _send_frame(self, frame: bytes) -> None:
        self._outward.put(b"\1" + len(frame).to_bytes(2, "big") + frame)

    def _write(self, data: bytes | None) -> None:
        if data is None:
            self._transport.close()
        elif not self._transport.is_closing():
            self._transport.write(data)
