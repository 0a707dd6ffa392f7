"""A table's lines as lists of cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from lc_core.errors import InputError
from lc_core.tables.blocks import BLOCK_ROWS
from lc_core.tables.headers import Start
from lc_core.tables.sheets import split

VALUE = re.compile(r"\d|^[a-f:.-]{12,}$", re.IGNORECASE)  # is found in a number, a date or an id


def batches_of(start: Start, most_lines: float) -> Iterator[tuple[Sequence[int], list[list[str]]]]:
    """Some hundred records at a time, and the line on which each begins. Cells are not stripped."""
    path, next_line = start.sheet.path, start.skipped + 1
    reader = csv.reader(start.sheet.lines(start.skipped), delimiter=start.separator, skipinitialspace=True)
    while True:
        records, failure = list[list[str]](), None
        try:
            records.extend(islice(reader, BLOCK_ROWS))
        except csv.Error as error:
            failure = error
        last_line = start.skipped + reader.line_num
        if last_line > most_lines:
            raise InputError(f"{path}: more than {most_lines:,} lines")
        starts: Sequence[int] = range(next_line, last_line + 2)
        if failure or len(starts) != len(records) + 1:
            starts = _first_lines(records, next_line, start)
        if failure:
            raise InputError(f"{path}, line {starts[-1]}: {failure}; is a quotation mark not closed?")
        if not records:
            return
        yield starts[:-1], records
        next_line = last_line + 1


def _first_lines(records: list[list[str]], first: int, start: Start) -> list[int]:
    """Where records may span lines: the line on which each begins, and then the line after the last."""
    lines = [first]
    for cells in records:
        breaks = sum(cell.count("\n") for cell in cells)
        if breaks and any(_holds_a_row(cell, start) for cell in cells):
            place = f"{start.sheet.path}, line {lines[-1]}"
            raise InputError(f"{place}: a quotation mark is not closed, and hides the next row")
        lines.append(lines[-1] + breaks + 1)
    return lines


def _holds_a_row(cell: str, start: Start) -> bool:
    second_line = split(cell.partition("\n")[2].partition("\n")[0], start.separator)
    values = sum(bool(VALUE.search(one)) for one in second_line)
    return len(second_line) >= len(start.header.names) and values > 1
