import subprocess
import sys

import numpy as np
import pytest

from controllers import (
    Admittance,
    Compensator,
    Drive,
    Limits,
    ParameterError,
    SafeController,
    Safety,
    Status,
)
from controllers.barriers import ShapeBarrier
from controllers.shapes import HalfSpace
from controllers.trackers import FxTISMC
from sim import Simulation, load_scene, make_controller
from tests.support import ROOT

SCARA, START = ROOT / "examples/scara.urdf", [-0.7, 1.5, 0.12]


@pytest.mark.parametrize("enabled", [True, False])
def test_one_call_protects_the_whole_arm(enabled):
    floor = HalfSpace((0, 0, 0), (0, 0, 1))
    controller = SafeController(SCARA, "spindle", START, [floor], safety=Safety(enabled=enabled))
    model, q, rate = controller.model, np.array(START), np.zeros(3)
    first = model.at_rest(q).tool_position[2]
    controller.protect([HalfSpace((0, 0, first - 0.06), (0, 0, 1))])
    for _ in range(1500):
        command, arm = controller.step(q, rate, (0, 0, -20)), model.motion(q, rate, (0, 0, -20))
        rate = rate + 1e-3 * np.linalg.solve(arm.mass_matrix, command.output - arm.coasting_torque)
        q = q + 1e-3 * rate
    assert (arm.tool_position[2] > first - 0.03) == enabled
    assert not enabled or command.status is Status.CONSTRAINED


@pytest.mark.parametrize(
    "name", ["paper_both", "realistic", "panda", "panda_imperfect", "iiwa_servo"]
)
def test_a_scenes_controller_gives_that_runs_commands_for_its_measurements(name, monkeypatch):
    scene, readings = load_scene(name), []
    with Simulation(scene) as simulation:
        read = simulation._sensors.read
        monkeypatch.setattr(
            simulation._sensors,
            "read",
            lambda *state: readings.append(read(*state)) or readings[-1],
        )
        samples = [simulation.step() for _ in range(600)]
    controller = make_controller(scene)
    again = [controller.step(*reading) for reading in readings]
    assert [(c.torque, c.output) for c in again] == [
        (s.torque, s.output) for s in samples if s.sent
    ]


def test_making_a_scenes_controller_loads_neither_pybullet_nor_pygame():
    code = (
        "import sys, sim; sim.make_controller(sim.load_scene('panda'));"
        "sys.exit(bool({'pybullet', 'pygame'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_the_default_gains_suit_125_hz():
    wall = ShapeBarrier(HalfSpace((0.1, 0), (-1, 0)), 0.04)
    reference = Compensator(Admittance(2, 20, 0), [wall], (0, 0), timestep=0.008)
    assert max(reference.step((60, 0)).tool[0] for _ in range(200)) == pytest.approx(0.06, abs=1e-6)


def test_a_computed_margin_needs_a_tube():
    assert (
        0.005 < SafeController(SCARA, "spindle", START, safety=Safety(margin="auto")).margin < 0.01
    )
    with pytest.raises(ParameterError, match="needs a tracker that keeps a tube"):
        SafeController(SCARA, "spindle", START, safety=Safety(margin="auto"), tracker=FxTISMC())


def test_a_barrier_of_your_own_outlasts_new_obstacles():
    own = ShapeBarrier(HalfSpace((0, 0, 0), (0, 0, 1)), 0.04)
    controller = SafeController(SCARA, "spindle", START, barriers=iter([own]))
    controller.protect([])
    assert own in controller.reference.barriers


@pytest.mark.parametrize("change", [{"margin": 0.05}, {"protect": "tool"}, {"self_distance": 0.1}])
def test_protect_refuses_what_it_cannot_change(change):
    controller = SafeController(SCARA, "spindle", START)
    with pytest.raises(ParameterError, match=f"safety.{next(iter(change))} cannot change"):
        controller.protect([], Safety(**change))


@pytest.mark.parametrize(
    ("settings", "name", "value"),
    [(Limits, "braking", 0), (Safety, "recovery_speed", -1), (Safety, "barrier", "round")],
)
def test_a_wrong_setting_is_refused_when_it_is_made(settings, name, value):
    with pytest.raises(ParameterError, match=name):
        settings(**{name: value})


def test_a_xacro_file_gets_its_arguments_and_a_misspelt_one_is_reported(tmp_path):
    file = tmp_path / "arm.urdf.xacro"
    file.write_text(SCARA.read_text().replace('name="elbow"', 'name="$(arg prefix)elbow"'))
    with pytest.warns(UserWarning, match="no argument 'colour'"):
        controller = SafeController(file, None, START, xacro_args={"prefix": "a_", "colour": 1})
    assert controller.joint_names == ("shoulder", "a_elbow", "quill")


@pytest.mark.parametrize(
    ("make", "problem"),
    [
        (lambda: Drive(stiffness=2e3), "only a position drive"),
        (lambda: Drive(gravity_compensated="no"), "True or False"),
        (lambda: SafeController(SCARA, None, START, armature=[0.1, 0.1]), "armature needs 1 or 3"),
        (lambda: SafeController(SCARA, None, START, armature=-0.1), "armature"),
    ],
)
def test_a_drive_that_cannot_be_is_refused(make, problem):
    with pytest.raises(ParameterError, match=problem):
        make()
