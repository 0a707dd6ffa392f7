"""The picture of a trip."""

from pathlib import Path

import numpy as np

from lc_cli.pictures.figures import figure_for, floor_colours, show_floor
from lc_core.landmarks import Landmark
from lc_mapper.map.site_map import SiteMap
from lc_mapper.views.immersion import Layout
from lc_mapper.views.pictures import save, show_complex, show_places
from lc_mapper.views.places import frame_of, layout_in, site_layout
from lc_mapper.views.records import shown_complex
from lc_placement.floor import Floor, Points


def draw_trip(
    path: Path, floor: Floor, site: SiteMap, surveyed: Layout, trip: Points, goal: Landmark
) -> None:
    """A trip on the floor, beside the map as the robots know it, which is turned to match."""
    figure = figure_for(floor, width=7, panels=2)
    real, known = figure.subplots(1, 2)
    show_floor(real, floor, floor_colours(floor))
    atlas = site.places.atlas
    if atlas and (frame := frame_of(atlas, surveyed)):
        drawn = layout_in(site, atlas, frame, surveyed)
        show_places(known, atlas, frame)
        known.set(xlim=real.get_xlim(), ylim=real.get_ylim())
        real.plot(*np.transpose(list(surveyed.values())), "o", color="navy", ms=5, label="beacon")
    else:
        drawn = site_layout(site, surveyed)
        show_complex(real, site.complex, surveyed)
    show_complex(known, shown_complex(site), drawn)
    for axes, positions in ((real, surveyed), (known, drawn)):
        axes.plot(*positions[goal], "*", color="C3", ms=18, label="goal" if axes is real else None)
    real.plot(
        *trip.T, color="C1", lw=2.5, label="trip" if atlas else "trip, which ends once the goal is heard"
    )
    real.plot(*trip[0], "o", color="C1", ms=9, label="start")
    real.set_title("The floor" if site.places.plan else "The floor, which no robot sees")
    known.set_title("The map: beacons heard together" + (", and places" if atlas else ""))
    known.set_axis_off()
    figure.legend(loc="lower center", ncol=4, frameon=False)
    save(figure, path)
