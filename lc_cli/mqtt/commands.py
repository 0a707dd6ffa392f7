"""Telling a fresh command from one that a broker has kept, or that someone plays again."""

from lc_cli.api.operations import Fields, object_in, operations
from lc_core.errors import InputError

# The operation of each command. Whoever can publish counts as a member, so none releases or edits.
COMMANDS = {"deliver": "submit_job", "confirm": "confirm_job", "cancel": "cancel_job", "hold": "hold"}
_FRESH = (
    30.0  # seconds by which a command's time may differ from the bridge's; clocks on one network agree better
)
_LONGEST_KEY = 200  # characters, as for a job's key


def key_in(payload: bytes) -> str:
    """The key that a command's answer carries, if it has a usable one."""
    try:
        key = object_in(payload).get("key")
    except InputError:
        return ""
    return key if isinstance(key, str) and key.isprintable() and len(key) <= _LONGEST_KEY else ""


def fields_of(command: str, payload: bytes, retained: bool, date: float) -> Fields:
    """Return the fields of a command's operation, or raise InputError. `date` is in seconds since 1970.

    An old message is refused by its time. A recent one that comes again does nothing, since a job has its
    key, and confirming or cancelling a job a second time changes nothing.
    """
    if command not in COMMANDS:
        raise InputError(f"the commands are {', '.join(COMMANDS)}")
    if retained:
        raise InputError("a retained message is never obeyed")
    if command == "hold":  # a stop must not depend on a clock
        return {}
    fields = object_in(payload)
    if type(sent := fields.pop("time", None)) not in (int, float):
        raise InputError("a command needs the time at which it was sent, in seconds since 1970")
    if not date - _FRESH <= sent <= date + _FRESH:
        raise InputError(f"its time is more than {_FRESH:g} s off; it is old, or a clock is wrong")
    if command != "deliver":
        fields.pop("key", None)
    elif not key_in(payload):
        raise InputError("a delivery needs a key that no other one has")
    return operations()[COMMANDS[command]].checked(fields)
