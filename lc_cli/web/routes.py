"""The page's files, and the HTTP API."""

import asyncio
import re
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path

from aiohttp import web

from lc_cli.api.operations import (
    LARGEST_COMMAND,
    Fields,
    Fleet,
    Operation,
    checked_field,
    object_in,
    operations,
    refusal,
    specification,
)
from lc_cli.web.access import Access
from lc_cli.web.connections import Connections
from lc_core.errors import InputError

_PAGE = Path(__file__).parents[1] / "page"  # the folder of the page's files
# All that is served from that folder: for each URL, the file and its media type.
_FILES = {
    "/": ("live.html", "text/html"),
    "/live.css": ("live.css", "text/css"),
    **{
        f"/{name}.js": (f"{name}.js", "text/javascript")
        for name in ("viewport", "canvas", "link", "sheets", "lists", "live")
    },
}
# For every response: no outside content, no framing by other pages, and no caching.
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
# The HTTP status for an outcome's code; any other refusal has 409.
_STATUSES = {
    "ok": 200,
    "invalid_request": 400,
    **dict.fromkeys(("unknown_job", "unknown_landmark", "unknown_robot"), 404),
    **dict.fromkeys(("server_silent", "not_saved", "shut_down"), 503),
}
# The code for each HTTP status of the web server's own refusals; any other is an invalid request.
_CODES = {401: "unauthorized", 403: "forbidden"}
_WHOLE_NUMBER = re.compile(r"-?[0-9]{1,20}")

_Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]


def make_app(fleet: Fleet, access: Access, connections: Connections) -> web.Application:
    @web.middleware
    async def guard(request: web.Request, handler: _Handler) -> web.StreamResponse:
        if access.role_of(request) != "viewer":
            connections.trust(request.transport)
        try:
            access.require_own_host(request)
            response = await handler(request)
        except web.HTTPClientError as error:
            if not request.path.startswith("/api/"):
                raise
            answer = refusal(_CODES.get(error.status, "invalid_request"), error.text or error.reason)
            response = web.json_response(answer, status=error.status)
        response.headers.update(_HEADERS)
        return response

    app, api = web.Application(middlewares=[guard], client_max_size=LARGEST_COMMAND), _Api(fleet, access)
    app.add_routes([web.get(path, _file) for path in _FILES])
    app.add_routes(
        [web.route(one.method, one.path, partial(api.answer, one)) for one in operations().values()]
    )
    app.add_routes([web.get("/api/openapi.json", _specification), web.get("/state", api.state)])
    app.add_routes([web.get("/map", api.map), web.post("/go", api.go), web.post("/hold", api.hold)])
    return app


class _Api:
    def __init__(self, fleet: Fleet, access: Access) -> None:
        self._fleet, self._access = fleet, access

    async def answer(self, operation: Operation, request: web.Request) -> web.Response:
        self._access.require(request, operation.role)
        in_url = {**request.query, **request.match_info}
        numbers = {
            name: int(text) if _WHOLE_NUMBER.fullmatch(text) else text for name, text in in_url.items()
        }
        try:
            fields = operation.checked(object_in(await request.read()) | numbers)
        except InputError as error:
            raise web.HTTPBadRequest(text=str(error)) from None
        if operation.name == "session":
            return web.json_response(self._session(request))
        if operation.name == "status":
            answer = self._fleet.status or refusal("server_silent", "the server does not answer")
        else:
            answer = await asyncio.wrap_future(self._fleet.request(operation.name, fields))
        return web.json_response(answer, status=_STATUSES.get(answer.get("code", "ok"), 409))

    async def state(self, _: web.Request) -> web.Response:
        return web.json_response(self._fleet.page_state())

    async def map(self, _: web.Request) -> web.Response:
        return web.json_response(text=self._fleet.map_json() or "null")

    async def go(self, request: web.Request) -> web.Response:
        """This and `hold` are the routes from before the API. They answer a refusal with 200 too."""
        self._access.require(request, "owner")
        return await self._outcome("go", await _fields(request, goal="string", robot="string"))

    async def hold(self, request: web.Request) -> web.Response:
        self._access.require(request, "member")
        if not (held := (await _fields(request, held="boolean"))["held"]):
            self._access.require(request, "owner")
        return await self._outcome("hold" if held else "release", {})

    async def _outcome(self, operation: str, fields: Fields) -> web.Response:
        return web.json_response(await asyncio.wrap_future(self._fleet.request(operation, fields)))

    def _session(self, request: web.Request) -> Fields:
        if (role := self._access.role_of(request)) == "viewer" and "Authorization" in request.headers:
            raise web.HTTPUnauthorized(text="the token in this address is wrong, or out of date")
        return {"role": role} | ({"member_token": self._access.member} if role == "owner" else {})


async def _file(request: web.Request) -> web.Response:
    name, kind = _FILES[request.path]
    return web.Response(text=(_PAGE / name).read_text(encoding="utf-8"), content_type=kind)


async def _specification(_: web.Request) -> web.Response:
    return web.json_response(specification())


async def _fields(request: web.Request, **types: str) -> Fields:
    """For a route from before the API, which ignores all other fields."""
    try:
        given = object_in(await request.read())
        return {name: checked_field(name, given.get(name), {"type": its}) for name, its in types.items()}
    except InputError as error:
        raise web.HTTPBadRequest(text=str(error)) from None
