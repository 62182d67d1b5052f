"""The plant's rotors, and the drives that hold up the arm or sag."""

import shutil

import numpy as np
import pytest

from sim import InputError, load_scene, run_scene
from sim.assembly import Arm
from tests.sim.world.support import NO_WRENCH, make_plant
from tests.support import DATA, Push, paper_dynamics

PLAIN = {"plant.disturbance": False}
SPRINGS = {"drive": {"kind": "position", "lag": 0.05, "stiffness": [400, 200]}}


def test_rotors_add_to_the_inertia_that_torque_and_friction_meet():
    keys = {"robot.armature": [0.3, 0.1], "plant.friction": 0.4, **PLAIN}
    plant, _ = make_plant("paper_both", keys)
    q, rate, torque = np.array([0.4, 1.5]), np.array([1.0, -2.0]), [3.0, 1.0]
    mass, bias, *_ = paper_dynamics(q, rate)
    plant.place(q, rate)
    plant.step(torque, NO_WRENCH)
    exact = np.linalg.solve(mass + np.diag([0.3, 0.1]), torque - bias - 0.4 * np.sign(rate))
    assert (plant.velocity - rate) / 1e-3 == pytest.approx(exact, rel=1e-4)


def test_a_drive_that_adds_gravity_holds_the_arm_but_no_unknown_payload():
    for payload in (0.0, 0.2):
        keys = {"drive.gravity_compensated": True, "plant.payload": payload, **PLAIN}
        plant, _ = make_plant("paper_both", keys)
        plant.step([0.0, 0.0], NO_WRENCH)
        assert (np.abs(plant.velocity).max() < 1e-9) == (not payload)


def test_springs_sag_by_the_load_over_their_stiffness():
    plant, arm = make_plant("paper_both", SPRINGS | PLAIN)
    target = arm.start.tolist()
    for _ in range(1000):
        plant.step(target, NO_WRENCH)
    weight = paper_dynamics(plant.position, [0, 0])[1]
    assert arm.start - plant.position == pytest.approx(weight / [400, 200], rel=1e-3)


@pytest.mark.parametrize("drive", [SPRINGS, {"drive.gravity_compensated": True}])
def test_the_controller_is_told_what_the_plant_has(drive):
    keys = {"duration": 0.5, "robot.armature": 0.1, **drive, **PLAIN}
    summary = run_scene(load_scene("playground", keys), human=Push(3, 2))
    assert summary.max_tracking_error < 5e-4


def test_a_run_from_before_rotors_were_read_repeats_without_them(tmp_path):
    assert load_scene("playground").robot.armature == "urdf"
    assert load_scene(shutil.copytree(DATA / "run_format_1", tmp_path / "old")).robot.armature == [
        0
    ]


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ({"robot.armature": -1}, "at least 0"),
        ({"robot.armature": [1, 2, 3]}, "robot.armature .* needs 2 numbers"),
        ({"drive.stiffness": 100}, 'needs drive.kind = "position"'),
    ],
)
def test_bad_keys_are_named(keys, problem):
    with pytest.raises(InputError, match=problem):
        Arm(load_scene("playground", keys))
