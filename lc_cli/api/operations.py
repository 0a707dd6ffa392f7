"""The API's operations as its OpenAPI file declares them, and checking a request against that."""

import json
import math
from collections.abc import Mapping
from concurrent.futures import Future
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import yaml

from lc_core.errors import InputError

LARGEST_COMMAND = 4096  # bytes in a request; the longest holds a few names and a note
# For each type in a schema: Python's types for it, and what people call it.
_TYPES: dict[str, tuple[tuple[type, ...], str]] = {
    "string": ((str,), "one line of text"),
    "boolean": ((bool,), "true or false"),
    "integer": ((int,), "a whole number"),
    "number": ((int, float), "a number"),
}

Fields = dict[str, Any]


class Fleet(Protocol):
    """The complex server as plain data, for any thread."""

    @property
    def status(self) -> Fields | None:
        """None while the server is silent."""

    def request(self, operation: str, fields: Fields) -> Future[Fields]:
        """The answer always comes within seconds. It has an outcome's `ok`, `code` and `message`."""

    def page_state(self) -> Fields: ...
    def map_json(self) -> str: ...


class Operation(NamedTuple):
    """One thing that can be asked. Its fields come from the path, the query and the body alike."""

    name: str
    method: str
    path: str
    role: str
    fields: Mapping[str, Fields]  # each one's schema; one with no default is required

    def checked(self, given: Fields) -> Fields:
        """Return all its fields, or raise InputError."""
        if unknown := given.keys() - self.fields.keys():
            known = ", ".join(self.fields) or "none"
            raise InputError(f"there is no field {min(unknown)!r:.80}; the fields are: {known}")
        return {name: checked_field(name, given.get(name), its) for name, its in self.fields.items()}


@cache
def specification() -> Fields:
    return dict(yaml.safe_load(Path(__file__).with_name("openapi.yaml").read_text(encoding="utf-8")))


@cache
def operations() -> dict[str, Operation]:
    found = {}
    for path, methods in specification()["paths"].items():
        for method, one in methods.items():
            body = one["requestBody"]["content"]["application/json"]["schema"] if "requestBody" in one else {}
            in_url = {its["name"]: its["schema"] for its in one.get("parameters", ())}
            fields = in_url | body.get("properties", {})
            name = one["operationId"]
            found[name] = Operation(name, method.upper(), path, one.get("x-role", "viewer"), fields)
    return found


def object_in(body: bytes) -> Fields:
    """Read a command's JSON. An empty body is an empty object."""
    if len(body) > LARGEST_COMMAND:
        raise InputError(f"a command has at most {LARGEST_COMMAND} bytes")
    try:
        if isinstance(fields := json.loads(body if body.strip() else b"{}"), dict):
            return fields
    except (ValueError, RecursionError):
        pass
    raise InputError("the command must be a JSON object")


def refusal(code: str, message: str) -> Fields:
    return {"ok": False, "code": code, "message": message}


def checked_field(name: str, value: Any, schema: Fields) -> Any:
    kinds, words = _TYPES[schema["type"]]
    if (value := schema.get("default") if value is None else value) is None:
        raise InputError(f"{name} is required")
    if schema["type"] == "integer" and isinstance(value, float) and value.is_integer():
        value = int(value)
    # ROS cannot carry a zero byte, or half of a surrogate pair.
    if type(value) not in kinds or (isinstance(value, str) and not value.isprintable()):
        raise InputError(f"{name} must be {words}")
    if value not in schema.get("enum", [value]):
        raise InputError(f"{name} must be one of {', '.join(schema['enum'])}")
    least, most = schema.get("minimum", -math.inf), schema.get("maximum", 1e30)
    if int in kinds and not least <= value <= most:
        raise InputError(f"{name} must be from {least:.10g} to {most:.10g}")
    return value
