"""Writes a map with the last release, in whose folder it must run: as_released.py CONTENT.pickle MAP.db

The content is a list of views and a list of keyframes. It prints the CPU seconds that charting took.
"""

import pickle
import sys
import time
from pathlib import Path

sys.path.insert(0, "")
from lc_mapper.map_file.store import write_map
from lc_mapper.radio_places.cartographer import chart_now
from lc_mapper.radio_places.packing import Packed
from lc_mapper.site.site_map import SiteMap
from lc_navigation.protocol import Hearing, Observation, Report

views, keyframes = pickle.loads(Path(sys.argv[1]).read_bytes())
site = SiteMap()
hearing = Hearing.RADIO_PLACES if keyframes else Hearing.ALL_ROUND
site.record(Report((), [Observation(view, False, times) for view, times in views], hearing=hearing))
site.places.extend(Packed(*one) for one in keyframes)
started = time.process_time()
chart_now(site)
print(time.process_time() - started)
write_map(Path(sys.argv[2]), site)
