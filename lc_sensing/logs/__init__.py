"""Reading radio logs: our own, and those of other tools."""

from lc_sensing.logs.reader import read_log, read_rows
from lc_sensing.logs.rows import LogRow, LogSettings

__all__ = ["LogRow", "LogSettings", "read_log", "read_rows"]
