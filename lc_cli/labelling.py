"""Finding the beacons' addresses with no typing. Only those that still have planned ids are changed."""

import time
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from statistics import median

from lc_cli.listening import listen
from lc_cli.progress import ask, say
from lc_core.errors import InputError
from lc_core.landmarks import PLANNED, Landmark, format_landmark
from lc_mapper.charting.drives import Drives
from lc_mapper.charting.vetting import phones_in
from lc_mapper.map.file import read_map
from lc_mapper.plans.chart import FEWEST_TO_PLACE, chart_on_plan
from lc_mapper.plans.matching import pair_with_marks
from lc_placement.beacons import Beacon, with_numbers
from lc_placement.floor import Floor
from lc_placement.starting import plan_of
from lc_sensing.filter import FilterSettings
from lc_sensing.sources import Listener, SourceSettings

_LEAD = 10.0  # dB by which a beacon in the hand must beat all others; one at arm's length is 20 fainter
_FEWEST_PACKETS = 2  # since one may be a stray


def label_by_holding(beacons: Sequence[Beacon], settings: SourceSettings, seconds: float) -> list[Beacon]:
    """Ask for each in turn. Ctrl-C or the end of the input keeps what is done, and another run goes on."""
    result = with_numbers(beacons)
    with closing(Listener(settings, FilterSettings())) as listener, suppress(KeyboardInterrupt, EOFError):
        for place in sorted(_unlabelled(result), key=lambda one: result[one].number):
            number, taken = result[place].number, {one.id: one.number for one in result}
            question = f"Hold beacon {number} against the receiver and press Enter, or type s to skip it."
            while _ask(question) != "s":
                address, words = _loudest(listener, seconds)
                if address in taken:
                    say(f"That is beacon {taken[address]} again. Put it aside.")
                elif address:
                    say(f"Beacon {number} is {words}. Write {number} on it.")
                    result[place] = replace(result[place], id=address)
                    break
                else:
                    say(words)
    return result


def label_by_drive(beacons: Sequence[Beacon], floor: Floor, database: Path, unasked: bool) -> list[Beacon]:
    """Show which beacon seems to hang at each mark, and take the pairs that the person confirms."""
    result, places = with_numbers(beacons), read_map(database).places
    unlabelled = _unlabelled(result)
    strangers = {
        *phones_in(places.keyframes),
        *(places.atlas.left_out[:, 0].tolist() if places.atlas else ()),
    }
    if len(places.keyframes) < FEWEST_TO_PLACE:
        raise InputError(f"{database}: it has too little driving; let robots explore for some minutes")
    drives = Drives(sorted(places.keyframes.values(), key=lambda one: one.robot)).without(strangers)
    if min(len(drives.landmarks), len(result)) < 3:
        raise InputError(f"{database}: a drive needs at least three beacons, heard and listed; use --listen")
    chart = chart_on_plan(plan_of(floor, result), {}).chart
    assert chart  # since a plan needs no driving
    pairs = pair_with_marks(drives, chart.atlas, places.atlas)
    real = {one.id for one in result if one.id not in PLANNED}
    found = {}
    for place in unlabelled:
        beacon, words = result[place], "not heard"
        if (pair := pairs.get(beacon.id)) and pair.heard not in real:
            found[place], words = pair, format_landmark(pair.heard) + ("" if pair.sure else "  unsure")
        say(f"{beacon.number:4}  at {beacon.x:.1f},{beacon.y:.1f}  {words}")
    sure = sum(one.sure for one in found.values())
    if sure < len(found) / 2:
        say("Let the robots drive on, or give one beacon in a corner its address by another way.")
    try:
        answer = (
            "y" if unasked else _ask(f"Take the {sure} that are sure (y), all {len(found)} (a), or none (n)?")
        )
    except EOFError:
        raise InputError("nobody has confirmed the pairs; give --yes to take those that are sure") from None
    for place, pair in found.items():
        if answer == "a" or (answer == "y" and pair.sure):
            result[place] = replace(result[place], id=pair.heard)
    return result


def _unlabelled(beacons: Sequence[Beacon]) -> list[int]:
    if not (places := [place for place, one in enumerate(beacons) if one.id in PLANNED]):
        raise InputError("every beacon of the list has its real address already")
    return places


def _loudest(listener: Listener, seconds: float) -> tuple[Landmark, str]:
    """The sender that is far louder than any other, or else 0; and words on it."""
    listener.take(time.monotonic())  # from before it was in place
    heard: dict[tuple[Landmark, int], list[float]] = {}
    for packets in listen(listener, seconds):
        for one in packets:
            heard.setdefault((listener.filter.identify(one.landmark), one.receiver), []).append(one.rssi)
    levels = sorted((median(its), key[0]) for key, its in heard.items() if len(its) >= _FEWEST_PACKETS)
    if not levels:
        return 0, "Nothing was heard. Is the beacon switched on?"
    level, address = levels[-1]
    rival, other = max((one for one in levels if one[1] != address), default=(-float("inf"), 0))
    if level - rival < _LEAD:
        both = " and ".join(map(format_landmark, (address, other)))
        return 0, f"{both} are about equally loud. Take other beacons and phones a few metres away."
    return address, f"{format_landmark(address)} ({level:.0f} dBm)"


def _ask(question: str) -> str:
    """The first letter of the answer."""
    if (answer := ask(question)) is None:
        raise EOFError
    return answer[:1]
