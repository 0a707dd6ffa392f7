"""Writing a table, as CSV or as a workbook."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

from lc_core.files.text import replacing
from lc_core.tables.cells import as_text_cell

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A name that ends in .xlsx gives a workbook. Text stays text in either form."""
    if path.suffix.lower() == ".xlsx":
        with replacing(path) as scratch:
            _write_workbook(scratch, chain([header], rows))
        return
    with csv_writer(path) as writer:
        writer.writerows(
            [as_text_cell(cell) if isinstance(cell, str) else cell for cell in row]
            for row in chain([header], rows)
        )


@contextmanager
def csv_writer(path: Path) -> Iterator[Any]:
    """A writer whose file appears once it is complete. Text must go through `as_text_cell`."""
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        yield csv.writer(file, lineterminator="\n")


def _write_workbook(path: Path, rows: Iterable[Sequence[object]]) -> None:
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    page = book.create_sheet()

    def cell_of(value: object) -> object:
        if not isinstance(value, str) or not value:
            return None if value == "" else value
        # The reader takes one apostrophe off what looks like a formula, as it does in CSV.
        cell = WriteOnlyCell(page, NOT_IN_XML.sub(" ", as_text_cell(value) if value[0] == "'" else value))
        cell.data_type = "s"
        return cell

    for row in rows:
        page.append(list(map(cell_of, row)))
    book.save(path)
