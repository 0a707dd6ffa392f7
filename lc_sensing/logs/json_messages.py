"""The JSON objects in a text file, each with what an MQTT client has written around it.

`mosquitto_sub` writes a message's payload alone, or after its topic with -v. With -F it may add a time, or
wrap all of that in an object of its own.
"""

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from lc_core.files.text import Stream
from lc_core.tables.omissions import Omissions
from lc_core.tables.sheets import Sheet

NO_READING = "a message that is not a beacon's reading"
_OBJECT = re.compile(rb'\{\s{0,99}"[^"\n]{1,99}"\s{0,9}:')
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, strict=False)  # numbers stay as they are written
# Two slips of firmware that prints its JSON piece by piece.
_LAST_COMMA, _NO_NUMBER = re.compile(r",\s*\}"), re.compile(r": ?-?(?:nan|inf|ovf)\b")
_MOST_LINES = 1000  # of one indented object; it bounds the memory that an unclosed one takes
_PUNCTUATION = " \t\n\ufeff,;|:=[]()>'\""  # around a time or a topic
_CLOCK = r"\d\d?:\d\d?:\d\d?(?:[.,]\d+)?(?: ?[AP]M\b)?(?:Z| UTC\b)?(?: ?[+-]\d\d:?\d\d)?"
_DATE = r"(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[T _]|(?:[A-Z][a-z]{2},? +){1,2}\d\d?,? (?:\d{4} )?)"
_TIME = rf"({_DATE}?{_CLOCK}|\d+(?:\.\d+)?)"
_TIME_FIRST, _TIME_LAST = re.compile(rf"{_TIME}(?![\w/.:-])"), re.compile(rf"(?<=[\s,;|\[]){_TIME}$")
_LONGEST_CONTEXT = 400  # characters around an object that are searched for its time and topic
_PAYLOADS = ("payload", "message", "msg", "data")  # the keys under which a client wraps a message

Fields = dict[str, Any]


class Message(NamedTuple):
    line: int
    time: str  # when a client received it; may be empty
    topic: str  # may be empty
    layers: list[Fields]  # what wraps the payload, from the outside in, and then the payload


def has_json(stream: Stream) -> bool:
    return bool(_OBJECT.search(stream.head.replace(b"\0", b"")))  # UTF-16 has a zero in each character


def messages_in(sheet: Sheet, omitted: Omissions) -> Iterator[Message]:
    for line, text in _unindented(sheet):
        if (start := text.find("{")) < 0:
            if text.strip(_PUNCTUATION):
                omitted.add(NO_READING, line)
            continue
        objects, after = _objects_in(text[start:])
        if after is None:
            objects, after = _objects_in(_LAST_COMMA.sub("}", _NO_NUMBER.sub(":null", text[start:])))
        if after is None:
            omitted.add("not whole JSON", line)
        time, topic = _time_and_topic(text[:start] + (after or ""))
        for fields in objects:
            yield Message(line, time, topic, _unwrapped(fields))


def _objects_in(text: str) -> tuple[list[Fields], str | None]:
    """The objects, and the text after the last one; None for that if the last is broken."""
    objects, start, end = list[Fields](), 0, 0
    while start >= 0:
        try:
            fields, end = _DECODER.raw_decode(text, start)
        except (ValueError, RecursionError):
            return objects, None
        objects.append(fields)
        start = text.find("{", end)
    return objects, text[end:]


def _unindented(sheet: Sheet) -> Iterator[tuple[int, str]]:
    """Each line with its number, but an object that is spread over lines as one."""
    held, first, indent = list[str](), 0, ""
    for number, line in enumerate(sheet.lines(), 1):
        if held and line.startswith((indent + "}", indent + " ", indent + "\t")):
            held.append(line)
            if line.startswith(indent + "}") or len(held) == _MOST_LINES:
                yield first, "".join(held)
                held = []
            continue
        if held:
            yield first, "".join(held)
            held = []
        if line.rstrip().endswith("{"):
            held, first, indent = [line], number, line[: len(line) - len(line.lstrip())]
        else:
            yield number, line
    if held:
        yield first, "".join(held)


def _time_and_topic(context: str) -> tuple[str, str]:
    context = context[:_LONGEST_CONTEXT].strip(_PUNCTUATION)
    if found := _TIME_FIRST.match(context):
        return found[1], _topic(context[found.end() :])
    if found := _TIME_LAST.search(context):
        return found[1], _topic(context[: found.start()])
    return "", _topic(context)


@lru_cache(maxsize=1 << 12)
def _topic(text: str) -> str:
    return text.strip(_PUNCTUATION + "-") if "/" in text else ""


def _unwrapped(fields: Fields) -> list[Fields]:
    for name, value in fields.items():
        if name.lower() in _PAYLOADS:
            if isinstance(value, str) and value.startswith("{"):
                try:
                    value = _DECODER.decode(value)
                except (ValueError, RecursionError):
                    continue
            if isinstance(value, dict):
                return [fields, value]
    return [fields]
