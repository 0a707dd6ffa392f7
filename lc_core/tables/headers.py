"""Finding a table's header, and which of its columns is which."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from lc_core.errors import InputError
from lc_core.landmarks import is_landmark
from lc_core.tables.cells import Header, parse_number
from lc_core.tables.columns import EDDYSTONE, IBEACON, TableKind, key, spelling_of, stated_unit
from lc_core.tables.hints import present_hints
from lc_core.tables.sheets import SEPARATORS, Sheet, split

_NAMES_SHOWN = 15  # of columns in a message, which should stay short
_MOST_COLUMNS = 500  # in a header; it bounds the search for names
_FILLER = SEPARATORS + '"\n'  # all that a blank row has


class Start(NamedTuple):
    """Where a table's rows begin."""

    sheet: Sheet
    skipped: int  # lines, the header included
    separator: str
    header: Header


class _Miss(NamedTuple):
    """A line that is not the header."""

    cells: list[str]
    missing: list[str]  # of the required columns
    width: int  # 0 if it was split at spaces, as any sentence can be


def find_start(sheets: Sequence[Sheet], kind: TableKind) -> Start:
    """The first line that names all required columns. The error lists the columns found and wanted."""
    misses: list[_Miss] = []
    for sheet, number, separator, cells in _candidates(sheets):
        below = split(next((one for one in sheet.head[number:] if one.strip(_FILLER)), ""), separator)
        places = _places(cells[:_MOST_COLUMNS], below, kind)
        if missing := _missing(places, kind):
            misses.append(_Miss(cells, missing, 0 if separator == " " else len(cells)))
        elif len(cells) > _MOST_COLUMNS:
            raise InputError(f"{sheet.path}, line {number}: more than {_MOST_COLUMNS} columns")
        elif _by_numbers(kind) and any(parse_number(cells[one]) is not None for one in places.values()):
            return Start(sheet, number - 1, separator, _header([""] * len(cells), places, kind))
        elif not _is_prose(cells, below, places, separator):
            return Start(sheet, number, separator, _checked(sheet, number, cells, places, kind))
    nearest = min(misses, key=lambda one: (len(one.missing), -one.width), default=_Miss([], [], 0))
    raise InputError(f"{sheets[0].path}: {_complaint(nearest.cells, nearest.missing, kind)}")


def _candidates(sheets: Sequence[Sheet]) -> Iterator[tuple[Sheet, int, str, list[str]]]:
    """Each of the first lines, as each separator splits it."""
    for sheet in sheets:
        for number, line in enumerate(sheet.head, 1):
            for separator in "\t" if sheet.title else SEPARATORS:
                if any(cells := split(line.removeprefix("# ") if separator == " " else line, separator)):
                    yield sheet, number, separator, cells


def header_of(cells: list[str], kind: TableKind) -> Header | None:
    """None unless these cells are a header."""
    if len(cells) < len(kind.required) or any(cell[:1].isdigit() for cell in cells):
        return None
    places = _places(cells[:_MOST_COLUMNS], [], kind)
    return None if _missing(places, kind) or _by_numbers(kind) else _header(cells, places, kind)


def _by_numbers(kind: TableKind) -> bool:
    return all(present_hints().columns.get(column, "").isdecimal() for column in kind.required)


def _is_prose(cells: list[str], below: list[str], places: dict[str, int], separator: str) -> bool:
    """A title may happen to hold the columns' names as words."""
    unexplained = len(cells) > len(places) and len(cells) != len(below)
    return separator == " " and (unexplained or any(mark in " ".join(cells) for mark in SEPARATORS[:-1]))


def _places(cells: list[str], below: list[str], kind: TableKind) -> dict[str, int]:
    """Where each of our columns is among a header's cells. The row `below` shows which one holds ids."""
    hints, columns = present_hints(), [*kind.required, *kind.optional]
    columns += [*IBEACON, *EDDYSTONE] if "id" in columns else []
    keys, places = list(map(key, cells)), dict[str, int]()
    for column in columns:
        if wanted := hints.columns.get(column):
            if key(wanted) in keys and not _by_numbers(kind):
                places[column] = keys.index(key(wanted))
            elif wanted.isdecimal() and 0 < int(wanted) <= len(cells):
                places[column] = int(wanted) - 1
    for column in columns:
        if column not in places and hints.columns.get(column) != "":
            found = [
                (column == "id" and not _holds_id(below, place), spelling.rank, place)
                for place, cell in enumerate(cells)
                if place not in places.values() and (spelling := spelling_of(column, cell))
            ]
            if found:
                places[column] = min(found)[-1]
    return _one_identity(places, cells, below)


def _one_identity(places: dict[str, int], cells: list[str], below: list[str]) -> dict[str, int]:
    """An address goes before a frame's columns, unless it is none or the user wants frames."""
    framed = False
    for frame in (IBEACON, EDDYSTONE):
        if places.keys() >= set(frame):
            framed = True
        else:
            places = {column: place for column, place in places.items() if column not in frame}
    if framed and "id" in places:
        first_id = below[places["id"]] if places["id"] < len(below) else ""
        no_address = first_id and not is_landmark(first_id)
        if no_address or (present_hints().by_frame and key(cells[places["id"]]) != "id"):
            del places["id"]
    return places


def _holds_id(cells: list[str], place: int) -> bool:
    return place < len(cells) and is_landmark(cells[place])


def _missing(places: dict[str, int], kind: TableKind) -> list[str]:
    framed = IBEACON[0] in places or EDDYSTONE[0] in places
    return [column for column in kind.required if column not in places and not (column == "id" and framed)]


def _checked(sheet: Sheet, line: int, cells: list[str], places: dict[str, int], kind: TableKind) -> Header:
    keys = list(map(key, cells))
    for column, place in places.items():
        if keys.count(keys[place]) > 1 and not present_hints().columns.get(column, "").isdecimal():
            raise InputError(
                f"{sheet.path}, line {line}: two columns are named {cells[place]}; "
                f"choose one by its number, as in --column {column}={place + 1}"
            )
    return _header(cells, places, kind)


def _header(cells: list[str], places: dict[str, int], kind: TableKind) -> Header:
    hints, ours = present_hints(), {place: column for column, place in places.items()}
    names, units, taken = [], {}, {*kind.required, *kind.optional, *places}
    for place, cell in enumerate(cells):
        if name := ours.get(place):
            spelling = spelling_of(name, cell)
            if unit := spelling.unit if spelling else stated_unit(name, cell):
                units[name] = unit
            if (wanted := hints.columns.get(name)) and key(wanted) in (key(cell), str(place + 1)):
                hints.followed.add(name)
        else:
            name = stem = cell.lower().replace(" ", "_") or f"column_{place + 1}"
            for copy in count(2):
                if name not in taken:
                    break
                name = f"{stem}_{copy}"
        taken.add(name)
        names.append(name)
    unused = (
        place
        for place, cell in enumerate(cells)
        if place not in ours and not any(spelling_of(column, cell) for column in kind.expected)
    )
    return Header(names, cells, units, tuple(unused))


def _complaint(cells: list[str], missing: list[str], kind: TableKind) -> str:
    found = ", ".join(cell[:30] for cell in [*filter(None, cells)][:_NAMES_SHOWN]) or "none"
    found += " and more" if len(cells) > _NAMES_SHOWN else ""
    missing = missing or list(kind.required)
    if any(map(is_landmark, " ".join(cells).split())):
        numbers = " ".join(f"--column {column}={place}" for place, column in enumerate(kind.required, 1))
        remedy = f"It seems to have no header line; add one, or number the columns, as in {numbers}"
    else:
        remedy = f"Name each as in --column {missing[0]}=HEADER"
    return (
        f"{kind.title} needs the columns {', '.join(kind.required)}; found {found}; "
        f"missing {', '.join(missing)}. {remedy}"
    )
