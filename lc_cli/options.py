"""Flags from settings classes, and the other arguments that several commands share."""

import argparse
from collections.abc import Mapping
from dataclasses import Field, fields
from pathlib import Path
from typing import Any

from lc_core.settings import S, Settings, describe, settings_of

_PAGE_PORT = 8737  # the live page's, unless another is given; no well-known service has it


class _Joining(argparse.Action):
    """A flag that may be repeated. Its setting is one text, as a ROS parameter is."""

    def __call__(self, parser: Any, options: Any, value: Any, flag: str | None = None) -> None:
        setattr(options, self.dest, ";".join(filter(None, (getattr(options, self.dest), value))))


class _Noting(argparse.Action):
    """A flag whose use is noted, so that a value which equals the default still counts as chosen."""

    def __call__(self, parser: Any, options: Any, value: Any, flag: str | None = None) -> None:
        setattr(options, self.dest, value)
        options.typed = {*getattr(options, "typed", ()), self.dest}


def add_settings(parser: argparse.ArgumentParser, *kinds: type[Settings], omit: tuple[str, ...] = ()) -> None:
    for kind in kinds:
        group = parser.add_argument_group((kind.__doc__ or "").rstrip("."))
        for field in fields(kind):
            if field.name not in omit:
                form = getattr(kind, "repeatable", {}).get(field.name)
                group.add_argument("--" + field.name.replace("_", "-"), **_flag_for(field, form))


def _flag_for(field: Field[Any], repeated_form: str | None) -> dict[str, Any]:
    """The keywords for `add_argument`."""
    kind: type = type(field.default)
    meaning = field.metadata["help"].replace("%", "%%")
    if kind is bool:
        switch = argparse.BooleanOptionalAction if field.default else "store_true"
        return {"action": switch, "default": field.default, "help": meaning}
    if repeated_form:
        meaning += "; may be repeated"
        return {"action": _Joining, "default": "", "metavar": repeated_form, "help": meaning}
    notes = [describe(field)] if field.metadata["choices"] else []
    if field.default != "":
        notes.append(f"default {field.default:{'.4g' if kind is float else ''}}")
    return {
        "action": _Noting,
        "type": kind,
        "default": field.default,
        "metavar": "N" if kind in (int, float) else None,
        "help": f"{meaning} ({'; '.join(notes)})" if notes else meaning,
    }


def settings_from(options: argparse.Namespace, kind: type[S]) -> S:
    return settings_of(kind, vars(options))


def chosen_settings(options: argparse.Namespace, *kinds: type[Settings]) -> dict[str, Any]:
    """Only those of the groups' settings that the user gave. Each is checked."""
    typed = getattr(options, "typed", ())
    return {
        field.name: value
        for settings in (settings_from(options, kind) for kind in kinds)
        for field in fields(settings)
        if (value := getattr(settings, field.name)) != field.default or field.name in typed
    }


def add_actions(
    parser: argparse.ArgumentParser, metavar: str, summaries: Mapping[str, str]
) -> dict[str, argparse.ArgumentParser]:
    """Give a command its subcommands. The chosen one's name goes into `action`."""
    actions = parser.add_subparsers(dest="action", metavar=metavar, required=True, prog=parser.prog)
    return {
        name: actions.add_parser(
            name, help=text, description=f"{text[0].upper()}{text[1:]}.", allow_abbrev=False
        )
        for name, text in summaries.items()
    }


def add_complex(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("complex", type=Path, metavar="MAP.db", help="the map")


def add_page_address(parser: argparse.ArgumentParser, port: int = _PAGE_PORT) -> None:
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help="the address to listen on; 0.0.0.0 lets phones in (default 127.0.0.1)",
    )
    parser.add_argument(
        "--port", type=int, default=port, metavar="N", help=f"0 takes any free one (default {port})"
    )


def add_arrival(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--tolerance",
        type=float,
        default=0.0,
        metavar="METRES",
        help="stop this near the goal, instead of at it",
    )
    parser.add_argument(
        "--until-heard", action="store_true", help="stop as soon as the goal is heard, as the paper does"
    )
