import numpy as np
import pytest
from scipy.spatial import procrustes

from lc_mapper.map.complex import LandmarkComplex
from lc_mapper.views.immersion import immerse


def squares(width, height):
    return [
        {100 * (x + dx) + y + dy + 1 for dx in (0, 1) for dy in (0, 1)}
        for x in range(width)
        for y in range(height)
    ]


def test_a_grid_is_drawn_as_a_grid():
    layout = immerse(LandmarkComplex(squares(20, 10)))
    assert procrustes([divmod(one - 1, 100) for one in layout], list(layout.values()))[2] < 0.01


def test_the_drawing_holds_still_as_the_map_grows():
    before = {one: (-y + 50, x) for one, (x, y) in immerse(LandmarkComplex(squares(10, 11))).items()}
    after = immerse(LandmarkComplex(squares(12, 11)), before)
    assert max(np.hypot(*np.subtract(after[one], before[one])) for one in before) < 1


@pytest.mark.parametrize(
    "views", [[(1,)], [(1, 2), (3,), (4, 5, 6), (7,)], [*squares(4, 4), (9001, 9002, 9003), (9004,)]]
)
@pytest.mark.parametrize("by_radio", [False, True])
def test_pieces_lie_apart(views, by_radio):
    layout = immerse(complex_ := LandmarkComplex(views), by_radio=by_radio)
    assert np.isfinite(list(layout.values())).all()
    for a in layout:
        for b in layout:
            if a < b and (a, b) not in complex_.edges:
                assert np.hypot(*np.subtract(layout[a], layout[b])) > 1


@pytest.mark.parametrize(("width", "most"), [(20, 0.025), (60, 0.006)])  # the wider shares slots
def test_by_radio_a_few_far_edges_do_not_crumple_a_grid(width, most):
    across = [(100 * x + 3, 100 * (x + 6) + 8) for x in range(1, width - 6, 4)]
    layout = immerse(LandmarkComplex(squares(width, 10) + across), by_radio=True)
    assert procrustes([divmod(one - 1, 100) for one in layout], list(layout.values()))[2] < most
