"""The one layout in which markers, estimates and the live page all show things."""

from functools import partial

from lc_mapper.coordinator import Coordinator
from lc_mapper.drawing.immersion import Layout
from lc_mapper.drawing.markings import Marks, marks_of
from lc_mapper.drawing.places import Frame, frame_of, site_layout
from lc_mapper.drawing.redrawing import Redrawing
from lc_mapper.drawing.shapes import SceneSettings
from lc_mapper.site_map import SiteMap

_AT_ONCE = 150  # landmarks, up to which a layout takes a few hundredths of a second


class Canvas:
    """`layout`, `frame` and `marks` are replaced, never changed. `frame` leads from atlas to layout."""

    def __init__(self, coordinator: Coordinator, settings: SceneSettings) -> None:
        self._site, self.settings, self._layouts = coordinator.site, settings, Redrawing[Layout](coordinator)
        self.surveyed: Layout = {}  # by address
        self.layout: Layout = {}
        self.frame: Frame | None = None
        self.marks = Marks({}, [])
        self._marked: object = None

    def update(self, now: float) -> None:
        """`now` is a steady time in seconds."""
        site, surveyed = self._site, self.settings.surveyed
        self._layouts.ask(
            now,
            self.settings.marker_period,
            (site.complex.size[:2], site.places.charted, site.places.edits, surveyed),
            self._as_surveyed if surveyed else partial(site_layout, previous=self.layout),
            quick=surveyed or len(site.complex.landmarks) <= _AT_ONCE,
        )
        if (layout := self._layouts.take(now)) is not None:
            self.layout = layout
        marked = (self.layout, site.places.atlas, site.spots, site.closures)
        if marked != self._marked:
            self._marked, self.frame = marked, frame_of(site.places.atlas, self.layout)
            self.marks = marks_of(site, self.layout, in_metres=surveyed)

    def _as_surveyed(self, site: SiteMap) -> Layout:
        return {site.id_of(address): place for address, place in self.surveyed.items()}
