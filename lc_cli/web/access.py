"""Who may do what. Anyone who can reach the page may look; a command needs a token."""

import base64
import hmac
import ipaddress
import os
import re
import secrets
import socket

from aiohttp import web

from lc_core.errors import InputError

ROLES = ("viewer", "member", "owner")  # each may do all that those before it may
_TOKEN = re.compile(r"[\w-]{16,200}", re.ASCII)  # long enough not to be guessed, and safe in a URL
_MEMBER_BYTES = 18  # of a member's token that is derived from the owner's; as many as a random one has


class Access:
    """`host` is the name or address that the page listens on. The environment may set the tokens."""

    def __init__(self, host: str) -> None:
        machine = socket.gethostname()
        self._names = {name.lower() for name in ("localhost", host, machine, f"{machine}.local")}
        self.owner = _token_in("LC_PAGE_TOKEN") or secrets.token_urlsafe(16)
        derived = hmac.digest(self.owner.encode(), b"member", "sha256")[:_MEMBER_BYTES]
        self.member = _token_in("LC_MEMBER_TOKEN") or base64.urlsafe_b64encode(derived).decode()
        if self.member == self.owner:
            raise InputError("LC_MEMBER_TOKEN must differ from LC_PAGE_TOKEN")

    def role_of(self, request: web.Request) -> str:
        given = request.headers.get("Authorization", "").encode(errors="replace")
        tokens = {"owner": self.owner, "member": self.member}
        return next(
            (role for role, its in tokens.items() if hmac.compare_digest(given, f"Bearer {its}".encode())),
            "viewer",
        )

    def require(self, request: web.Request, role: str) -> None:
        if role == "viewer":
            return
        if request.headers.get("Origin", own := f"{request.scheme}://{request.host}") != own:
            raise web.HTTPForbidden(text="commands from other sites are refused")
        if (given := self.role_of(request)) == "viewer":
            raise web.HTTPUnauthorized(
                text="commands need the token: open the whole address that was printed"
            )
        if ROLES.index(given) < ROLES.index(role):
            raise web.HTTPForbidden(text="only the owner may do that")

    def require_own_host(self, request: web.Request) -> None:
        """Another site can point its own name at this address, and would then count as this page's origin."""
        name = request.host.lower()
        name = name[1:].partition("]")[0] if name.startswith("[") else name.partition(":")[0]
        try:
            ipaddress.ip_address(name)
        except ValueError:
            if name not in self._names:
                raise web.HTTPForbidden(
                    text="open this page by its address, or by the name given to --host"
                ) from None


def _token_in(variable: str) -> str:
    if (token := os.environ.get(variable, "")) and not _TOKEN.fullmatch(token):
        raise InputError(f"{variable} must be 16 to 200 letters, digits, dashes and underscores")
    return token
