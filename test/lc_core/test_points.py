import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lc_core.errors import InputError
from lc_core.points import Point, goal_text, parse_point, point_at


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("3,4", Point(3, 4)),
        (" ( -1.5 , .25 ) ", Point(-1.5, 0.25)),
        ("1e1,+2,3", Point(10, 2, 3)),
        ("0,0,-90DEG", Point(0, 0, -1.571)),
        ("0,0,270°", Point(0, 0, -1.571)),
        ("500000.25,5600000", Point(500000.25, 5600000)),
    ],
)
def test_a_point_is_read_as_people_type_it(text, point):
    assert parse_point(text) == point


@pytest.mark.parametrize("text", ["3", "3,", "1,2,3,4", "room 3,4", "nan,1", "1,2deg", "02:00:00:00:00:01"])
def test_other_text_is_no_point(text):
    assert parse_point(text) is None


@pytest.mark.parametrize(
    "goal", [(1,), (1, 2, 3, 4), ("1", "2"), 7, None, (math.nan, 0), (0, 0, math.inf), (1e9, 0)]
)
def test_a_goal_that_is_no_point_is_refused(goal):
    with pytest.raises(InputError, match=r"a goal must be|finite coordinates"):
        goal_text(goal)


@given(st.floats(-1e7, 1e7), st.floats(-1e7, 1e7), st.none() | st.floats(-3.14, 3.14))
def test_a_point_survives_being_written(x, y, heading):
    assert parse_point(goal_text((x, y, heading))) == point_at(x, y, heading)
