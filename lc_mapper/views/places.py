"""The places of a map in a drawing: the landmarks' spots, the floor that was found, and beliefs."""

import numpy as np

from lc_mapper.map.site_map import SiteMap
from lc_mapper.views.immersion import Layout, immerse
from lc_navigation.places.atlas import CELL, FINE, OCCUPANCY_STEPS, Atlas, Points
from lc_navigation.places.frames import Frame, fit_frame

# Share of the landmarks that the atlas must know for the drawing to use it; with fewer, too many would be
# guessed.
_LEAST_PLACED_SHARE = 0.7


def site_layout(site: SiteMap, previous: Layout | None = None) -> Layout:
    """Lay the landmarks out in the atlas's metres if the map has places, and else by connectivity."""
    atlas, landmarks = site.places.atlas, sorted(site.complex.landmarks)
    spots = (
        {one: complex(atlas.spots[atlas.index[one]]) for one in landmarks if one in atlas.index}
        if atlas
        else {}
    )
    if not atlas or not spots or len(spots) < _LEAST_PLACED_SHARE * len(landmarks):
        return immerse(site.complex, previous, site.by_radio)
    if len(spots) < len(landmarks):
        drawn = immerse(site.complex, by_radio=site.by_radio)
        frame = fit_frame(
            [complex(*drawn[one]) for one in spots], list(spots.values()), scale=True, mirror=True
        )
        spots = {one: frame.of(complex(*drawn[one])) for one in landmarks} | spots
    return {one: (spots[one].real, spots[one].imag) for one in landmarks}


def frame_of(atlas: Atlas | None, layout: Layout) -> Frame | None:
    """Fit the frame that leads from an atlas into a layout, by the landmarks that both have."""
    shared = [one for one in layout if atlas and one in atlas.index]
    if not atlas or len(shared) < 2:
        return None
    spots = [atlas.spots[atlas.index[one]] for one in shared]
    return fit_frame(spots, [complex(*layout[one]) for one in shared], scale=True, mirror=True)


def found_floor(atlas: Atlas) -> Points:
    """The centres of the cells of the radio grid that are open."""
    rows, columns = np.nonzero(atlas.occupancy[FINE // 2 :: FINE, FINE // 2 :: FINE] < OCCUPANCY_STEPS / 2)
    return np.asarray((columns + 1j * rows) * CELL)
