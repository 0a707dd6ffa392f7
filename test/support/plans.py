"""The small flat, as a plan that its owner gives."""

from dataclasses import replace
from functools import cache

from lc_mapper.charting.packing import pack
from lc_mapper.map.site_map import SiteMap
from lc_navigation.places.keyframes import Keyframer
from lc_placement.beacons import write_beacons
from lc_placement.floor import Floor
from lc_placement.starting import plan_of, put_on_plan
from support.places import flat, released_flat, wander
from support.sites import save_floor, simulation
from support.working import Workplace


@cache
def beacons():
    return released_flat()[0]


def planned_site(listed=None, floor=None):
    site = SiteMap()
    put_on_plan(site, plan_of(floor or flat(), listed or beacons()), listed or beacons())
    return site


def planned_workplace(real_floor=None):
    return Workplace(real_floor or flat(), beacons(), planned_site(), "measured")


def papers(folder):
    """The files of the plan and of the beacon list."""
    write_beacons(folder / "beacons.csv", beacons())
    return save_floor(flat(), folder), folder / "beacons.csv"


def stretched(factor):
    """The floor and the beacons, as drawn to a wrong scale."""
    listed = [replace(one, x=factor * one.x, y=factor * one.y) for one in beacons()]
    return Floor(flat().free, 0.1 * factor), listed


def keyframes_of(sim=None, ticks=1200, start=(2, 2, 0)):
    """One robot's wandering, by serial number. The default is ten minutes of it in the flat."""
    sim, keyframer = sim or simulation(flat(), beacons(), sensor="measured"), Keyframer()
    made = (keyframer.add(tick.step, tick.levels) for tick in wander(sim, "ada", ticks, start))
    return dict(enumerate((pack("ada", one) for one in made if one), 1))
