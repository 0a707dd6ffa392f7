"""What a log's columns receiver, age, speed, turn_rate and motion mean."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from lc_core.tables.blocks import Block
from lc_core.tables.cells import Row
from lc_sensing.commands import Command
from lc_sensing.logs.rows import is_blank
from lc_sensing.percept import LEFT, RIGHT, UNKNOWN, Side

T = TypeVar("T")

RECEIVERS = {"left": LEFT, "l": LEFT, "right": RIGHT, "r": RIGHT}
_IS_ODOMETRY = {"command": False, "commands": False, "odom": True, "odometry": True}
_FASTEST, _FASTEST_TURN = 5.0, 12.0  # m/s and rad/s; more means another unit


def receiver_of(row: Row) -> Side:
    return _meaning(row, "receiver", RECEIVERS, UNKNOWN, "left or right")


def is_odometry(row: Row) -> bool:
    return _meaning(row, "motion", _IS_ODOMETRY, False, "commands or odometry")


def _meaning(row: Row, column: str, words: Mapping[str, T], if_blank: T, expected: str) -> T:
    if is_blank(text := row.text(column)):
        return if_blank
    if text.lower() not in words:
        raise row.error(f"{column} is {text[:40]!r}, not {expected}")
    return words[text.lower()]


def ages_in(block: Block) -> Sequence[float | None]:
    """Seconds. An age below zero, as from a clock that was set meanwhile, counts as none at all."""
    ages = _numbers(block, "age")
    if min(filter(None, ages), default=0) < 0:
        return [age and max(age, 0.0) for age in ages]
    return ages


def commands_in(block: Block) -> list[Command | None]:
    """A log with only one of the two columns has no commands: a survey app's speed is not one."""
    if not block.columns.keys() >= {"speed", "turn_rate"}:
        return [None] * len(block)
    commands = list[Command | None]()
    for speed, turn_rate in zip(_numbers(block, "speed"), _numbers(block, "turn_rate"), strict=True):
        if speed is None or turn_rate is None:
            commands.append(None)
        elif abs(speed) <= _FASTEST and abs(turn_rate) <= _FASTEST_TURN:
            commands.append((speed, turn_rate))
        else:
            raise block.row(len(commands)).error(
                f"speed {speed:g} and turn_rate {turn_rate:g} must be in m/s and rad/s, "
                f"at most {_FASTEST:g} and {_FASTEST_TURN:g}"
            )
    return commands


def _numbers(block: Block, column: str) -> Sequence[float | None]:
    """In our units, with None for a blank."""
    cells = block.columns.get(column, ())
    if not any(cells):
        return [None] * len(block)
    if (numbers := block.plain_numbers(column)) is not None:
        unit = block.header.units.get(column, 1)
        return numbers if unit == 1 else [round(number * unit, 12) for number in numbers]
    parsed = dict[str, float | None]()
    for place, cell in enumerate(cells):
        if cell not in parsed:
            parsed[cell] = None if is_blank(cell) else block.row(place).number(column)
    return [parsed[cell] for cell in cells]
