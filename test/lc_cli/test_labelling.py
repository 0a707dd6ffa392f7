"""Labelling with no typing."""

import io
from dataclasses import replace
from random import Random

import pytest

from lc_mapper.map.file.store import write_map
from lc_mapper.map.site_map import SiteMap
from lc_placement.beacons import read_beacons, write_beacons
from support.places import flat
from support.plans import beacons, keyframes_of, papers
from support.sites import simulation

# A receiver in the person's other hand. Each line that they enter puts the next set of beacons on the air.
RADIO = """
import sys
import landmark_complex as lc

class Radio(lc.PacketSource):
    def __init__(self, left, right):
        pass

    def poll(self, now):
        return [lc.Packet(now, 0xC00000000000 + one, level) for one, level in sys.stdin.air.items()]
"""


class Person(io.StringIO):
    def __init__(self, *turns):
        super().__init__()
        self.turns, self.air = list(turns), {}

    def readline(self):
        turn = self.turns.pop(0) if self.turns else ""
        if turn is KeyboardInterrupt:
            raise turn
        self.air = turn if isinstance(turn, dict) else {}
        return turn if isinstance(turn, str) else "\n"


@pytest.fixture
def hold(lc, tmp_path, monkeypatch):
    (tmp_path / "radio.py").write_text(RADIO)
    write_beacons(listed := tmp_path / "beacons.csv", beacons()[:3])

    def run(*turns, status=0):
        monkeypatch.setattr("sys.stdin", Person(*turns))
        source = "--source", f"{tmp_path}/radio.py:Radio", "--seconds", 0.35
        said = lc("label", listed, "--listen", *source, "-o", listed, status=status)
        return (
            said
            if status
            else [one.id & 0xFF if one.id >> 40 == 0xC0 else None for one in read_beacons(listed)]
        )

    return run


def test_each_beacon_in_the_hand_gets_its_number(hold):
    assert hold({7: -35, 8: -70}, {7: -68, 8: -40}, {9: -30}) == [7, 8, 9]
    assert "has its real address already" in hold(status=2)


def test_silence_a_tie_and_a_beacon_held_twice_are_asked_again(hold):
    assert hold({}, {7: -40, 8: -45}, {8: -40}, {8: -40}, {7: -40}) == [8, 7, None]


@pytest.mark.parametrize("end", ["", KeyboardInterrupt])
def test_labelling_that_is_broken_off_goes_on_where_it_was(hold, end):
    assert hold("S\n", {8: -40}, end) == [None, 8, None]
    assert hold({7: -40}, {9: -40}) == [7, 8, 9]


@pytest.fixture(scope="module")
def driven(tmp_path_factory):
    """The real beacons, and a map of twelve minutes' driving that also heard a neighbour's."""
    addresses = Random(0).sample(range(0xC00000000000, 0xC000000000FF), 9)
    real = [replace(one, id=address) for one, address in zip(beacons(), addresses, strict=False)]
    sim, site = (
        simulation(flat(), [*real, replace(real[0], id=addresses[8], x=0.02, y=0.02)], sensor="measured"),
        SiteMap(),
    )
    site.places.extend(keyframes_of(sim, 1500).values())
    write_map(path := tmp_path_factory.mktemp("driven") / "map.db", site)
    return real, path


@pytest.fixture
def by_drive(lc, driven, tmp_path, monkeypatch):
    floor, listed = papers(tmp_path)

    def run(*flags, answer="", status=0, known=1):
        write_beacons(listed, driven[0][:known] + beacons()[known:])
        monkeypatch.setattr("sys.stdin", io.StringIO(answer))
        said = lc("label", listed, "--drive", driven[1], "--map", floor, *flags, "-o", listed, status=status)
        return said if status else read_beacons(listed)

    return run


def test_a_short_drive_shows_which_beacon_hangs_where(by_drive, driven):
    assert by_drive(answer="n\n")[1:] == beacons()[1:]
    sure = by_drive("--yes")
    assert all(one in (real, old) for one, real, old in zip(sure, driven[0], beacons(), strict=True))
    assert sum(one in driven[0] for one in sure) >= 6


def test_a_floor_that_looks_alike_from_two_sides_gives_no_wrong_pair(by_drive, driven):
    sure = by_drive("--yes", known=0)
    assert all(one in (real, old) for one, real, old in zip(sure, driven[0], beacons(), strict=True))


def test_a_person_may_take_all_pairs(by_drive, driven):
    assert by_drive(answer="All\n") == driven[0]


def test_nothing_is_taken_unconfirmed(by_drive, tmp_path):
    assert "give --yes" in by_drive(status=2, known=0)
    assert read_beacons(tmp_path / "beacons.csv") == beacons()


def test_wrong_uses_are_explained(lc, tmp_path, explored):
    floor, listed = papers(tmp_path)
    for flags, cause in (
        ([], "give one of"),
        (["--listen", "--drive", explored / "map.db"], "give one of"),
        (["--drive", explored / "map.db"], "give --map"),
        (["--drive", explored / "map.db", "--map", floor], "too little driving"),
    ):
        assert cause in lc("label", listed, *flags, "-o", listed, status=2)
