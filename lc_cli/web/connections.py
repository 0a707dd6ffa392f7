"""A limit on open connections, so that idle ones cannot use up the files that a Stop needs."""

import asyncio
import resource
from collections.abc import Callable
from typing import Any

_MOST = 256  # connections; a browser keeps about six
_SPARE_FILES = 128  # for DDS, the page's own files, and the connections that are being accepted
_FEWEST = 8  # connections that are allowed however low the limit on files is


class Connections:
    """A newcomer always gets in. The connection that has been silent for longest makes room for it.

    Those that have shown a token go last.
    """

    def __init__(self) -> None:
        files = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
        self._most = (
            _MOST if files == resource.RLIM_INFINITY else max(min(_MOST, files - _SPARE_FILES), _FEWEST)
        )
        self._trusted: dict[Any, bool] = {}  # by transport, the one heard from last at the end

    def guarded(self, make_protocol: Callable[[], asyncio.Protocol]) -> Callable[[], asyncio.Protocol]:
        return lambda: _Counted(self, make_protocol())

    def trust(self, transport: object) -> None:
        if transport in self._trusted:
            self._trusted[transport] = True

    def opened(self, transport: Any) -> None:
        if len(self._trusted) >= self._most:
            silent = min(self._trusted, key=self._trusted.__getitem__)
            self.closed(silent)
            silent.abort()
        self._trusted[transport] = False

    def heard(self, transport: object) -> None:
        if transport in self._trusted:
            self._trusted[transport] = self._trusted.pop(transport)

    def closed(self, transport: object) -> None:
        self._trusted.pop(transport, None)


class _Counted(asyncio.Protocol):
    """Passes everything on to the web server's own protocol."""

    def __init__(self, connections: Connections, inner: asyncio.Protocol) -> None:
        self._connections, self._inner = connections, inner

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = transport
        self._connections.opened(transport)
        self._inner.connection_made(transport)

    def connection_lost(self, error: Exception | None) -> None:
        self._connections.closed(self._transport)
        self._inner.connection_lost(error)

    def data_received(self, data: bytes) -> None:
        self._connections.heard(self._transport)
        self._inner.data_received(data)

    def eof_received(self) -> bool | None:
        return self._inner.eof_received()

    def pause_writing(self) -> None:
        self._inner.pause_writing()

    def resume_writing(self) -> None:
        self._inner.resume_writing()
