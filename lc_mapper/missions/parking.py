"""Where idle robots can stand without being in the way."""

import math
from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import NDArray

from lc_mapper.map.closed_discs import point_of
from lc_mapper.missions.crowding import beside
from lc_mapper.missions.member import Member
from lc_mapper.routes import Planner
from lc_navigation.places.atlas import CELL, FINE_CELL, OCCUPANCY_STEPS, Atlas, Points, Values
from lc_navigation.places.zones import Zones

_REACH = 6.0  # metres from a robot within which it looks for a place; about the next room
_APART = 2.5  # metres from other robots beyond which more room is worth no more driving
_OFF_GOALS = 1.0  # metres from a landmark's spot at which a parked robot leaves room to arrive there
# Metres of driving that it is worth to gain a metre of either room, and to get out of a passage.
_ROOM_WORTH, _PASSAGE_WORTH = 6.0, 8.0
_SCATTER = 0.7  # metres from its parking place at which a robot may really come to stand
_SURE_FLOOR = 0.15  # most chance of contact at and around a parking place, so that the robot gets there
_STEPS = np.arange(-_REACH, _REACH, CELL)
_GRID = np.add.outer(_STEPS, 1j * _STEPS).ravel()  # metres from a robot to the places that are tried
_DIRECTIONS = np.exp(1j * np.linspace(0, math.tau, 36, endpoint=False))  # ten degrees apart, to find a door
_BODY = np.append(0, 0.25 * _DIRECTIONS[::6])  # metres from a place to points that must be free there
# Points in metres around a place, along rays that reach past a door beside it.
_RAYS = np.outer(_DIRECTIONS, np.arange(0.2, 1.3, FINE_CELL / 2))


def parking_places(
    atlas: Atlas, planner: Planner, members: Mapping[str, Member], movable: Collection[str]
) -> dict[str, complex]:
    """Give a better place in the atlas to each movable robot that is in a passage or beside another."""
    site = planner.site
    located = {robot: one for robot, one in members.items() if robot in site.places.beliefs}
    at = {robot: site.places.beliefs[robot].place for robot in located}
    in_the_way = [
        robot
        for robot in at
        if robot in movable and (beside(site, located, robot) or in_passage(atlas, at[robot]))
    ]
    zones, places = Zones(atlas, planner.barriers), {}
    taken = [place for robot, place in at.items() if robot not in in_the_way]
    for robot in in_the_way:
        if (place := _best_place(atlas, zones, at[robot], taken)) is not None:
            places[robot] = place
        taken.append(places.get(robot, at[robot]))
    return places


def place_aside(atlas: Atlas, planner: Planner, robot: str) -> complex | None:
    """A place near a robot that leaves room where it now stands, and at every named spot."""
    site = planner.site
    if robot not in site.places.beliefs:
        return None
    taken = [one.place for one in site.places.beliefs.values()]
    taken += [point for key in site.spots if (point := point_of(site, key)) is not None]
    return _best_place(atlas, Zones(atlas, planner.barriers), site.places.beliefs[robot].place, taken)


def in_passage(atlas: Atlas, place: complex) -> bool:
    """Whether a place is at a door or in a corridor, where the floor is open in two separate directions."""
    clear = _is_clear(atlas, place + _RAYS, 0.5)
    return bool(np.count_nonzero(clear & ~np.roll(clear, 1)) > 1)


def _best_place(atlas: Atlas, zones: Zones, start: complex, taken: list[complex]) -> complex | None:
    places = start + _GRID[_is_clear(atlas, np.add.outer(start + _GRID, _BODY), _SURE_FLOOR)]
    passages = np.array([in_passage(atlas, place) for place in places.tolist()], float)
    nearby = abs(np.subtract.outer(places, places)) < _SCATTER
    lack = _lack_of_room(places, np.array(taken), _APART) + _lack_of_room(places, atlas.spots, _OFF_GOALS)
    costs = (
        abs(places - start) + _ROOM_WORTH * lack + _PASSAGE_WORTH * (nearby @ passages) / nearby.sum(axis=1)
    )
    return next((place for place in places[costs.argsort()].tolist() if zones.depth(place) < 0), None)


def _is_clear(atlas: Atlas, rows: Points, chance: float) -> NDArray[np.bool_]:
    """Whether every point of each row has less than this chance of contact."""
    return np.asarray((atlas.occupancy.take(atlas.fine_cells(rows)) < chance * OCCUPANCY_STEPS).all(axis=1))


def _lack_of_room(places: Points, others: Points, room: float) -> Values:
    return np.asarray(room - abs(np.subtract.outer(places, others)).min(axis=1, initial=room))
