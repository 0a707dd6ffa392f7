"""What the topic of a gateway's MQTT message says about it."""

import re
from functools import lru_cache
from typing import NamedTuple

from lc_core.landmarks import is_landmark

# A gateway's reports on itself, and OpenMQTTGateway's other radios.
_NOT_BLUETOOTH = re.compile(r"/(?:telemetry$|(?!BT)\w+toMQTT\b)", re.IGNORECASE)
_GATEWAYS = (
    r"/devices/[^/]+/([^/]+)$",  # ESPresense
    r"espresense/rooms/([^/]+)$",  # its first releases
    r"(?<![^/])([^/]+)/BTtoMQTT\b",  # Theengs Gateway and OpenMQTTGateway
    r"(?<![^/])([^/]+)/presence$",  # the copy that Theengs Gateway makes for Home Assistant
    r"/(?:home_)?presence/([^/]+)$",  # and that of OpenMQTTGateway
)
_LONGEST = 400  # characters that are looked at; no gateway's topic is nearly as long
REMEMBERED = 1 << 14  # distinct topics, ids or sets of keys; more than a building has


class Topic(NamedTuple):
    is_status: bool
    gateway: str  # empty unless we know the form of the topic
    other_levels: list[str]  # of which one may name the beacon; the last comes first


@lru_cache(REMEMBERED)
def parse_topic(text: str) -> Topic:
    """
    >>> parse_topic("home/cart/BTtoMQTT/C20000000001")
    Topic(is_status=False, gateway='cart', other_levels=['C20000000001', 'BTtoMQTT', 'home'])
    """
    text = text[:_LONGEST]
    matches = (re.search(pattern, text, re.IGNORECASE) for pattern in _GATEWAYS)
    gateway = next((found[1] for found in matches if found), "")
    others = [level for level in reversed(text.split("/")) if level != gateway]
    return Topic(bool(_NOT_BLUETOOTH.search(text)), gateway, others)


@lru_cache(REMEMBERED)
def sender_of(text: str, *ids: str) -> str:
    """The gateway; or, of a topic that we do not know, all but the level that is one of the beacon's ids."""
    _, gateway, levels = parse_topic(text)
    beacon = [one for one in levels if one in ids] or [one for one in levels if is_landmark(one)][:1]
    return gateway or "/".join(level for level in reversed(levels) if level not in beacon)
