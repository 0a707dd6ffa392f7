"""What one check found."""

from typing import Literal, NamedTuple


class Finding(NamedTuple):
    state: Literal["ok", "warning", "failed", "skipped"]
    text: str
    fix: str = ""

    def lines(self, check: str) -> str:
        state = self.state.upper() if self.state == "failed" else self.state
        return f"{state:8} {check:10} {self.text}" + (f"\n{'fix:':>19} {self.fix}" if self.fix else "")
