from contextlib import closing

import pytest

from lc_mapper.map.file.store import MapStore
from support.maps import REPORT


@pytest.fixture
def path(tmp_path):
    """A stored map that holds REPORT."""
    with closing(MapStore(tmp_path / "a map?.db")) as store:
        store.site.record(REPORT)
        store.save({7: 3})
    return store.path
