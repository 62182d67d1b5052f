"""Hard pushes and an imperfect plant. Each promise has a twin that breaks it with the guard off."""

import math

import numpy as np
import pytest

from controllers import Status
from controllers.models import TwoLinkArm
from sim import InputError, RunError, Simulation, load_scene, run_scene
from sim.studies.stress import rough_scene
from tests.support import Push, column, mostly_slow, simulate, speeds

OFF = {"safety.enabled": False}
STILL = {"path.kind": "hold", "human.kind": "none"}
FEATHER = {"admittance.mass": 0.05, "admittance.stiffness": 200, **OFF}


def pose(x, y):
    return TwoLinkArm().joint_state((x, y), (0, 0))[0]


@pytest.mark.parametrize("name", ["paper_both", "playground", "realistic"])
@pytest.mark.parametrize("run", mostly_slow(range(4), [3]))
def test_rough_humans_break_nothing(name, run):
    guarded, unguarded = (
        run_scene(rough_scene(load_scene(name, {"stress.duration": 3, **keys}), 1, run))
        for keys in ({}, OFF)
    )
    assert (guarded.violations, guarded.contacts, guarded.fallback_steps) == ([], 0, 0)
    assert unguarded.distance_broken


@pytest.mark.parametrize("name", ["narrow_passage", "moving_obstacle"])
def test_the_showcase_scenes_need_the_barrier_and_keep_their_distance(name):
    assert 0 <= run_scene(load_scene(name, {"duration": 6})).min_clearance < 1e-3
    assert run_scene(load_scene(name, {"duration": 6, **OFF})).min_clearance < -5e-3


def test_a_polygon_holds_the_tool_in_its_corner():
    keys = {
        "workspace.polygon": [[-0.2, -0.1], [0.2, -0.1], [0.0, 0.25]],
        "obstacles": [],
        "duration": 1.5,
    }
    assert 0 <= column(simulate("playground", keys, Push(0, 200)), "clearance").min() < 1e-3
    assert column(simulate("playground", keys | OFF, Push(0, 200)), "clearance").min() < -0.01


def test_with_no_spring_the_tool_stays_where_it_is_left():
    with Simulation(load_scene("hand_guiding", {"plant.force_bias": 0.1})) as simulation:
        simulation.hand.pull((0.05, 0.0))
        held = [simulation.step() for _ in range(1500)][-1]
        simulation.hand.release()
        left = [simulation.step() for _ in range(1500)][-1]
    assert held.tool == pytest.approx((0.05, 0, 0), abs=2e-3)
    assert left.tool == pytest.approx(held.tool, abs=2e-4)


@pytest.mark.parametrize(
    "flaws",
    mostly_slow(
        [
            {},
            {"plant.mass_error": -0.2},
            {"plant.delay": 0.003},
            {"plant.payload": 0.5, "plant.friction": 0.3},
        ]
    ),
)
def test_an_imperfect_plant_stays_safe_and_does_not_ring(flaws):
    found = run_scene(load_scene("realistic", {"duration": 16 if not flaws else 5, **flaws}))
    assert found.rms_torque_change <= 3
    assert (found.violations, found.fallback_steps) == ([], 0)


@pytest.mark.parametrize("name", ["paper_both", "realistic"])
@pytest.mark.parametrize(
    "start", [(0.16, 0.0), (-0.07, 0.07)], ids=["beyond a wall", "obstacle's centre"]
)
def test_a_start_outside_is_recovered_gently(name, start):
    keys = {"robot.q0": pose(*start), "duration": 2, **STILL}  # the spring holds it outside
    samples = simulate(name, keys)
    assert samples[0].clearance < -0.039
    assert samples[100].status is Status.RECOVERING
    assert column(samples, "clearance")[1500:].min() >= 0
    assert speeds(samples).max() < 0.3 < load_scene(name).limits.tool_speed
    assert simulate(name, keys | OFF)[-1].clearance < -0.039


@pytest.mark.parametrize("coordinates", ["task", "joint"])
@pytest.mark.parametrize(
    "force", [(0, 300), (0.01, -300)], ids=["past full stretch", "through the base"]
)
def test_the_arm_is_kept_from_its_singularities(coordinates, force):
    keys = {
        "workspace": False,
        "obstacles": [],
        "tracker.coordinates": coordinates,
        "duration": 1.5,
    }
    samples = simulate("playground", keys, Push(*force))
    assert 0.2 < np.abs(np.sin(column(samples, "position")[:, 1])).min() < 0.3
    assert np.abs(column(samples, "tool") - column(samples, "reference")).max() < 1e-3
    try:
        unlimited = simulate("playground", keys | {"limits.enabled": False}, Push(*force))
    except RunError as error:
        assert "ran away" in str(error)
    else:
        assert np.abs(np.sin(column(unlimited, "position")[:, 1])).min() < 0.05


@pytest.mark.parametrize(
    ("limit", "keys"),
    [
        ("tool_speed", {"limits.tool_speed": 0.3}),
        ("joint_speed", {"limits.joint_speed": 0.8}),
        ("torque", {"limits.torque": [24, 21], "limits.tool_speed": 20, **FEATHER}),
    ],
)
def test_limits_hold(limit, keys):
    guarded, unguarded = (
        run_scene(
            load_scene("playground", {"duration": 1.5, "limits.enabled": on, **keys}),
            human=Push(0, -25),
        )
        for on in (True, False)
    )
    assert guarded.violations == []
    assert limit in unguarded.violations


def test_weak_motors_brake_early_enough():
    keys = {
        "limits.torque": [16, 8],
        "plant.disturbance": False,
        "duration": 2,
        "obstacles": [],
        "admittance.damping": 4,
    }
    keys |= {"admittance.stiffness": 0, "limits.tool_speed": 5, "workspace.gains": [2500, 100]}
    assert run_scene(load_scene("playground", keys), human=Push(0, -10)).violations == []
    late = run_scene(load_scene("playground", keys | {"limits.braking": 1e5}), human=Push(0, -10))
    assert late.distance_broken


def test_the_reference_stays_with_an_arm_that_a_payload_overpowers():
    keys = {"limits.torque": [30, 4], "plant.payload": 1.5, "plant.disturbance": False}
    samples = simulate("playground", keys | {"obstacles": [], "duration": 0.6})
    assert np.abs(column(samples, "torque")[:, 1]).max() > 4
    assert np.abs(column(samples, "tool") - column(samples, "reference")).max() < 0.01


@pytest.mark.parametrize("name", ["playground", "realistic"])
def test_a_force_that_is_not_finite_is_a_counted_fault(name):
    found = run_scene(load_scene(name, {"duration": 0.2}), human=Push(math.nan, math.inf))
    assert found.status_steps == {"fault": 200}
    assert found.fallback_steps == 200
    assert found.peak_torque < 20


def edit_midway(changes, before=None):
    with Simulation(load_scene("playground", before)) as simulation:
        simulation.hand.pull((0.0, 0.3))
        for _ in range(1200):
            simulation.step()
        simulation.edit(changes)
        return [simulation.step() for _ in range(2000)]


@pytest.mark.parametrize(
    ("changes", "before"),
    [
        ({"safety.enabled": True}, OFF),
        ({"obstacles": [{"center": [0.01, 0.2], "radius": 0.03}]}, None),
        ({"workspace.max": [0.36, 0.1]}, None),
        ({"admittance.stiffness": 1000.0, "admittance.mass": 0.5}, None),
    ],
)
def test_no_live_change_jerks_the_arm(changes, before):
    samples = edit_midway(changes, before)
    assert math.dist(samples[0].tool, samples[-1].tool) > 0.03
    assert speeds(samples).max() < 0.7
    assert np.abs(np.diff(speeds(samples))).max() / 1e-3 < 15
    assert samples[-1].clearance >= 0


def test_an_obstacle_dragged_through_the_tool_pushes_it_aside():
    drag = {"obstacles.0.center": [0.2, 0.05]}
    for keys, safe in (({}, True), (OFF, False)):
        with Simulation(load_scene("playground", keys)) as simulation:
            simulation.edit(drag)
            assert (min(simulation.step().clearance for _ in range(2000)) >= 0) == safe


def test_a_bad_edit_changes_nothing():
    with Simulation(load_scene("playground")) as simulation:
        for changes, message in [
            ({"timestep": 0.01}, "cannot change"),
            ({"workspace.gains": [9, 1]}, "complex"),
        ]:
            with pytest.raises(InputError, match=message):
                simulation.edit(changes)
        assert simulation.stage.scene == simulation.scene
        assert not simulation.step().edits


@pytest.mark.parametrize(
    "name", mostly_slow(["playground", "paper_both", "realistic", "hand_guiding"])
)
@pytest.mark.parametrize("mass", [0.2, 50.0])
def test_the_hand_is_stable_against_light_and_heavy_admittances(name, mass):
    with Simulation(load_scene(name, {"admittance.mass": mass, **STILL})) as simulation:
        simulation.hand.pull((0.02, 0.02))
        samples = [simulation.step() for _ in range(4000)]
    assert speeds(samples)[-300:].max() < 0.01
    assert math.dist(samples[-1].tool[:2], (0.02, 0.02)) < 0.02
