"""Every public constructor and step takes any kind of sequence, and refuses a wrong one itself."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import controllers as c
from controllers import barriers as b
from controllers import paths, shapes, trackers
from controllers.models import TwoLinkArm
from tests.controllers.arms import load

KINDS = (list, tuple, np.array, iter, lambda v: np.repeat(v, 2)[::2], lambda v: map(np.float32, v))
START, FORCE = [0.0, 1.25, 0.5], [40.0, 8.0, 0.0]
WALL = b.ShapeBarrier(shapes.HalfSpace((0.01, 0), (-1, 0)), 0.005)


def arm():
    return load("gantry")[0]


def admittance():
    return c.Admittance(2, 20, 50)


def flat(*barriers, start=(0, 0), gains=None, **keys):
    reference = c.Compensator(gains or admittance(), barriers, start, **keys)
    return [reference.step(FORCE) for _ in range(40)][-1].acceleration


def jointed(*barriers, start=START):
    reference = c.JointCompensator(arm(), admittance(), barriers, start)
    return [reference.step(FORCE) for _ in range(20)][-1].acceleration


def around(shape):
    return flat(b.ShapeBarrier(shape, 0.005))


def whole(start=START, position=START, velocity=(0, 0, 0), force=FORCE, **keys):
    return c.SafeController(arm(), None, start, **keys).step(position, velocity, force).output


class Fixed:
    def __init__(self, normal):
        self.normal = normal if hasattr(normal, "__len__") else list(normal)

    def row(self, tool):
        return b.Row(self.normal, 0.0)


# Each takes one sequence: a right value for it, and the other lengths that it accepts.
CALLS = {
    "mass": (lambda v: flat(gains=c.Admittance(v, 20, 50)), [2, 3, 4], {2}),
    "ratio": (lambda v: flat(gains=c.Admittance.from_damping_ratio(v, 1, 50)), [2, 3, 4], {2}),
    "start": (lambda v: flat(start=v), [0.25, 0.5, 0], {2}),
    "filter": (lambda v: c.ForceFilter(30).step(v, 1e-3), [1, 2, 3, 4, 5, 6], {2, 3}),
    "law": (lambda v: flat(b.ShapeBarrier(WALL.shape, 0.005, b.BarrierLaw(v))), [400, 50], set()),
    "row": (lambda v: (flat(Fixed(v := list(v))), jointed(Fixed(np.array(v)))), [-1, 0, 0], set()),
    "sphere": (lambda v: around(shapes.Sphere(v, 0.01)), [0.03125, 0, 0], {2}),
    "capsule": (lambda v: around(shapes.Capsule(v, (0.02, 1, 0), 0.01)), [0.03125, -1, 0], {2}),
    "box": (lambda v: around(shapes.Box((0.14, 0, 0), v)), [0.25, 0.5, 1], {2}),
    "normal": (lambda v: around(shapes.HalfSpace((0.01, 0), v)), [-1, 0.5, 0], {2}),
    "walls": (lambda v: around(shapes.box_walls((-1, -1), v)[1]), [0.03125, 1], set()),
    "polygon": (
        lambda v: around(shapes.polygon_walls([v, (0.02, 1), (-1, 0)])[0]),
        [0.03125, -1],
        set(),
    ),
    "reach": (lambda v: flat(b.ReachBarrier(v, 0.1, 0.26)), [-0.25, 0, 0], {2}),
    "hold": (lambda v: flat(path=paths.Hold(v)), [0.25, 0, 0], {2}),
    "circle": (lambda v: flat(path=paths.Circle(v, 0.1, 1)), [0.25, 0, 0], {2}),
    "times": (lambda v: flat(path=paths.Waypoints(v, iter([(0, 0), (1, 1)]))), [0, 1], set()),
    "measured": (lambda v: flat(path=paths.Measured(v)), [0.25, 0, 0], {2}),
    "lengths": (lambda v: TwoLinkArm(v).tool_position((1, 2)), [0.25, 0.5], set()),
    "angles": (lambda v: TwoLinkArm().tool_position(v), [0.25, 0.5], set()),
    "joints": (lambda v: jointed(start=v), START, set()),
    "wrench": (lambda v: arm().motion(START, START, v).coasting_torque, [1, 2, 3, 4, 5, 6], {2, 3}),
    "velocity": (lambda v: arm().motion(START, v).coasting_torque, [1, 2, 3], set()),
    "torque": (lambda v: arm().torque(START, START, v, FORCE), [1, 2, 3], set()),
    "lower": (lambda v: jointed(b.JointTravelBarrier(v, [0.01, 2, 2], 5)), [-1, -1, -1], set()),
    "travel": (
        lambda v: jointed(b.JointTravelBarrier([-9] * len(v := list(v)), v, 5)),
        [1, 2, 2],
        set(),
    ),
    "speeds": (lambda v: jointed(b.JointSpeedBarrier(v)), [0.125, 1, 1], set()),
    "torques": (lambda v: jointed(b.TorqueBarrier(v)), [8, 64, 64], set()),
    "lambdas": (
        lambda v: trackers.FxTISMC(trackers.SlidingGains(v)).step([1], [0]),
        [3, 20, 50],
        set(),
    ),
    "errors": (lambda v: trackers.FxTISMC().step(v, [0] * 4), [1, 2, 3, 4], set()),
    "pd": (lambda v: trackers.ComputedTorque().step(v, [0, 0]), [1, 2], set()),
    "tube": (lambda v: trackers.BarrierLyapunov(v).step([1, 2], [0, 0]), [1, 2], set()),
    "safe start": (lambda v: whole(start=v), START, set()),
    "position": (lambda v: whole(position=v), START, set()),
    "push": (lambda v: whole(force=v), [1, 2, 3, 4, 5, 6], {2, 3}),
    "limits": (lambda v: whole(limits=c.Limits(torque=v)), [8, 64, 64], {1}),
    "self gains": (lambda v: whole(safety=c.Safety(self_gains=v)), [400, 50], set()),
    "force": (
        lambda v: c.Compensator(admittance(), [WALL], (0, 0)).step(v).acceleration,
        FORCE,
        {2, 6},
    ),
}


@pytest.mark.parametrize("name", CALLS)
def test_every_kind_of_sequence_gives_the_same(name):
    call, right, _ = CALLS[name]
    expected = np.ravel(call(list(right)))
    for kind in KINDS:
        np.testing.assert_allclose(np.ravel(call(kind(right))), expected, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("name", CALLS)
@settings(max_examples=8)
@given(length=st.integers(0, 8), kind=st.sampled_from(KINDS))
def test_a_wrong_size_is_our_error(name, length, kind):
    call, right, others = CALLS[name]
    if length not in (len(right), *others):
        with pytest.raises(c.ParameterError):
            call(kind(np.resize(right, length).tolist()))


@pytest.mark.parametrize("name", sorted(set(CALLS) - {"row", "travel", "errors", "pd"}))
@pytest.mark.parametrize("bad", [None, "12", [["1", 2]] * 3, ["a", "b", "c"]], ids=repr)
def test_what_is_no_sequence_of_numbers_is_our_error(name, bad):
    if not (name == "limits" and bad is None):
        with pytest.raises(c.ParameterError):
            CALLS[name][0](bad)


def test_barriers_given_as_a_generator_are_kept():
    reference = c.Compensator(admittance(), (barrier for barrier in [WALL]), (0, 0))
    assert max(reference.step(FORCE).tool[0] for _ in range(500)) <= 0.005
    reference.barriers = iter([WALL, WALL])
    assert len(reference.barriers) == 2
    with pytest.raises(c.ParameterError, match="JointCompensator"):
        reference.barriers = [b.JointSpeedBarrier([1])]
    assert len(reference.barriers) == 2
    assert len(b.LinkBarrier(arm().hulls, iter([WALL])).names) > 0


def test_an_admittance_that_is_unstable_at_the_timestep_is_refused():
    with pytest.raises(c.ParameterError, match=r"unstable on x.*a mass of 0.1 or more"):
        c.Compensator(c.Admittance(0.01, 100, 0), [], (0, 0))
    reference = c.Compensator(c.Admittance(0.051, 100, 0), [], (0, 0))  # just stable
    assert abs([reference.step((1, 0)) for _ in range(2000)][-1].tool[0]) < 0.03
    with pytest.raises(c.ParameterError, match="unstable"):
        reference.admittance = c.Admittance(0.01, 0, 1e5)
    with pytest.raises(c.ParameterError, match="unstable"):
        c.JointCompensator(arm(), admittance(), [], START, rotation=c.Admittance(1e-4, 1, 0))


@pytest.mark.parametrize("answer", [ZeroDivisionError(), "nonsense", ([1.0], [1.0, 2.0])])
def test_a_solver_that_raises_or_talks_nonsense_brakes(answer):
    class Broken:
        def solve(self, hessian, matrix, lower):
            if isinstance(answer, Exception):
                raise answer
            return answer

    reference = c.Compensator(admittance(), [WALL], (0, 0), solver=Broken())
    steps = [reference.step(FORCE) for _ in range(300)]
    assert (steps[-1].status, max(s.tool[0] for s in steps) <= 0.005) == (c.Status.BRAKING, True)


@pytest.mark.parametrize(
    "call",
    [
        lambda: c.Drive("hydraulic"),
        lambda: c.Drive(period=0),
        lambda: c.Noise(position=math.nan),
        lambda: c.Safety(exempt_pairs=["ab"]),
        lambda: c.Limits(load=2),
        lambda: c.Obstacle("a ball"),
        lambda: shapes.Sphere((0, 0), math.inf),
        lambda: c.Controller(arm(), c.Compensator(admittance(), [], (0, 0))),
        lambda: c.Controller(load("iiwa")[0], c.JointCompensator(arm(), admittance(), [], START)),
        lambda: jointed("a barrier"),
        lambda: jointed(b.LoadBarrier(load("iiwa")[0])),
    ],
)
def test_other_wrong_arguments_are_our_error(call):
    with pytest.raises(c.ParameterError):
        call()
