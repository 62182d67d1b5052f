import pytest

from controllers import ParameterError
from controllers.shapes import box_walls, polygon_walls


@pytest.mark.parametrize("order", [1, -1])
def test_a_polygon_in_either_order_gives_the_same_walls_as_a_box(order):
    polygon = polygon_walls([(0, 0), (2, 0), (2, 1), (0, 1)][::order])
    distances = [
        sorted(w.probe((0.3, 0.4, 0))[0] for w in walls)
        for walls in (polygon, box_walls((0, 0), (2, 1)))
    ]
    assert distances[0] == pytest.approx(distances[1]) == [0.3, 0.4, 0.6, 1.7]


@pytest.mark.parametrize(
    "vertices",
    [
        [(0, 0), (2, 0), (1, 0.2), (1, 2)],
        [(0, 0), (1, 1), (1, 0), (0, 1)],
        [(0, 0), (1, 0), (2, 0)],
        [(0, 0), (1, 0), (1, 0), (0, 1)],
    ],
)
def test_a_polygon_that_is_not_convex_is_refused(vertices):
    with pytest.raises(ParameterError, match="convex"):
        polygon_walls(vertices)
