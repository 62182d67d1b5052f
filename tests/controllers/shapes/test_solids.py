import numpy as np
import pytest
from hypothesis import assume, given

from controllers.shapes import Box, Capsule, Sphere
from tests.controllers.strategies import KINDS, random_shape, randoms
from tests.support import jacobian


@pytest.mark.parametrize("kind", KINDS)
@given(random=randoms)
def test_gradient_and_curvature_match_finite_differences(kind, random):
    shape = random_shape(random, kind)
    point, velocity = random.uniform(-0.4, 0.4, 3), random.uniform(-1, 1, 3)
    _, normal, curvature = shape.probe(tuple(point), tuple(velocity))

    def second_difference(step):
        before, here, after = (shape.probe(point + k * step * velocity)[0] for k in (-1, 0, 1))
        return (before - 2 * here + after) / step**2

    assume(abs(second_difference(1e-4) - second_difference(2e-5)) < 1e-2)  # not across an edge
    assert normal == pytest.approx(jacobian(lambda p: shape.probe(p)[0], point), abs=1e-6)
    assert curvature == pytest.approx(second_difference(2e-5), rel=1e-3, abs=1e-4)


def test_distances_in_closed_form():
    assert Sphere((1, 0), 0.25).probe((4, 4, 0))[0] == pytest.approx(4.75)
    assert Capsule((0, 0), (1, 0), 0.1).probe((0.5, 0.3, 0))[0] == pytest.approx(0.2)
    assert Capsule((0, 0), (1, 0), 0.1).probe((4, 4, 0))[0] == pytest.approx(4.9)
    diamond = Box((0, 0), (2, 2), (0, 0, np.pi / 4))
    assert diamond.probe((3, 0, 0))[0] == pytest.approx(3 - np.sqrt(2))
    assert diamond.probe((0, 0, 0))[0] == pytest.approx(-1)


@pytest.mark.parametrize(
    "shape", [Sphere((0, 0), 1), Capsule((-1, 0), (1, 0), 1), Box((0, 0), (2, 2))]
)
def test_the_very_centre_has_a_way_out_in_the_plane(shape):
    distance, normal, _ = shape.probe((0.0, 0.0, 0.0))
    assert (distance, np.hypot(*normal[:2])) == pytest.approx((-1, 1))
