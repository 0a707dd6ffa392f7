"""The places of a map in a drawing: the landmarks' spots, the floor that was found, and beliefs."""

from functools import lru_cache

import numpy as np

from lc_core.landmarks import Landmark
from lc_mapper.map.site_map import SiteMap
from lc_mapper.views.immersion import Layout, immerse
from lc_navigation.places.atlas import CELL, FINE, OCCUPANCY_STEPS, Atlas, Points
from lc_navigation.places.frames import Frame, fit_frame, map_frame

# Share of the landmarks that the atlas must know for the drawing to use it; with fewer, too many would be
# guessed.
_LEAST_PLACED_SHARE = 0.7


def has_metres(site: SiteMap) -> bool:
    """Whether a map is drawn in its frame's metres, and not by connectivity."""
    atlas, landmarks = site.places.atlas, site.complex.landmarks
    placed = len(atlas.index.keys() & landmarks.keys()) if atlas else 0
    return bool(atlas and placed and (atlas.planned or placed >= _LEAST_PLACED_SHARE * len(landmarks)))


def site_layout(site: SiteMap, previous: Layout | None = None) -> Layout:
    """Lay the landmarks out in the map's frame if it has places, and else by connectivity."""
    atlas, landmarks = site.places.atlas, sorted(site.complex.landmarks)
    if not (atlas and has_metres(site)):
        return immerse(site.complex, previous, site.by_radio)
    known = dict(zip(atlas.index, map_frame(atlas).of(atlas.spots).tolist(), strict=True)) | _hung_at(site)
    spots = {one: known[one] for one in landmarks if one in known}
    if len(spots) < len(landmarks):
        drawn = immerse(site.complex, by_radio=site.by_radio)
        frame = fit_frame(
            [complex(*drawn[one]) for one in spots], list(spots.values()), scale=True, mirror=True
        )
        spots = {one: frame.of(complex(*drawn[one])) for one in landmarks} | spots
    return {one: (spots[one].real, spots[one].imag) for one in landmarks}


def _hung_at(site: SiteMap) -> dict[Landmark, complex]:
    """Where the plan's beacons hang, as far as is known."""
    plan, fit = site.places.plan, site.places.chart and site.places.chart.plan_fit
    if not (plan and fit):
        return {}
    marks = {one: mark.place for one, mark in plan.marks.items()}
    return (
        marks | dict(fit.moved) | {one: marks[other] for one, other in fit.swapped.items() if other in marks}
    )


def frame_of(atlas: Atlas | None, layout: Layout) -> Frame | None:
    """Fit the frame that leads from an atlas into a layout, by the landmarks that both have."""
    if atlas and atlas.planned:
        return map_frame(atlas)
    shared = [one for one in layout if atlas and one in atlas.index]
    if not atlas or len(shared) < 2:
        return None
    spots = [atlas.spots[atlas.index[one]] for one in shared]
    return fit_frame(spots, [complex(*layout[one]) for one in shared], scale=True, mirror=True)


def layout_in(site: SiteMap, atlas: Atlas, frame: Frame, previous: Layout) -> Layout:
    """Lay the landmarks out in another frame than the map's. `frame` leads there from the map's atlas."""
    back = map_frame(atlas).inverse
    places = {
        one: complex(frame.of(back.of(complex(*at)))) for one, at in site_layout(site, previous).items()
    }
    return {one: (place.real, place.imag) for one, place in places.items()}


def found_floor(atlas: Atlas) -> Points:
    """The centres of the cells of the radio grid that are open."""
    rows, columns = np.nonzero(atlas.occupancy[FINE // 2 :: FINE, FINE // 2 :: FINE] < OCCUPANCY_STEPS / 2)
    return np.asarray((columns + 1j * rows) * CELL)


@lru_cache(maxsize=1)
def furniture(atlas: Atlas) -> Points:
    """The centres of the cells of the driving grid in which robots have met something that the plan lacks."""
    cells = np.flatnonzero((atlas.occupancy > OCCUPANCY_STEPS / 2) & atlas.planned)
    return atlas.fine_places(cells[~atlas.is_felt(cells)])
