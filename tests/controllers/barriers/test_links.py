import numpy as np
import pytest

from controllers import Admittance, JointCompensator, ParameterError
from controllers.barriers import LinkBarrier, ShapeBarrier
from controllers.collision import Cover
from controllers.paths import Circle
from controllers.shapes import Sphere
from tests.controllers.arms import ARMS, load, measure, state
from tests.controllers.strategies import KINDS, random_shape
from tests.support import jacobian


@pytest.mark.parametrize("name", ARMS)
@pytest.mark.parametrize("kind", KINDS)
def test_link_gaps_match_finite_differences(name, kind):
    (model, cover), random = load(name), np.random.default_rng(2)
    shapes, motion = [random_shape(random, kind) for _ in range(3)], Circle((-0.1, 0), 0.1, 2.0)
    barrier = LinkBarrier(cover, [ShapeBarrier(shape, 0.03, motion=motion) for shape in shapes])
    q, rate = state(model)

    def values(position, time=0.0):
        return measure(barrier, model.motion(position, rate, time=time))[:, 0]

    gaps, step = measure(barrier, model.motion(q, rate)), 1e-5
    before, after = values(q - step * rate, -step), values(q + step * rate, step)
    apart = (gaps[:, 0] > -0.03) | (kind == "half_space")  # a depth is only an estimate
    np.testing.assert_allclose(gaps[apart, 3:], jacobian(values, q)[apart], atol=1e-5)
    np.testing.assert_allclose(gaps[apart, 1], (after - before)[apart] / (2 * step), atol=1e-5)
    left_out = ((before - 2 * gaps[:, 0] + after) / step**2 - gaps[:, 2])[apart]
    assert np.median(left_out) > -1e-3  # the drift errs on the safe side,
    assert left_out.min() > -2.0  # except where two edges cross at a sharp angle
    assert kind != "half_space" or np.abs(left_out).max() < 1e-3


def test_a_cover_made_by_hand_keeps_its_spheres_away():
    model, cover = load("panda")
    spheres = Cover(cover.joints, cover.bodies, cover.centers, cover.radii, cover.pairs)
    ball, arm = Sphere((0.4, 0.3, 0.5), 0.05), model.motion(*state(model))
    each = list(zip(arm.spheres(cover)[:, :, 0], cover.radii))[cover.fixed :]
    expected = [ball.probe(at)[0] - radius - 0.03 for at, radius in each]
    assert measure(LinkBarrier(spheres, [ShapeBarrier(ball, 0.03)]), arm)[:, 0] == pytest.approx(
        expected
    )


def test_a_cover_of_another_arm_is_refused():
    model, ball = load("gantry")[0], ShapeBarrier(Sphere((1, 1, 1)), 0.03)
    with pytest.raises(ParameterError, match="made for 7 joints, but the arm has 3"):
        JointCompensator(
            model, Admittance(1, 1, 1), [LinkBarrier(load("panda")[1], [ball])], [0, 1, 0.5]
        )
