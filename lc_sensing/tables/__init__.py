"""Tables as spreadsheets, scanners and scripts write them."""

from lc_sensing.tables.cells import Row, as_text_cell, parse_number
from lc_sensing.tables.columns import BEACON_IDS, BEACON_POSITIONS, TableKind
from lc_sensing.tables.reader import read_table

__all__ = ["BEACON_IDS", "BEACON_POSITIONS", "Row", "TableKind", "as_text_cell", "parse_number", "read_table"]
