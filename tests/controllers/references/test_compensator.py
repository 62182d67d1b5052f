import math

import cvxpy
import numpy as np
import pytest
from hypothesis import assume, given, settings

from controllers import Admittance, Compensator, Status
from controllers.barriers import BarrierLaw, Priority, ReachBarrier, ShapeBarrier
from controllers.paths import Circle, Measured, Waypoints
from controllers.shapes import Box, HalfSpace, Sphere
from controllers.solvers import SOLVERS, Solution, make_solver
from tests.controllers.strategies import KINDS, random_shape, randoms
from tests.support import jacobian

WALL = HalfSpace((0.1, 0), (-1, 0))


def drive(compensator, force, steps):
    return [compensator.step(force) for _ in range(steps)]


def barrier_value(barrier, position, time):
    moved = barrier.motion.at(time).position if barrier.motion else 0.0
    distance = barrier.shape.probe(position - moved)[0]
    squared = barrier.law.form == "squared"
    return distance**2 - barrier.distance**2 if squared else distance - barrier.distance


def ecbf_row(barrier, position, velocity):
    """ḧ + k2 ḣ + k1 h = row · a + rest, from nothing but distances."""
    step, (k1, k2) = 1e-5, barrier.law.gains
    before, h, after = (
        barrier_value(barrier, position + t * velocity, t) for t in (-step, 0, step)
    )
    rest = (before - 2 * h + after) / step**2 + k2 * (after - before) / (2 * step) + k1 * h
    return jacobian(lambda p: barrier_value(barrier, p, 0.0), position), rest


@settings(max_examples=40)
@pytest.mark.parametrize("solver", SOLVERS)
@given(random=randoms)
def test_the_compensation_is_the_smallest_safe_force(solver, random):
    position, velocity = random.uniform(-0.2, 0.2, 3), random.uniform(-0.5, 0.5, 3)
    mass, barriers = random.uniform(1, 20, 3), []
    for kind in random.choice(KINDS, 10):
        shape, roots = random_shape(random, kind), random.uniform(5, 40, 2)
        law = BarrierLaw((roots.prod(), roots.sum()), random.choice(["squared", "distance"]))
        motion = Circle((-0.05, 0), 0.05, 2.0) if random.random() < 0.3 else None
        if (distance := shape.probe(position)[0]) > 0.02:  # start just inside the safe set
            barriers.append(
                ShapeBarrier(shape, distance * random.uniform(0.7, 0.99), law, motion=motion)
            )
    assume(barriers)
    wanted = random.uniform(-60, 60, 3)

    force = cvxpy.Variable(3)
    rows = [ecbf_row(barrier, position, velocity) for barrier in barriers]
    safe = [row @ (wanted + force / mass) + rest >= 0 for row, rest in rows]
    problem = cvxpy.Problem(cvxpy.Minimize(cvxpy.norm(force)), safe)
    problem.solve(solver=cvxpy.CLARABEL)
    assume(problem.status == cvxpy.OPTIMAL)

    ours = Compensator(Admittance(mass, 0, 0), barriers, position, timestep=1e-9, solver=solver)
    outcome = ours.filter(0.0, tuple(position), tuple(velocity), tuple(wanted))
    assert mass * (outcome.acceleration - wanted) == pytest.approx(
        force.value, abs=0.05 + 2e-3 * problem.value
    )


def test_free_motion_is_a_mass_spring_damper_with_no_compensation():
    setpoints = drive(
        Compensator(Admittance(2, 20, 50), [ShapeBarrier(WALL, 0.04)], (0, 0)), (-5, 0), 2000
    )
    time = np.arange(2000) * 1e-3
    exact = -0.1 * (1 - np.exp(-5 * time) * (1 + 5 * time))
    assert [s.tool[0] for s in setpoints] == pytest.approx(exact, abs=3e-4)
    assert {(s.compensation, s.status) for s in setpoints} == {((0.0, 0.0, 0.0), Status.FREE)}


def test_a_wall_at_rest_pushes_back_with_the_net_force():
    barrier = ShapeBarrier(WALL, 0.04, label=7)
    last = drive(Compensator(Admittance(2, 20, 50), [barrier], (0, 0)), (30, 0), 3000)[-1]
    assert last.tool[0] == pytest.approx(0.06)
    assert last.compensation[0] == pytest.approx(-27)
    assert last.pushes == {7: pytest.approx(27)}


@pytest.mark.parametrize("timestep", [1e-3, 1 / 300])
@pytest.mark.parametrize("form", ["squared", "distance"])
def test_sliding_fast_round_an_obstacle_does_not_dip_between_samples(form, timestep):
    barrier = ShapeBarrier(Sphere((0.1, 1e-7)), 0.04, BarrierLaw((700, 70), form))
    reference = Compensator(Admittance(20, 20, 0), [barrier], (0, 0), timestep=timestep)
    gaps = [
        barrier.shape.probe(s.tool)[0] - 0.04
        for s in drive(reference, (500, 0), int(1.5 / timestep))
    ]
    assert -2e-6 < min(gaps) < 5e-3


def test_sliding_fast_over_the_corners_of_a_box_does_not_dip():
    box = ShapeBarrier(Box((0.1, 0), (0.08, 0.06), (0, 0, 0.5)), 0.025, BarrierLaw((900, 60)))
    reference, tool, least = (
        Compensator(Admittance(2, 20, 0), [box], (0, 0), speed_limit=1.2),
        (0, 0, 0),
        1,
    )
    for _ in range(3000):
        nx, ny, _ = box.shape.probe(tool)[1]
        tool = reference.step((-500 * nx - 25 * ny, -500 * ny + 25 * nx)).tool
        least = min(least, box.shape.probe(tool)[0] - 0.025)
    assert 0 <= least < 1e-3


@given(random=randoms)
def test_leaving_out_far_shapes_changes_nothing(random):
    class Always(ShapeBarrier):
        def fixed_gap(self, point):
            return None

    shapes = [random_shape(random, kind) for kind in random.choice(KINDS[:3], 12)]
    shapes = [shape for shape in shapes if shape.probe((0, 0, 0))[0] > 0.03]
    law, force = (
        BarrierLaw((400, 45), random.choice(["squared", "distance"])),
        random.uniform(-60, 60, 3),
    )
    paths = [
        [
            s.tool
            for s in drive(
                Compensator(Admittance(2, 20, 50), [kind(s, 0.02, law) for s in shapes], (0, 0)),
                force,
                300,
            )
        ]
        for kind in (ShapeBarrier, Always)
    ]
    np.testing.assert_allclose(*paths, atol=1e-9)


@pytest.mark.parametrize("force", [(3, 0), (60, 0), (0, -60), (900, -40)])
def test_leaving_out_a_far_limit_of_reach_changes_nothing(force):
    class Always(ReachBarrier):
        def fixed_gap(self, point):
            return None

    paths = []
    for kind in (ReachBarrier, Always):
        reference = Compensator(Admittance(2, 1, 0), [kind((0, 0), 0.1, 0.6)], (0.01, 0.35))
        setpoints = drive(reference, force, 1500)
        assert any(setpoint.status for setpoint in setpoints)
        paths.append([setpoint.tool for setpoint in setpoints])
    np.testing.assert_allclose(*paths, atol=1e-9)


@pytest.mark.parametrize(("braking", "within"), [(2.0, True), (math.inf, False)])
def test_braking_starts_early_enough_for_a_given_deceleration(braking, within):
    barrier = ShapeBarrier(HalfSpace((1, 0), (-1, 0)), 0.04, BarrierLaw(braking=braking))
    setpoints = drive(Compensator(Admittance(2, 0, 0), [barrier], (0, 0)), (20, 0), 2500)
    assert setpoints[-1].tool[0] == pytest.approx(0.96, abs=1e-4)
    assert (min(s.acceleration[0] for s in setpoints) > -2.05) == within


class Failing:
    def solve(self, hessian, matrix, lower):
        return None


class Lying:
    def __init__(self, scale):
        self.scale = scale

    def solve(self, hessian, matrix, lower):
        point, multipliers = make_solver("daqp").solve(hessian, matrix, lower)
        return Solution(self.scale * point, multipliers)


@pytest.mark.parametrize("solver", [Failing(), Lying(0.0), Lying(50.0), Lying(math.nan)])
def test_a_failed_or_wrong_solve_brakes_and_stays_safe(solver):
    reference = Compensator(Admittance(2, 20, 0), [ShapeBarrier(WALL, 0.04)], (0, 0), solver=solver)
    setpoints = drive(reference, (40, 0), 1000)
    assert max(s.tool[0] for s in setpoints) <= 0.06
    assert setpoints[-1].status is Status.BRAKING


def test_the_same_push_goes_through_the_wall_with_no_barrier():
    assert drive(Compensator(Admittance(2, 20, 0), [], (0, 0)), (40, 0), 1000)[-1].tool[0] > 0.1


def test_in_a_squeeze_the_wall_holds_and_the_obstacle_gives_way_least():
    press = ShapeBarrier(
        HalfSpace((-0.1, 0), (1, 0)), 0.04, motion=Waypoints([0, 2, 4], [(0, 0), (0.14, 0), (0, 0)])
    )
    barriers = [ShapeBarrier(WALL, 0.04, priority=Priority.WALL), press]
    setpoints = drive(Compensator(Admittance(2, 20, 50), barriers, (0, 0)), (0, 0), 6000)
    x = np.array([s.tool[0] for s in setpoints])
    assert x.max() <= 0.06 + 1e-7
    assert (setpoints[2000].status, x[2000]) == (Status.CONFLICT, pytest.approx(0.06, abs=1e-4))
    assert max(abs(s.acceleration[0]) for s in setpoints) < 3
    assert setpoints[-1].status is Status.FREE


@pytest.mark.parametrize(("limit", "within"), [(0.5, True), (math.inf, False)])
def test_the_speed_limit_holds_while_sliding_along_a_wall(limit, within):
    reference = Compensator(
        Admittance(2, 0, 0), [ShapeBarrier(WALL, 0.04)], (0, 0), speed_limit=limit
    )
    fastest = max(math.hypot(*s.velocity) for s in drive(reference, (400, 300), 800))
    assert fastest > 0.45
    assert (fastest <= 0.5) == within


def test_an_axis_that_is_not_selected_does_not_yield():
    last = drive(Compensator(Admittance(2, 20, 50, axes="y"), [], (0, 0)), (5, 5), 3000)[-1]
    assert last.tool == pytest.approx((0, 0.1, 0), abs=1e-4)


def test_a_measured_path_starts_from_its_last_update():
    path = Measured((0, 0))
    reference = Compensator(Admittance(2, 20, 50), [], (0, 0), path=path)
    for _ in range(100):
        reference.step((0, 0))
    path.update((0.2, 0), (0.1, 0), age=0.5)
    assert reference.step((0, 0)).desired.position[0] == pytest.approx(0.25)


def test_the_wall_is_named_however_faintly_it_pushes():
    wall = ShapeBarrier(HalfSpace((0.05, 0), (-1, 0)), 0.0, BarrierLaw((100, 20)), label=7)
    reference = Compensator(Admittance(10, 60, 0), [wall], (0, 0))
    setpoints = [reference.step((30.0 * (step < 500), 0)) for step in range(3000)]
    held = [each.pushes for each in setpoints if each.status is Status.CONSTRAINED]
    assert min(pushes[7] for pushes in held) < 1e-6
