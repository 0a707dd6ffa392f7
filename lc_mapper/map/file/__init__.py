"""The file `map.db`: its `schema`, and the `store` that saves into it."""

from lc_mapper.map.file.schema import read_map

__all__ = ["read_map"]
