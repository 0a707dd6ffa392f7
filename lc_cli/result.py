"""What a command answers."""

import argparse
import json
from typing import Any, NamedTuple


class Result(NamedTuple):
    """A command's answer, for programs and for people."""

    data: dict[str, Any]
    text: str
    ok: bool = True

    def shown(self, as_json: bool) -> str:
        return json.dumps(self.data) if as_json else self.text


def add_json(parser: argparse.ArgumentParser, default: object = False) -> None:
    parser.add_argument(
        "--json", action="store_true", default=default, help="print the result as one JSON object"
    )
