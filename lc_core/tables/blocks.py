"""Rows in blocks, column by column. Long tables are read several times as quickly that way."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, groupby, islice
from pathlib import Path
from typing import Generic, TypeVar

from lc_core.tables.cells import Header, Row

BLOCK_ROWS = 256  # enough to spread a block's cost, and few enough to stay in the processor's cache
_MOST_REMEMBERED = 1 << 15  # distinct cells of a column, which bounds memory; a mall has 5,000 addresses

_Value = TypeVar("_Value")


@dataclass(slots=True)
class Block:
    """Rows that follow each other under one header."""

    path: Path
    header: Header
    lines: Sequence[int]
    columns: dict[str, Sequence[str]]

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, place: int) -> Row:
        cells = {name: column[place] for name, column in self.columns.items()}
        return Row(self.path, self.lines[place], cells, self.header)

    def rows(self) -> Iterator[Row]:
        for line, cells in zip(self.lines, zip(*self.columns.values(), strict=True), strict=True):
            yield Row(self.path, line, dict(zip(self.columns, cells, strict=True)), self.header)

    def part(self, start: int, stop: int) -> "Block":
        columns = {name: column[start:stop] for name, column in self.columns.items()}
        return Block(self.path, self.header, self.lines[start:stop], columns)

    def where(self, wanted: Sequence[bool]) -> "Block":
        columns: dict[str, Sequence[str]] = {
            name: list(compress(column, wanted)) for name, column in self.columns.items()
        }
        return Block(self.path, self.header, list(compress(self.lines, wanted)), columns)

    def plain_numbers(self, column: str) -> list[float] | None:
        """None unless every cell is a finite number with no unit and no decimal comma."""
        try:
            numbers = list(map(float, self.columns[column]))
        except ValueError:
            return None
        return numbers if math.isfinite(sum(numbers)) else None


def in_blocks(rows: Iterable[Row]) -> Iterator[Block]:
    """Each row must have a cell for each of its header's names."""
    for header, alike in groupby(rows, lambda row: row.header):
        while some := list(islice(alike, BLOCK_ROWS)):
            columns: dict[str, Sequence[str]] = {
                name: [row.cells[name] for row in some] for name in header.names
            }
            yield Block(some[0].path, header, [row.line for row in some], columns)


def with_following(blocks: Iterable[Block]) -> Iterator[tuple[Block, Block | None]]:
    """Each block with the next one, and the last with None."""
    held = None
    for block in blocks:
        if held is not None:
            yield held, block
        held = block
    if held is not None:
        yield held, None


class ColumnParser(Generic[_Value]):
    """Parses each row of a block, with one call of `parse` for all rows that are alike in `columns`."""

    def __init__(self, columns: Sequence[str], parse: Callable[[Row], _Value]) -> None:
        self._columns, self._parse = columns, parse
        self._header: Header | None = None
        self._known: dict[object, _Value] = {}

    def __call__(self, block: Block) -> list[_Value]:
        columns = [block.columns[name] for name in self._columns if name in block.columns]
        if not columns:
            return [self._parse(block.row(0))] * len(block)
        if block.header is not self._header or len(self._known) > _MOST_REMEMBERED:
            self._header, self._known = block.header, {}
        cells: Sequence[object] = columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))
        known = self._known
        try:
            return list(map(known.__getitem__, cells))
        except KeyError:
            pass
        for place, cell in enumerate(cells):
            if cell not in known:
                known[cell] = self._parse(block.row(place))
        return list(map(known.__getitem__, cells))
