"""The promise on drives with lag, noise, rate limits and missed cycles."""

import numpy as np
import pytest

from controllers import Status
from controllers.sensing.clock import ON_TIME, Clock
from sim import InputError, Run, Simulation, load_scene, run_scene
from tests.support import Push, attacked, column, mostly_slow, simulate, speeds

OFF = {"safety.enabled": False}
TUBE = {"tracker.kind": "barrier_lyapunov", "safety.margin": "auto"}
ORBIT = {
    "obstacles.1.center": [0.55, 0.2, 0.45],
    "obstacles.1.motion": {"kind": "circle", "radius": 0.2, "rate": -1.5},
}


def attack(name, keys):
    return run_scene(attacked(load_scene(name, {"stress.duration": 2.5, **keys})))


@pytest.mark.parametrize(
    ("name", "keys", "margin"),
    mostly_slow(
        [
            ("panda_imperfect", {}, 0.010),
            ("panda_imperfect", {"plant.mass_error": -0.1, "plant.missed_cycles": 0.02}, 0.010),
            ("iiwa_servo", {"plant.lag_error": 0.2}, 0.015),
            ("iiwa_servo", {"plant.lag_error": -0.2, "plant.missed_cycles": 0.02}, 0.015),
            ("iiwa_servo", {"plant.lag_error": 0.2, "drive.kind": "velocity"}, 0.015),
            ("iiwa_servo", {"plant.lag_error": -0.2, "drive.period": 0.008}, 0.017),
            ("realistic", TUBE, 0.008),
        ],
        [0, 2],
    ),
)
def test_the_adversary_breaks_nothing_and_the_tube_is_kept(name, keys, margin):
    found = attack(name, keys)
    assert (found.violations, found.conflict_steps, found.fallback_steps) == ([], 0, 0)
    assert 0 < found.max_tube_share < 1
    assert found.margin <= margin
    assert name != "panda_imperfect" or found.rms_command_change <= 0.5
    assert attack(name, keys | OFF).distance_broken


@pytest.mark.parametrize(("near_edge", "kept"), mostly_slow([(None, True), (np.inf, False)], [0]))
def test_the_tube_is_kept_when_friction_reverses_faster_than_the_torque_may_change(
    near_edge, kept, monkeypatch
):
    """Joints 1 and 3 are nearly in line, so little friction turns them against each other."""
    if near_edge:
        monkeypatch.setattr("controllers.drives.torque._NEAR_EDGE", near_edge)
    flaws = {"plant.mass_error": -0.1, "plant.friction": 0.35}
    samples = simulate("panda_imperfect", flaws | {"seed": 201_000_112, "duration": 3.9})
    assert (column(samples, "tube").max() < 0.8) == kept
    assert 0.99 < np.abs(np.diff(column(samples, "output"), axis=0)).max() <= 1


def test_the_tools_speed_is_kept_while_a_joint_turns_at_its_own_limit():
    scene = attacked(
        load_scene("iiwa_servo", {"plant.lag_error": -0.2, "stress.duration": 5}), 1, 81, "steps"
    )
    assert 0.48 < run_scene(scene).max_tool_speed < 0.49


def test_without_the_estimator_the_noise_reaches_the_motors():
    keys = {"human.kind": "none", "duration": 0.5, "limits.torque_rate": False}
    quiet, noisy = (
        run_scene(load_scene("panda_imperfect", keys | {"tracker.estimate": on}))
        for on in (True, False)
    )
    assert quiet.rms_command_change < 0.5 < 1 < noisy.rms_command_change


@pytest.mark.parametrize("name", ["panda_imperfect", "iiwa_servo"])
def test_in_free_space_a_steady_push_gives_the_admittances_speed(name):
    scene = load_scene(name)
    samples = simulate(name, {"obstacles": [], "duration": 0.9}, Push(0, 15, 0))
    assert speeds(samples)[-200:].mean() == pytest.approx(
        15 / scene.admittance.damping[0], rel=0.05
    )


@pytest.mark.parametrize(
    "keys", mostly_slow([{}, {"drive.period": 0.008}, {"drive.kind": "velocity"}])
)
def test_a_servo_keeps_its_distance_from_a_moving_obstacle(keys):
    keys = keys | ORBIT | {"human.kind": "none", "duration": 2.5, "plant.lag_error": 0.2}
    found = run_scene(load_scene("iiwa_servo", keys))
    assert found.violations == []
    assert found.min_clearance < found.margin + 0.01
    assert run_scene(load_scene("iiwa_servo", keys | OFF)).distance_broken


@pytest.mark.parametrize(
    ("name", "keys", "limits"),
    [
        ("panda_imperfect", {}, {"torque_rate"}),
        ("iiwa_servo", {}, {"joint_acceleration", "joint_jerk"}),
        ("iiwa_servo", {"drive.kind": "velocity"}, {"joint_acceleration", "joint_jerk"}),
    ],
)
def test_the_command_keeps_its_limits_whatever_the_push(name, keys, limits, tmp_path):
    keys = keys | {"human.kind": "steps", "human.peak": 900, "stress.rise": 0, "duration": 1.0}
    scene = load_scene(name, keys)
    assert not limits & set(run_scene(scene, tmp_path).violations)
    sent = Run(tmp_path).log().joints("cmd")[:: scene.period_steps]
    order = {"torque": 1, "velocity": 1, "position": 2}[scene.drive.kind]
    rate = np.abs(np.diff(sent, order, axis=0)).max() / scene.period**order
    assert 0.9 < rate / (scene.limits.torque_rate or scene.limits.joint_acceleration)[0] <= 1

    unlimited = {"limits.enabled": False, "safety.margin": 0.01, "duration": 0.05}
    assert limits <= set(run_scene(load_scene(name, keys | unlimited)).violations)


def test_missed_cycles_keep_the_distance_from_a_moving_obstacle_only_with_timestamps(monkeypatch):
    scene = load_scene("moving_obstacle", {"plant.missed_cycles": 0.02})
    assert run_scene(scene).violations == []
    monkeypatch.setattr(Clock, "tick", lambda self, *given: ON_TIME)
    assert run_scene(scene).min_clearance < -0.005


@pytest.mark.parametrize(
    ("name", "flaw"),
    [("iiwa_servo", {"plant.lag_error": 2.0}), ("panda_imperfect", {"plant.payload": 6.0})],
)
def test_leaving_the_tube_is_reported_at_once_and_brakes(name, flaw):
    samples = simulate(name, flaw | {"duration": 0.6, "obstacles": []}, Push(0, 40, 0))
    left = int(np.argmax(column(samples, "tube") > 1))
    assert samples[left - 1].status < Status.OFF_TRACK == samples[left].status
    assert speeds(samples)[left + 200] < 0.15  # unbraked it would be 0.4 m/s or more


@pytest.mark.parametrize("elbow", [0.0, 3.14159])
def test_the_two_link_arm_leaves_a_straight_or_folded_pose_gently(elbow):
    samples = simulate("paper_both", {"robot.q0": [0.5, elbow], "duration": 2})
    assert np.abs(column(samples, "torque")).max() < 40
    assert abs(np.sin(samples[-1].position[1])) > 0.2


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"drive.period": 0.0025}, "multiple of the timestep"),
        ({"safety.margin": "auto"}, "needs a tracker that keeps a tube"),
        ({"safety.margin": "wide"}, 'at least 0 .m., or "auto"'),
        ({"limits.joint_jerk": [1, 2, 3]}, "needs 2 numbers"),
        ({"drive.period": 0.008, "workspace.gains": [900, 60]}, "too fast"),
    ],
)
def test_a_drive_that_cannot_be_had_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        Simulation(load_scene("paper_both", keys))


def test_a_low_speed_limit_holds_under_a_hard_push_and_a_limit_on_the_torque_rate():
    human = {"kind": "steps", "peak": 50.0}
    changes = {"human": human, "limits.tool_speed": 0.1, "duration": 0.6}
    assert 0.09 < run_scene(load_scene("panda_imperfect", changes)).max_tool_speed < 0.1
