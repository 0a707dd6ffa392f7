"""Writes reference.md from the library's own docstrings: python docs/reference.py"""

import ast
import inspect
import re
from enum import Enum
from itertools import pairwise
from pathlib import Path

import landmark_complex

HEAD = """# Library reference

`docs/reference.py` writes this page from the docstrings, and the tests run every example.
[The library](library.md) is the introduction.
"""
CONVENTIONS = """The other examples use these names, `simulator` for a `Simulator`, and `Path` from `pathlib`.
In the signatures, `AnyPath` is a path or its text, and `Value` is a number, a text or a truth value.
`Landmark` is an address as a number, and `View` is a tuple of those. A `Behaviour` yields commands."""
# Each name of the library, under its heading. Where members are listed, the class's others are internal.
SECTIONS = {
    "Floors and beacons": "read_floor Floor:resolution,area,unplanned plan_beacons read_beacons "
    "write_beacons Beacon:address,x,y,name,height",
    "Maps": "open_map replay Map Hole Estimate",
    "Simulation": "Simulator Trip PolicyScore NavigatorScore",
    "Robots with bodies of your own": "Server Robot Job Deliveries Delivery Alert",
    "Plug-ins": "Fleet Task:kind,landmark,amount,tolerance TaskKind Controls Command Percept Route "
    "Fingerprints Moment PacketSource Packet",
    "Ids, outcomes and errors": "parse_landmark format_landmark Outcome Code InputError",
}
CONSTANTS = {
    "EXAMPLE_FLOOR": "The path of a built-in floor of 17 by 12 m, with a corridor around a closed core.",
    "LEFT": "The side 1. A positive turn faces a landmark on this side.",
    "RIGHT": "The side -1.",
    "UNKNOWN": "The side 0, which a radio gives when it cannot tell.",
}
MADE_BY_USERS = ("Simulator", "Server", "PacketSource")  # so their arguments are shown


def prose(thing):
    """A docstring as Markdown, with each example in a block of code."""
    paragraphs = inspect.cleandoc(thing.__doc__ or "").split("\n\n")
    return "\n\n".join(f"```pycon\n{one}\n```" if one.startswith(">>>") else one for one in paragraphs)


def parsed(thing):
    return ast.parse(inspect.cleandoc("\n" + inspect.getsource(thing))).body[0]


def signature(name, function):
    """As the source spells it, since that is the same on every version of Python."""
    node = parsed(function)
    arguments = re.sub(r"^self(, )?", "", ast.unparse(node.args))
    returns = "" if node.name == "__init__" else f" -> {ast.unparse(node.returns)}"
    return f"```python\n{name}({arguments}){returns}\n```"


def sentence(line):
    comment = line.partition("# ")[2]
    return f"{comment[0].upper()}{comment[1:]}."


def members(name, kind, only):
    """Fields and properties come as one table, and methods under headings of their own."""
    rows, methods, lines = [], [], inspect.getsource(kind).splitlines()
    for node, following in pairwise([*parsed(kind).body, None]):
        member = getattr(node, "name", None) or getattr(getattr(node, "target", None), "id", "_")
        if member.startswith("_") or (only and member not in only):
            continue
        if isinstance(node, ast.AnnAssign):
            said = following.value.value if isinstance(following, ast.Expr) else ""
            rows.append((member, node.annotation, said or sentence(lines[node.lineno - 1])))
        elif "property" in map(ast.unparse, node.decorator_list):
            rows.append((member, node.returns, " ".join(ast.get_docstring(node).split())))
        else:
            method = getattr(kind, member)
            methods += [f"#### {name}.{member}", signature(member, method), prose(method)]
    cells = [(f"`{member}`", f"`{ast.unparse(of)}`".replace("|", r"\|"), said) for member, of, said in rows]
    table = ["| Attribute | Type | Meaning |", "|---|---|---|", *(f"| {' | '.join(row)} |" for row in cells)]
    return ["\n".join(table)] * bool(rows) + methods


def entry(name, only):
    thing = getattr(landmark_complex, name)
    if inspect.isfunction(thing):
        return [signature(name, thing), prose(thing)]
    if issubclass(thing, Enum):
        return [prose(thing), "The members are " + ", ".join(f"`{one.name}`" for one in thing) + "."]
    if issubclass(thing, Exception):
        return [prose(thing)]
    made = [signature(name, thing.__init__)] if name in MADE_BY_USERS else []
    return [*made, prose(thing), *members(name, thing, only)]


def page():
    parts, shown = [HEAD + "\n" + prose(landmark_complex)], set(CONSTANTS)
    parts.append(CONVENTIONS)
    for title, names in SECTIONS.items():
        parts.append(f"## {title}")
        for name, _, only in (one.partition(":") for one in names.split()):
            parts += [f"### {name}", *entry(name, only and only.split(","))]
            shown.add(name)
    assert shown == set(landmark_complex.__all__), "every name of the library needs a section"
    parts += ["## Constants", "\n".join(f"- `{name}`: {said}" for name, said in CONSTANTS.items())]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    Path(__file__).with_suffix(".md").write_text(page())
