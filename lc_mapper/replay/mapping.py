"""A map from a radio log, with no robot."""

import pickle
import tempfile
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from itertools import groupby, islice
from operator import attrgetter
from pathlib import Path
from types import MappingProxyType
from typing import IO

from lc_core.errors import InputError
from lc_core.landmarks import Landmark
from lc_mapper.charting.senders import is_private, phones
from lc_mapper.map.cartographer import chart_now
from lc_mapper.map.site_map import Label, SiteMap
from lc_mapper.replay.log_account import LogAccount
from lc_mapper.replay.log_reading import ReplaySettings, ordered_rows, with_radio
from lc_mapper.replay.views import Heard, views_of
from lc_mapper.replay.walks import Moment, Walk
from lc_navigation.protocol import Hearing, Observation, Report
from lc_sensing.logs import LogRow
from lc_sensing.logs.rows import Request
from lc_sensing.packets import Packet

_ROWS_AT_ONCE = 256  # which spreads the cost of a call, and stays in the processor's cache


def replay(
    path: Path,
    settings: ReplaySettings,
    allowed: Mapping[Landmark, str] = MappingProxyType({}),
    progress: Callable[[str], None] = lambda _: None,
    list_name: str = "the beacon list",
) -> SiteMap:
    """Each robot in the log is a walk of its own. Those with commands also teach places.

    `allowed` has a beacon list's ids and names; if it has any, all other devices are ignored.
    """
    site, request = SiteMap(), Request(settings, allowed)
    settings, rows = with_radio(path, settings, ordered_rows(path, request))
    walks, account = dict[str, Walk](), LogAccount(settings, allowed)
    begin = partial(Walk, settings=settings, allowed=allowed, places=site.places)
    with tempfile.TemporaryFile() as file:
        stored = _StoredMoments(file)
        for count, moment in enumerate(_moments(rows, account, walks, begin)):
            progress(f"{count} observations, {len(stored.peaks)} beacons")
            stored.add(moment)
        if not allowed and any(map(is_private, stored.peaks)):
            stored.leave_out(phones(stored.read))
        for view in views_of(stored.read, stored.peaks, settings):
            site.record(Report(view, [Observation(view)], hearing=Hearing.RADIO))
    for (heard, bumped, by_radio), times in request.seen.items():
        view = tuple(one for one in heard if not allowed or one in allowed)
        hearing = Hearing.RADIO if by_radio else Hearing.ALL_ROUND
        site.record(Report(view, [Observation(view, bumped, times)], hearing=hearing))
    if not site.complex.landmarks:
        raise InputError(f"{path}: {account.why_nothing_is_heard(list_name)}")
    account.report(path, len(stored.left_out))
    addresses = stored.addresses
    site.labels = {
        one: Label(address=addresses[one]) for one in site.complex.landmarks if addresses.get(one, one) != one
    }
    progress("charting places")
    taught = {one.robot for one in site.places.keyframes.values()}
    site.placeless = bool(request.seen) or not walks.keys() <= taught
    chart_now(site)
    return site


def _moments(
    rows: Iterator[LogRow], account: LogAccount, walks: dict[str, Walk], begin: Callable[[Packet], Walk]
) -> Iterator[Moment]:
    """The moments of all robots. Each robot's walk is begun at its first packet, and left in `walks`."""
    while some := list(islice(rows, _ROWS_AT_ONCE)):
        account.count([row.packet for row in some])
        for robot, alike in groupby(some, attrgetter("robot")):
            its = list(alike)
            if robot not in walks:
                walks[robot] = begin(its[0].packet)
            yield from walks[robot].add(its)
    for walk in walks.values():
        yield walk.moment()


class _StoredMoments:
    """A view depends on how its beacons are heard in the whole log, so the levels wait in a file."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._count = file, 0
        self.peaks: dict[Landmark, float] = {}  # each beacon's highest level
        self.addresses: dict[Landmark, Landmark] = {}  # and its lowest real address
        self.left_out: Collection[Landmark] = ()

    def add(self, moment: Moment) -> None:
        pickle.dump(moment.levels, self._file)
        self._count += 1
        for (landmark, level), address in zip(moment.levels.items(), moment.addresses, strict=True):
            self.peaks[landmark] = max(level, self.peaks.get(landmark, level))
            self.addresses[landmark] = min(address, self.addresses.get(landmark, address))

    def leave_out(self, landmarks: Collection[Landmark]) -> None:
        self.left_out = landmarks
        self.peaks = {one: peak for one, peak in self.peaks.items() if one not in landmarks}

    def read(self) -> Iterator[Heard]:
        self._file.seek(0)
        for _ in range(self._count):
            yield {one: level for one, level in pickle.load(self._file).items() if one not in self.left_out}
