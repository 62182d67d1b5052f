"""Grips and the wrist sensor on simulated arms. docs/hands.md gives the full-size figures."""

import numpy as np
import pytest

from sim import InputError, Run, Simulation, load_scene, make_controller, run_scene
from sim.assembly.controller import stiffest_grip_of
from sim.cli.verdict import headline
from sim.studies.stress import rough_scene
from sim.world import Sensors
from tests.support import Push, column, mostly_slow, simulate

LIGHT = {"admittance.mass": 3, "admittance.damping": 25}
FILTERED = {"filter.cutoff": 10, "filter.dead_band": 0}
TOOL = {
    "rotation": [0.2, -0.4, 1.0],
    "position": [0.0, 0.0, -0.02],
    "mass": 1.0,
    "center": [0.02, -0.03, 0.08],
    "offset": [2.0, -3.0, 5.0, 0.1, -0.2, 0.05],
}
GUIDED = {
    "human.kind": "none",
    "admittance.rotation": {"mass": 0.3, "damping": 3.0, "stiffness": 0.0},
    "filter": {"cutoff": 20.0, "dead_band": 0.5, "torque_dead_band": 0.03},
    "plant.force_noise": 0.3,
}


def gripped(stiffness, axes=3, move=0.005):
    points = [[0.0] * axes, [0.0, move, 0.0][:axes]]
    return {"human": {"kind": "grip", "stiffness": stiffness, "times": [0, 0.2], "points": points}}


def swing(samples):
    return np.linalg.norm(np.ptp(column(samples, "wrench"), axis=0))


@pytest.mark.parametrize(
    ("name", "keys", "axes"),
    mostly_slow(
        [
            ("iiwa_servo", LIGHT, 3),
            ("hand_guiding", FILTERED | {"drive": {"kind": "velocity", "lag": 0.02}}, 2),
            ("hand_guiding", FILTERED, 2),
        ]
    ),
    ids=["position", "velocity", "torque"],
)
def test_adaptation_calms_a_stiff_grip_on_every_drive(name, keys, axes):
    keys = keys | gripped(10_000, axes) | {"duration": 2.4, "human.peak": 40}
    fixed, adaptive = (simulate(name, keys | {"admittance.adaptive": on}) for on in (False, True))
    assert swing(adaptive[2000:]) < 5 < 50 < swing(fixed[2000:])
    assert not adaptive[-1].oscillation
    assert adaptive[-1].damping > 2 * fixed[-1].damping


@pytest.mark.parametrize(
    ("name", "keys", "axes"), [("iiwa_servo", LIGHT, 3), ("hand_guiding", FILTERED, 2)]
)
@pytest.mark.parametrize("share", [0.85, 1.15])
def test_the_estimated_stiffest_grip_divides_calm_from_growth(name, keys, axes, share):
    limit = stiffest_grip_of(load_scene(name, keys), grip_damping=15)
    run = simulate(name, keys | gripped(share * limit, axes, 0.001) | {"duration": 1.4})
    assert (swing(run[1100:]) > swing(run[400:700])) == (share > 1)


def test_a_slow_swing_that_walls_make_uneven_is_reported():
    keys = FILTERED | gripped(10_000, 2) | {"drive": {"kind": "velocity", "lag": 0.02}}
    assert simulate("hand_guiding", keys | {"duration": 3.2})[-1].oscillation > 300


@pytest.mark.parametrize("stiffness", [9400, 9600])
@pytest.mark.slow
def test_a_jerk_with_a_hard_grip_is_reported_while_it_passes_from_axis_to_axis(stiffness):
    keys = LIGHT | gripped(stiffness) | {"human.peak": 80, "human.damping": 30, "duration": 2.6}
    keys |= {"human.times": [0, 0.08], "human.points": [[0, 0, 0], [0.04, 0.05, 0.02]]}
    assert column(simulate("iiwa_servo", keys), "oscillation")[2000:].all()


def test_the_verdict_tells_of_oscillation_and_a_key_ends_it(tmp_path):
    scene = load_scene("hand_guiding", FILTERED | gripped(8000, 2) | {"duration": 1.5})
    summary = run_scene(scene, tmp_path)
    assert headline(summary)[0].startswith("CAUTION") and "oscillated" in headline(summary)[0]
    assert not summary.safe
    assert Run(tmp_path).log()["oscillation"].max() == pytest.approx(summary.peak_oscillation)
    with Simulation(scene) as simulation:
        assert [simulation.step() for _ in range(1500)][-1].oscillation
        simulation.edit({"admittance.adaptive": True})
        assert swing([simulation.step() for _ in range(2300)][2000:]) < 5


def test_relaxed_guiding_is_as_light_as_with_fixed_gains():
    keys = FILTERED | gripped(300, 2, 0.08) | {"duration": 2}
    fixed, adaptive = (
        run_scene(load_scene("hand_guiding", keys | {"admittance.adaptive": on})).rms_force
        for on in (False, True)
    )
    assert adaptive <= 1.15 * fixed


@pytest.mark.parametrize("run", range(3))
def test_scripted_pushes_are_no_oscillation(run):
    assert not run_scene(
        rough_scene(load_scene("hand_guiding", {"stress.duration": 4}), 0, run)
    ).oscillation_time


def test_barriers_hold_under_a_random_grip():
    scene = rough_scene(load_scene("stiff_grip", {"stress.duration": 2.0}), 0, 10)
    unguarded = load_scene("stiff_grip", {"stress.duration": 2.0, "safety.enabled": False})
    assert run_scene(scene).violations == []
    assert run_scene(rough_scene(unguarded, 0, 10)).distance_broken


@pytest.mark.parametrize("name", ["iiwa_servo", "iiwa"])
@pytest.mark.slow
def test_a_fitted_tool_stays_where_it_is_let_go(name):
    class Turn:
        def wrench(self, time, tool, stage):
            return (0, 0, 0, 3, -3, 0) if time < 0.4 else (0, 0, 0)

    keys = GUIDED | {"admittance.damping": 100, "admittance.stiffness": 0, "duration": 1.6}
    fitted = TOOL | {"calibration": "fit", "torque_noise": 0.01}
    run = simulate(name, keys | {"sensor": fitted}, Turn())
    assert np.ptp(column(run, "position"), axis=0).max() > 0.3
    assert np.linalg.norm(np.subtract(run[-1].tool, run[1000].tool)) < 1e-4
    raw = simulate(name, keys | {"sensor": TOOL | {"calibration": "none"}, "duration": 0.4})
    assert np.linalg.norm(np.subtract(raw[-1].tool, raw[0].tool)) > 0.01


def test_the_motors_hold_the_tools_true_weight():
    tool = {"mass": 1.0, "center": [0.05, 0.0, 0.0], "offset": [1, 2, 3, 4, 5, 6]}
    bare, laden = (
        simulate("hand_guiding", {"duration": 0.3, "plant.disturbance": False, **keys})[-1]
        for keys in ({}, {"sensor": tool})
    )
    first, second = laden.position[0], sum(laden.position)
    levers = 0.35 * np.cos(second) + np.array([0.3 * np.cos(first), 0.0])
    assert np.subtract(laden.torque, bare.torque) == pytest.approx(9.81 * levers, abs=1e-3)
    assert laden.tool == pytest.approx(bare.tool, abs=1e-5)


def test_the_sensor_feels_the_tools_inertia():
    keys = {"duration": 0.05, "filter.dead_band": 0, "admittance.damping": 0}
    run = simulate("hand_guiding", keys | {"sensor.mass": 1.0}, Push(6.0))
    assert np.diff(column(run, "tool")[-3:, 0], 2) / 1e-6 == pytest.approx(6 / (2 + 1), rel=0.02)


def test_a_controller_fed_the_runs_readings_gives_its_torques(monkeypatch):
    readings, read = [], Sensors.read
    monkeypatch.setattr(
        Sensors, "read", lambda *given: readings.append(read(*given)) or readings[-1]
    )
    keys = FILTERED | gripped(10_000, 2) | {"admittance.adaptive": True, "duration": 1.0}
    keys |= {"sensor": TOOL | {"mass": 0.3, "calibration": "fit"}, "plant.force_noise": 0.1}
    run, controller = (
        simulate("hand_guiding", keys),
        make_controller(load_scene("hand_guiding", keys)),
    )
    assert run[-1].damping > 40
    assert [controller.step(*each).torque for each in readings] == [each.torque for each in run]


def test_a_tool_heavier_than_the_admittance_is_refused():
    with pytest.raises(InputError, match=r"admittance.mass.*must exceed"):
        load_scene("hand_guiding", {"sensor.mass": 2.5})
