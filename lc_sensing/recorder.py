"""Writing a radio log."""

import csv
import time
from collections.abc import Iterable
from pathlib import Path

from lc_sensing.errors import InputError
from lc_sensing.landmarks import format_landmark
from lc_sensing.packets import Packet
from lc_sensing.tables import as_text_cell


class Recorder:
    """Writes live packets to a new log. Times are epoch seconds, which go on evenly if the date is reset."""

    def __init__(self, path: Path, robot: str) -> None:
        try:
            self._file = path.open("x", newline="", encoding="utf-8")
        except OSError as error:
            raise InputError(f"{path}: cannot record: {error.strerror}") from error
        self._writer = csv.writer(self._file, lineterminator="\n")
        self._writer.writerow(["robot", "time", "id", "rssi", "receiver", "age"])
        self._robot, self._epoch = as_text_cell(robot), time.time() - time.monotonic()

    def write(self, packets: Iterable[Packet]) -> None:
        for moment, landmark, rssi, receiver, age in packets:
            side = ("", "left", "right")[receiver]
            stamp = f"{moment + self._epoch:.3f}"
            self._writer.writerow([self._robot, stamp, format_landmark(landmark), f"{rssi:g}", side, age])
        try:
            self._file.flush()
        except OSError as error:
            raise InputError(f"{self._file.name}: cannot record: {error.strerror}") from error

    def close(self) -> None:
        self._file.close()
