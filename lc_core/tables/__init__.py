"""Tables as spreadsheets, scanners and scripts write them."""

from lc_core.tables.cells import Row, as_text_cell, parse_number
from lc_core.tables.columns import BEACON_IDS, BEACON_POSITIONS, TableKind
from lc_core.tables.reader import read_filled_table, read_table

__all__ = [
    "BEACON_IDS",
    "BEACON_POSITIONS",
    "Row",
    "TableKind",
    "as_text_cell",
    "parse_number",
    "read_filled_table",
    "read_table",
]
