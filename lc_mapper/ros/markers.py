"""Shapes as marker messages that RViz accepts."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache

from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from lc_mapper.views.shapes import Shape

_COLOURS_KEPT = 1024  # messages; a drawing repeats few colours, and making a message is slow
# The marker type for each kind of shape.
_TYPES = {
    "dots": Marker.SPHERE_LIST,
    "lines": Marker.LINE_LIST,
    "triangles": Marker.TRIANGLE_LIST,
    "text": Marker.TEXT_VIEW_FACING,
}


def marker_array(
    shapes: Sequence[Shape], frame: str, before: Mapping[str, int]
) -> tuple[MarkerArray, Counter[str]]:
    """The markers, and how many each layer has. Those that were there `before` and are gone get deleted.

    RViz takes an empty list of points for an error, and DELETEALL would wipe the other publisher's.
    """
    array, counts = MarkerArray(), Counter[str]()
    for shape in shapes:
        if shape.places:
            array.markers.append(_marker(shape, counts[shape.layer]))
            counts[shape.layer] += 1
    for layer, count in before.items():
        array.markers += [
            Marker(ns=layer, id=gone, action=Marker.DELETE) for gone in range(counts[layer], count)
        ]
    for marker in array.markers:
        marker.header.frame_id = frame
    return array, counts


@lru_cache(maxsize=_COLOURS_KEPT)
def _colour(r: float, g: float, b: float, a: float) -> ColorRGBA:
    return ColorRGBA(r=r, g=g, b=b, a=a)


def _marker(shape: Shape, number: int) -> Marker:
    marker = Marker(ns=shape.layer, id=number, type=_TYPES[shape.kind], text=shape.text)
    colours = [_colour(*one) for one in shape.colours]
    points = [Point(x=float(x), y=float(y), z=shape.height) for x, y in shape.places]
    marker.scale.x = marker.scale.y = marker.scale.z = float(shape.size)
    marker.color = colours[0]
    if len(colours) > 1:
        marker.colors = colours
    if shape.kind == "text":
        marker.pose.position = points[0]
        marker.scale.x = shape.size / 3  # the width of a space
    else:
        marker.points = points
    return marker
