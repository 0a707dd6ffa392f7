"""Running the live page's web server on a thread of its own."""

import asyncio
import ipaddress
import socket
import threading
from contextlib import ExitStack, suppress

from aiohttp import web

from lc_cli.api.operations import Fleet
from lc_cli.web.access import Access
from lc_cli.web.connections import Connections
from lc_cli.web.routes import make_app
from lc_core.errors import InputError

_ACCEPTED_AT_ONCE = 16  # connections in one turn of the loop; a few turns pass before they are counted
_WAITING = 1024  # connections that the kernel queues meanwhile, so that a crowd does not crowd out a Stop
# An address that is reserved for documentation. Nothing is sent to it; the route there shows our own address.
_ELSEWHERE = "192.0.2.1", 9


class LivePage(ExitStack):
    """Serves from its making until it is closed. The addresses include the tokens."""

    def __init__(self, fleet: Fleet, host: str, port: int) -> None:
        super().__init__()
        access, connections = Access(host), Connections()
        with ExitStack() as stack:
            listener = stack.enter_context(_listen(host, port))
            _serve(stack, make_app(fleet, access, connections), connections, listener)
            self.push(stack.pop_all())
        # Browsers send nothing after the #, so a token reaches no log.
        root = f"http://{_shown_host(host)}:{listener.getsockname()[1]}/#token="
        self.url, self.member_url = root + access.owner, root + access.member
        local = ipaddress.ip_address(listener.getsockname()[0]).is_loopback
        hint = "\nOnly this computer can open these. For phones, add --host 0.0.0.0." if local else ""
        self.invitation = f"Open {self.url}\nMembers, who cannot edit the map, open {self.member_url}{hint}"


def _serve(stack: ExitStack, app: web.Application, connections: Connections, listener: socket.socket) -> None:
    loop, runner = asyncio.new_event_loop(), web.AppRunner(app, access_log=None)
    stack.callback(loop.close)
    (thread := threading.Thread(target=loop.run_forever, daemon=True)).start()
    stack.callback(thread.join)
    stack.callback(loop.call_soon_threadsafe, loop.stop)

    async def start() -> asyncio.AbstractServer:
        await runner.setup()
        assert runner.server  # since it is set up
        server = await loop.create_server(
            connections.guarded(runner.server), sock=listener, backlog=_ACCEPTED_AT_ONCE
        )
        listener.listen(_WAITING)
        return server

    async def end() -> None:
        server.close()
        await runner.cleanup()

    server = asyncio.run_coroutine_threadsafe(start(), loop).result()
    stack.callback(lambda: asyncio.run_coroutine_threadsafe(end(), loop).result())


def _listen(host: str, port: int) -> socket.socket:
    if not host:  # which would mean every address
        raise InputError("--host must not be empty")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError, TypeError) as error:
        raise InputError(
            f"cannot listen on {host}, port {port}: {getattr(error, 'strerror', None) or error}"
        ) from None


def _shown_host(host: str) -> str:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host
    return _own_address() if address.is_unspecified else f"[{host}]" if address.version == 6 else host


def _own_address() -> str:
    """A phone can seldom look up a computer's name."""
    with suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.connect(_ELSEWHERE)
        return str(probe.getsockname()[0])
    return socket.gethostname()
