"""Where robots can drive on a plan, and how their driving corrects that."""

import numpy as np
from scipy import ndimage

from lc_mapper.charting.drives import Drives
from lc_mapper.charting.layout import Layout
from lc_mapper.charting.ways import Ways, blurred, coarse, need_of_visits, traces_of, with_cliffs
from lc_mapper.plans.ground import Ground
from lc_navigation.places.atlas import FINE_CELL, Values

_EDGE = 0.16  # metres over which the chance of contact rises at a wall, since a plan is no more exact
# Metres into a wall at which that chance is a half; a wall is felt only once it is pressed.
_EDGE_SHIFT = 0.04
# Extra cost of a metre right beside a wall, and the metres of room over which that falls to 1/e.
_MARGIN_COST, _MARGIN = 6.0, 0.14
# The same for a gap that a robot only just fits, and so seldom finds.
_SQUEEZE_COST, _SQUEEZE = 60.0, 0.04
_BLUR = 0.15  # metres of blur on passes and contacts; about the error of a pose on a plan
_OFF_WALLS = 0.15  # metres of room from which a contact is with something that the plan lacks
# Blurred passes that the plan's free floor counts as; about two contacts outweigh that.
_PLANNED_PASSES = 0.35
_THING_COST = 30.0  # factor on the squared odds of contact in a metre's cost
_MOST_ODDS = 4.0  # of contact on the plan's free floor, so that a way leads there if there is no other
_THROUGH_WALL = 0.8  # blurred passes from which a wall of the plan is taken for an open door; about three
_DOOR_COST = 8.0  # of a metre through such a wall


def planned_ways(ground: Ground) -> Ways:
    room, passable = ground.room_at(ground.fine_places), ground.passable()
    near = ndimage.binary_dilation(passable, np.ones((3, 3)))
    occupancy = np.where(near, np.clip(0.5 - (room + _EDGE_SHIFT) / _EDGE, 0, 1), 1)
    spare = np.maximum(room, 0)
    cost = 1 + _MARGIN_COST * np.exp(-spare / _MARGIN) + _SQUEEZE_COST * np.exp(-spare / _SQUEEZE)
    passable &= room > -FINE_CELL / 2
    return Ways(
        occupancy,
        np.where(passable, cost, np.inf),
        (coarse(occupancy) < 0.4).astype(float),
        np.zeros(0, complex),
        passable,
        occupancy,
        occupancy > 0.5,
    )


def corrected_ways(ground: Ground, planned: Ways, drives: Drives, layout: Layout) -> Ways:
    """Add the furniture and the shut doors that robots have touched, and open what they drove through."""
    passes, contacts, trust = traces_of(drives, layout, ground.shape)
    room = ground.room_at(ground.fine_places)
    passed, touched = blurred(passes, _BLUR), blurred(contacts * (room > _OFF_WALLS), _BLUR)
    odds: Values = np.minimum(touched / (passed + _PLANNED_PASSES) * 2, _MOST_ODDS)
    opened = ~planned.driven & (passed > _THROUGH_WALL) & (room < -_OFF_WALLS / 2)
    opened = ndimage.binary_dilation(opened, iterations=2) & (passed > _THROUGH_WALL / 2) & ~planned.driven
    opened |= ~planned.driven & (room > 0) & (passed > 0) & _joined_to(opened, room > 0)
    occupancy = np.where(opened, 0.25, np.maximum(planned.occupancy, odds**2 / (1 + odds**2)))
    cost = np.where(opened, _DOOR_COST, planned.cost) + _THING_COST * odds**2
    need = need_of_visits(drives, layout, trust, coarse(occupancy) < 0.4)
    ways = planned._replace(occupancy=occupancy, cost=cost, need=need, driven=planned.driven | opened)
    return with_cliffs(ways._replace(felt=planned.felt & ~opened), drives, layout)


def _joined_to(doors: np.ndarray, floor: np.ndarray) -> np.ndarray:
    return np.asarray(ndimage.binary_propagation(doors, mask=floor | doors))
