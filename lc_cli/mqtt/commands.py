"""Obeying a fresh command, and never one that a broker has kept or that someone plays again."""

from concurrent.futures import Future

from lc_cli.api.operations import Fields, Fleet, object_in, operations, refusal
from lc_core.errors import InputError

# The operation of each command. Whoever can publish counts as a member, so none releases or edits.
_OPERATIONS = {"deliver": "submit_job", "confirm": "confirm_job", "cancel": "cancel_job", "hold": "hold"}
# Seconds by which a command's time may differ from the bridge's; clocks on one network agree better.
_FRESH = 30.0
_LONGEST_KEY = 200  # characters, as for a job's key
# Commands that are still fresh; far more than people send, and it bounds the memory.
_MOST_REMEMBERED = 10_000


class Commands:
    """Dates are in seconds since 1970. An old message is known by its time, and a recent one by its bytes."""

    def __init__(self, fleet: Fleet, started: float) -> None:
        self._fleet, self._started = fleet, started
        # By command and payload: the time in it, and its answer.
        self._answers: dict[tuple[str, bytes], tuple[float, Future[Fields]]] = {}

    def take(self, command: str, payload: bytes, retained: bool, date: float) -> Future[Fields]:
        """A message that comes again gets its first answer again."""
        self._started = min(self._started, date)  # the date may have stepped back
        try:
            return self._obey(command, payload, retained, date)
        except InputError as error:
            (refused := Future[Fields]()).set_result(refusal("invalid_request", str(error)))
            return refused

    def _obey(self, command: str, payload: bytes, retained: bool, date: float) -> Future[Fields]:
        if command not in _OPERATIONS:
            raise InputError(f"the commands are {', '.join(_OPERATIONS)}")
        if retained:
            raise InputError("a retained message is never obeyed")
        if command == "hold":  # a stop must not depend on a clock
            return self._fleet.request("hold", {})
        fields = object_in(payload)
        if type(sent := fields.pop("time", None)) not in (int, float):
            raise InputError("a command needs the time at which it was sent, in seconds since 1970")
        if not max(date - _FRESH, self._started) <= sent <= date + _FRESH:
            raise InputError(f"it is older than the bridge or than {_FRESH:g} s, or a clock is wrong")
        if command != "deliver":
            fields.pop("key", None)
        elif not key_in(payload):
            raise InputError("a delivery needs a key that no other one has")
        self._answers = {message: one for message, one in self._answers.items() if one[0] >= date - _FRESH}
        if (command, payload) not in self._answers:
            if len(self._answers) >= _MOST_REMEMBERED:
                raise InputError("too many commands have come; try again later")
            operation = operations()[_OPERATIONS[command]]
            answer = self._fleet.request(operation.name, operation.checked(fields))
            self._answers[command, payload] = sent, answer
        return self._answers[command, payload][1]


def key_in(payload: bytes) -> str:
    """The key that a command's answer carries, if it has a usable one."""
    try:
        key = object_in(payload).get("key")
    except InputError:
        return ""
    return key if isinstance(key, str) and key.isprintable() and len(key) <= _LONGEST_KEY else ""
