"""The one layout in which markers, estimates and the live page all show things."""

import math
from functools import partial

from lc_core.landmarks import Landmark
from lc_core.points import Point, point_at
from lc_mapper.map.analysis import Analyse
from lc_mapper.map.markings import Place
from lc_mapper.map.site_map import SiteMap
from lc_mapper.views.immersion import Layout
from lc_mapper.views.markings import Marks, marks_of
from lc_mapper.views.places import frame_of, has_metres, site_layout
from lc_mapper.views.redrawing import Redrawing
from lc_mapper.views.shapes import SceneSettings
from lc_navigation.places.frames import Frame, frame_name, map_frame
from lc_navigation.protocol import Belief, Code, RequestError

# Landmarks up to which a layout is made at once, since it takes only a few hundredths of a second.
_QUICK_LAYOUT_SIZE = 150
_NOTABLE_GROWTH = 1.01  # factor on the edges; less hardly moves a landmark in the drawing
_ON_IT = 0.25  # metres within which a click is on a landmark or a spot; about the size of its marker
# How far a click may be from the nearest landmark on a map with no places: in edges, and in metres.
_BESIDE, _BESIDE_IN_METRES = 1.5, 5.0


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
            edges = round(math.log(len(site.complex.edges) + 1, _NOTABLE_GROWTH))
            state = (len(landmarks), edges, site.places.charted, site.places.edits, surveyed)
            lay_out = self._as_surveyed if surveyed else partial(site_layout, previous=self.layout)
            self._layouts.ask(now, self.settings.marker_period, state, lay_out, quick)
            self.watched = False
        if (layout := self._layouts.take(now)) is not None:
            self.layout = layout
        marked = (self.layout, site.places.atlas, site.spots, site.closures, site.places.obstacles.all)
        if marked != self._marked:
            self._marked, self.frame = marked, frame_of(site.places.atlas, self.layout)
            self.marks = marks_of(site, self.layout, in_metres=surveyed)

    @property
    def blank(self) -> bool:
        """Whether the map's first layout is yet to come. A drawing made now would only delay the real one."""
        return not self.layout and bool(self.site.complex.landmarks)

    @property
    def frame_name(self) -> str:
        """The frame_id of all that is in the layout."""
        if self.settings.surveyed:
            return self.settings.frame
        return frame_name(self.settings.frame, self.site.places.atlas if has_metres(self.site) else None)

    def place_at(self, point: Point) -> Place:
        """Return the goal that a click on the layout means: what is drawn there, or else that point."""
        atlas, nearest = self.site.places.atlas, self.place_nearest(point.x, point.y)
        drawn = self.marks.spots.get(nearest) if isinstance(nearest, str) else self.layout.get(nearest or 0)
        gap = math.dist(drawn, point[:2]) if drawn else math.inf
        if atlas and self.frame and has_metres(self.site) and (gap > _ON_IT or point.heading is not None):
            clicked = Belief(point.x, point.y, point.heading or 0.0, 0.0)
            x, y, heading, _ = map_frame(atlas).of_belief(self.frame.inverse.of_belief(clicked))
            return point_at(x, y, None if point.heading is None else heading)
        if nearest is None or gap > (_BESIDE_IN_METRES if self.settings.surveyed else _BESIDE):
            raise RequestError(Code.UNREACHABLE, f"{point.x:g},{point.y:g} is outside the map as it is drawn")
        return nearest

    def place_nearest(self, x: float, y: float) -> Landmark | str | None:
        """Return the landmark or spot that is drawn nearest to a point."""
        drawn: dict[Landmark | str, tuple[float, float]] = {
            one: at for one, at in self.layout.items() if one in self.site.complex.landmarks
        }
        drawn.update(self.marks.spots.items())
        return min(drawn, key=lambda one: math.dist(drawn[one], (x, y)), default=None)

    def _as_surveyed(self, site: SiteMap) -> Layout:
        return {site.id_of(address): place for address, place in self.surveyed.items()}
