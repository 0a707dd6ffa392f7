"""The one layout in which markers, estimates and the live page all show things."""

import math
from functools import partial

from lc_mapper.map.analysis import Analyse
from lc_mapper.map.markings import Place
from lc_mapper.map.site_map import SiteMap
from lc_mapper.views.immersion import Layout
from lc_mapper.views.markings import Marks, marks_of
from lc_mapper.views.places import frame_of, site_layout
from lc_mapper.views.redrawing import Redrawing
from lc_mapper.views.shapes import SceneSettings
from lc_navigation.places.frames import Frame

# Landmarks up to which a layout is made at once, since it takes only a few hundredths of a second.
_QUICK_LAYOUT_SIZE = 150


class Canvas:
    """Holds the current layout: where each landmark is drawn.

    `layout`, `frame` and `marks` are replaced, never changed. `frame` leads from the atlas to the layout.
    """

    def __init__(self, site: SiteMap, analyse: Analyse, settings: SceneSettings, surveyed: Layout) -> None:
        self.site, self.analyse, self.settings = site, analyse, settings
        self._layouts = Redrawing[Layout](site, analyse)
        self.surveyed = surveyed  # by address
        self.layout: Layout = {}
        self.frame: Frame | None = None
        self.marks = Marks({}, [])
        self.watched = False  # a viewer sets it at each look; a slow layout is made only then
        self._marked: object = None

    def update(self, now: float) -> None:
        """Start a new layout if one is due, and take a finished one. `now` is a steady time in seconds."""
        site, surveyed = self.site, self.settings.surveyed
        landmarks, atlas = site.complex.landmarks, site.places.atlas
        quick = (
            surveyed
            or len(landmarks) <= _QUICK_LAYOUT_SIZE
            or bool(atlas and landmarks.keys() <= atlas.index.keys())
        )
        if quick or self.watched:
            state = (site.complex.size[:2], site.places.charted, site.places.edits, surveyed)
            lay_out = self._as_surveyed if surveyed else partial(site_layout, previous=self.layout)
            self._layouts.ask(now, self.settings.marker_period, state, lay_out, quick)
            self.watched = False
        if (layout := self._layouts.take(now)) is not None:
            self.layout = layout
        marked = (self.layout, site.places.atlas, site.spots, site.closures)
        if marked != self._marked:
            self._marked, self.frame = marked, frame_of(site.places.atlas, self.layout)
            self.marks = marks_of(site, self.layout, in_metres=surveyed)

    @property
    def blank(self) -> bool:
        """Whether the map's first layout is yet to come. A drawing made now would only delay the real one."""
        return not self.layout and bool(self.site.complex.landmarks)

    def place_nearest(self, x: float, y: float) -> Place | None:
        """Return the landmark or spot that is drawn nearest to a point."""
        drawn: dict[Place, tuple[float, float]] = {
            one: at for one, at in self.layout.items() if one in self.site.complex.landmarks
        }
        drawn.update(self.marks.spots.items())
        return min(drawn, key=lambda one: math.dist(drawn[one], (x, y)), default=None)

    def _as_surveyed(self, site: SiteMap) -> Layout:
        return {site.id_of(address): place for address, place in self.surveyed.items()}
