"""The paper's landmark placement algorithm (LPA, Algorithm 1)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from lc_core.settings import Settings, setting
from lc_placement.floor import Floor, Mask, Points, values_at
from lc_placement.pose_set import PoseIds
from lc_placement.poses import Poses
from lc_sensing.settings import Footprint


@dataclass(frozen=True)
class FiltrationSettings(Settings):
    """The paper's method."""

    first_range: float = setting(12.0, "radius of the first footprint, in metres", (0.2, 50))
    range_steps: int = setting(20, "steps in which the radius shrinks", (1, 200))
    angle_steps: int = setting(5, "steps in which the angle shrinks from 180 degrees", (1, 200))
    shift: float = setting(1.2, "metres from the blind poses' centroid to their beacon (delta S)", (0, 50))
    speck: int = setting(2, "cells in a blind patch that is left alone; 0 covers every pose", (0, 10_000))


def footprints(target: Footprint, settings: FiltrationSettings) -> list[Footprint]:
    """Nested footprints that end with the true one: first the radius shrinks, then the angle."""
    widest = max(target.fov, 180.0)
    ranges = np.linspace(max(settings.first_range, target.range), target.range, settings.range_steps + 1)
    angles = np.linspace(widest, target.fov, settings.angle_steps + 1)
    shapes = [(radius, widest) for radius in ranges.tolist()]
    shapes += [(target.range, angle) for angle in angles.tolist()]
    return [Footprint(*shape) for shape in dict.fromkeys(shapes)]


def place_by_filtration(
    floor: Floor,
    footprint: Footprint,
    zone: Mask,
    settings: FiltrationSettings,
    installed: Points,
    progress: Callable[[str], None] = lambda _: None,
) -> tuple[Points, int]:
    """The beacons to add, in grid coordinates, and the number of poses that none can cover.

    Each beacon covers a blind pose, or that pose is given up, so the algorithm always ends.
    """
    beacons = list(installed)
    uncoverable = 0
    for shape in footprints(footprint, settings):
        progress(f"{len(beacons)} beacons at {shape.range:.1f} m and {shape.fov:.0f} degrees")
        poses = Poses(floor, shape, zone)
        blind = poses.counts(np.reshape(beacons, (-1, 2))) == 0
        shift = 0.0 if shape.all_round else settings.shift / floor.resolution
        uncoverable = 0
        for heading in range(poses.headings):
            while len(component := _largest_component(poses, blind, heading)) > settings.speck:
                beacon, hearing = _beacon_for(poses, component, shift)
                blind[hearing] = False
                if beacon is None:
                    uncoverable += 1
                else:
                    beacons.append(beacon)
    return np.reshape(beacons[len(installed) :], (-1, 2)), uncoverable


def _largest_component(poses: Poses, blind: Mask, heading: int) -> NDArray[np.intp]:
    """The largest connected set of blind poses with one heading."""
    in_slice = blind[heading :: poses.headings]
    if not in_slice.any():
        return np.zeros(0, np.intp)
    image = np.zeros_like(poses.mask)
    image[poses.mask] = in_slice
    labels = ndimage.label(image, np.ones((3, 3)))[0][poses.mask]
    return np.flatnonzero(labels == np.bincount(labels[in_slice]).argmax()) * poses.headings + heading


def _beacon_for(poses: Poses, component: NDArray[np.intp], shift: float) -> tuple[Points | None, PoseIds]:
    """A beacon ahead of the centroid, nearer if a wall is in the way, and the poses that hear it."""
    cells = poses.positions(component)
    # A crescent's centroid lies outside it, so take the nearest of its own poses.
    pose = component[[np.linalg.norm(cells - cells.mean(axis=0), axis=1).argmin()]]
    distances = [*np.arange(shift, 0.5, -1.0), 0.0, 1.0]
    options = np.floor(np.vstack([poses.ahead(pose, distance) for distance in distances]) + 0.5)
    if poses.headings == 1:
        options = np.vstack([options, options[0] + [(0, 1), (-1, 0), (0, -1)]])
    options = options[values_at(poses.floor.free, options) != 0]
    options = options[poses.floor.sight.all_clear(poses.positions(pose), options)]
    for option in options:
        hearing = next(poses.hearing(option[None])).ids
        if np.isin(component, hearing).any():
            return option, hearing
    return None, pose.astype(np.int32)
