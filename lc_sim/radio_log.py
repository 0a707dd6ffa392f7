"""Writing what simulated robots hear as a radio log, with their true poses in a file beside it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from lc_core.errors import InputError
from lc_core.landmarks import format_landmark
from lc_core.tables import as_text_cell
from lc_core.tables.writer import csv_writer
from lc_sim.swarm import Step
from lc_sim.world import TICK, World

_LOG_COLUMNS = "robot", "time", "id", "rssi", "receiver", "speed", "turn_rate", "motion"
_POSE_COLUMNS = "robot", "time", "x", "y", "theta"


def positions_of(log: Path) -> Path:
    """The file of a log's true poses.

    >>> positions_of(Path("drive.csv.gz")).name
    'drive_positions.csv'
    """
    return log.with_name(Path(log.name.removesuffix(".gz")).stem + "_positions.csv")


def log_files(log: Path | None) -> list[Path]:
    return [log, positions_of(log)] if log else []


@contextmanager
def logging_to(path: Path | None, world: World) -> Iterator[Callable[[Step], None]]:
    """A function that takes each step as it is made. The files appear once they are complete."""
    if path is None:
        yield lambda _: None
        return

    def write(step: Step) -> None:
        if step.packets is None:
            raise InputError("--log needs packets: give --sensor measured, --sensor ble or --world")
        robot, end = as_text_cell(step.robot), (step.tick + 1) * TICK
        speed, turn_rate, measured = step.moved
        motion = f"{speed:.4f}", f"{turn_rate:.4f}", "odometry" if measured else "commands"
        # The simulator hears all of a tick's packets at its last pose, so they all get that time.
        log.writerows(
            [
                robot,
                end,
                format_landmark(one.landmark),
                f"{one.rssi:g}",
                ("", "left", "right")[one.receiver],
                *motion,
            ]
            for one in step.packets
        )
        poses.writerow([robot, end, *(f"{one:.4f}" for one in world.pose(step.body))])

    with csv_writer(path) as log, csv_writer(positions_of(path)) as poses:
        log.writerow(_LOG_COLUMNS)
        poses.writerow(_POSE_COLUMNS)
        yield write
