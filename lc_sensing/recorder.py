"""Writing a radio log."""

import csv
import time
from collections.abc import Iterable
from pathlib import Path

from lc_core.errors import InputError
from lc_core.landmarks import format_landmark
from lc_core.tables import as_text_cell
from lc_sensing.commands import CommandHistory, MeanCommands
from lc_sensing.packets import Packet
from lc_sensing.percept import LEFT, RIGHT, UNKNOWN

_COLUMNS = ["robot", "time", "id", "rssi", "receiver", "age"]
_MOTION_COLUMNS = ["speed", "turn_rate", "motion"]
_RECEIVERS = {LEFT: "left", RIGHT: "right", UNKNOWN: ""}


class Recorder:
    """Writes live packets to a new log. Times are epoch seconds, which go on evenly if the date is reset."""

    def __init__(self, path: Path, robot: str, commands: CommandHistory | None = None) -> None:
        """With `commands`, each row also has the mean odometry or command since the row before."""
        try:
            self._file = path.open("x", newline="", encoding="utf-8")
        except OSError as error:
            raise InputError(f"{path}: cannot record: {error.strerror}") from error
        self._writer = csv.writer(self._file, lineterminator="\n")
        self._writer.writerow(_COLUMNS + _MOTION_COLUMNS if commands else _COLUMNS)
        self._robot, self._epoch = as_text_cell(robot), time.time() - time.monotonic()
        self._means = MeanCommands(commands) if commands else None

    def write(self, packets: Iterable[Packet]) -> None:
        for moment, landmark, rssi, receiver, age in packets:
            side = _RECEIVERS[receiver]
            stamp = round(moment + self._epoch, 3)
            row = [self._robot, f"{stamp:.3f}", format_landmark(landmark), f"{rssi:g}", side, age]
            self._writer.writerow(row + self._command_until(stamp))
        try:
            self._file.flush()
        except OSError as error:
            raise InputError(f"{self._file.name}: cannot record: {error.strerror}") from error

    def _command_until(self, stamp: float) -> list[str]:
        if not self._means:
            return []
        mean = self._means.until(stamp - self._epoch)
        if not mean:
            return ["", "", ""]
        return [*(f"{rate:.4f}" for rate in mean), "odometry" if self._means.measured else "commands"]

    def close(self) -> None:
        self._file.close()
