from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from controllers import Admittance, JointCompensator
from controllers.references.orientation import Orientation
from sim import load_scene
from sim.assembly import Arm
from tests.support import DATA, column, simulate

UPRIGHT = [0.0, 0.2, 0.0, -1.7, 0.0, np.pi - 1.9, 0.0]  # the iiwa's flange points straight down


def endless_iiwa(folder):
    """Its last joint turns without end."""
    scene = load_scene("iiwa")
    root = Arm(scene).description.xml(without=("visual", "collision"))
    root.find("joint[@name='lbr_iiwa_joint_7']").set("type", "continuous")
    for limit in root.iter("limit"):
        limit.attrib |= {"effort": "300", "velocity": "10"}
    ElementTree.ElementTree(root).write(folder / "iiwa.urdf")
    return {"robot.urdf": str(folder / "iiwa.urdf"), "robot.q0": UPRIGHT, "obstacles": []} | {
        "safety.protect": "tool",
        "safety.measure": "tool",
    }


class Twist:
    def __init__(self, torque, until):
        self.torque, self.until = torque, until

    def wrench(self, time, tool, stage):
        return (
            (0, 0, 0, 0.3 * np.sin(3 * time), 0.2, self.torque) if time < self.until else (0, 0, 0)
        )


def tilts(model, samples):
    """Of the tool's axis from where it started [°]."""
    axes = np.array(
        [model.at_rest(sample.position).tool_rotation[:, 2] for sample in samples[::20]]
    )
    return np.degrees(np.linalg.norm(axes - axes[0], axis=1))


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.slow
def test_locked_axes_hold_through_two_full_turns(way, tmp_path):
    keys = endless_iiwa(tmp_path) | {"duration": 4.5}
    keys["admittance.rotation"] = {"stiffness": 0, "damping": 1.0, "mass": 0.1, "axes": ["z"]}
    samples = simulate("iiwa", keys, Twist(3.2 * way, 4.0))
    assert -way * samples[-1].position[6] > 4 * np.pi
    assert tilts(Arm(load_scene("iiwa", keys)).model, samples).max() < 0.5


@pytest.mark.parametrize("axes", [["z"], ["x", "y", "z"], ["x", "z"]])
@pytest.mark.slow
def test_a_spring_unwinds_the_way_that_it_was_wound(axes, tmp_path):
    keys = endless_iiwa(tmp_path) | {"duration": 5}
    keys["admittance.rotation"] = {"stiffness": [20, 20, 1], "mass": 0.05, "axes": axes}
    last = column(simulate("iiwa", keys, Twist(7.5, 2.0)), "position")[:, 6]
    assert last.min() == pytest.approx(-7.5, abs=0.1)  # torque / stiffness: more than a turn
    assert last[-1] == pytest.approx(0, abs=0.02)


@pytest.mark.slow
def test_a_tool_that_is_left_near_a_half_turn_stays_there():
    samples = simulate(DATA / "control/twist.toml")
    model = Arm(load_scene(DATA / "control/twist.toml")).model
    first, left = (model.at_rest(samples[i].position).tool_rotation for i in (0, -1))
    assert np.degrees(Rotation.from_matrix(left @ first.T).magnitude()) > 170
    assert tilts(model, samples).max() < 0.5
    assert np.ptp(column(samples, "tool"), axis=0).max() < 1e-4


def test_the_offset_is_the_rotation_vector_for_small_turns_and_never_jumps():
    orientation, axis = Orientation(np.eye(3), 1e-3), np.array([2, -1, 2]) / 3
    orientation.free_axes("xyz")
    for angle in np.r_[0:8:0.05, 8:-8:-0.05]:
        rotation = np.array(Rotation.from_rotvec(angle * axis).as_matrix(), order="C")
        assert orientation.offset(rotation, (0, 0, 0)) == pytest.approx(angle * axis, abs=1e-7)


def test_a_rotation_that_is_assigned_locks_the_tool_where_it_is():
    model = Arm(load_scene("iiwa")).model
    turning = Admittance(0.1, 2, 0)
    reference = JointCompensator(model, Admittance(5, 50, 200), [], UPRIGHT, rotation=turning)
    for step in range(1500):
        left = reference.step((0, 0, 0, 0, 0, 1.0 * (step < 1000))).position
    reference.rotation = Admittance(0.1, 2, 0, axes=())
    held = [reference.step((0, 0, 0, 0, 0, 1)) for _ in range(500)][-1].position
    assert left[6] < -0.4
    assert held == pytest.approx(left, abs=1e-3)
