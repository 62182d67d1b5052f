import numpy as np
import pytest

from controllers.barriers import (
    LinkBarrier,
    ShapeBarrier,
)
from controllers.paths import Circle
from tests.controllers.arms import ARMS, check_gaps, load, measure, state
from tests.controllers.strategies import KINDS, random_shape


@pytest.mark.parametrize("name", ARMS)
@pytest.mark.parametrize("kind", KINDS)
def test_link_gaps_match_the_shapes_and_finite_differences(name, kind):
    (model, cover), random = load(name), np.random.default_rng(2)
    shapes = [random_shape(random, kind) for _ in range(3)]
    motion = Circle((-0.1, 0), 0.1, 2.0)
    barrier = LinkBarrier(cover, [ShapeBarrier(shape, 0.03, motion=motion) for shape in shapes])
    check_gaps(model, barrier, "exact" if kind == "half_space" else "cautious")

    arm = model.motion(*state(model))
    spheres = list(zip(arm.spheres(cover)[:, :, 0], cover.radii))[cover.fixed :]
    expected = [shape.probe(at)[0] - radius - 0.03 for shape in shapes for at, radius in spheres]
    assert measure(barrier, arm)[:, 0] == pytest.approx(expected)
