"""A map as plain records, for exports, the report and `get_complex`."""

from typing import Any

from lc_core.landmarks import Landmark, format_landmark
from lc_mapper.map.complex import LandmarkComplex
from lc_mapper.map.site_map import SiteMap
from lc_mapper.views.immersion import Layout
from lc_mapper.views.places import site_layout
from lc_mapper.views.supported import supported_part


def shown_complex(site: SiteMap) -> LandmarkComplex:
    """A map made by radio is shown without its stray edges."""
    return supported_part(site.complex) if site.by_radio else site.complex


def exported_id(site: SiteMap, landmark: Landmark) -> str:
    """Return a landmark's id as an address that really exists, so that other tools can look it up."""
    return format_landmark(site.label(landmark).address or landmark)


def landmark_records(site: SiteMap, layout: Layout) -> list[dict[str, Any]]:
    return [
        {
            "id": exported_id(site, landmark),
            "x": round(x, 4),
            "y": round(y, 4),
            "name": site.label(landmark).name,
            "observations": site.complex.landmarks[landmark],
        }
        for landmark, (x, y) in layout.items()
    ]


def contents(site: SiteMap) -> tuple[list[dict[str, Any]], list[list[int]]]:
    """Return the landmarks' records, and the maximal simplices as indices into them."""
    layout = site_layout(site)
    place = {landmark: number for number, landmark in enumerate(layout)}
    return landmark_records(site, layout), [
        [place[one] for one in view] for view in shown_complex(site).maximal_simplices()
    ]
