import re

import numpy as np
import pytest

from sim import InputError, Simulation, change_scene, load_scene, run_scene
from sim.assembly import Arm
from sim.assembly.automatic import choose_scene
from sim.scene.loading import make_scene
from sim.studies.grid import Grid
from tests.made_up_arms import bare_with_a_weak_elbow, on_a_rail, too_weak_to_reach_out
from tests.support import DATA, ROOT, attacked

PANDA = "package://pybullet_data/franka_panda/panda.urdf"


def scene_for(arm, overrides=None):
    return make_scene(choose_scene(str(arm), overrides or {}), overrides or {})


def elbow_arm(folder, size=1.0, effort=None):
    """A turret and two rods, each 0.4 `size` long, on a base 0.2 `size` high. Its origin is at the
    turret, and its rods weigh 2 kg at size 1."""
    mass, effort = 2 * size**3, effort or 40 * size**4
    moments = " ".join(f'i{a}{a}="{0.02 * mass * size**2}"' for a in "xyz")

    def link(name, center, box):
        origin = '<origin xyz="{} {} {}"/>'.format(*np.multiply(center, size))
        shape = '<geometry><box size="{} {} {}"/></geometry>'.format(*np.multiply(box, size))
        return (
            f'<link name="{name}"><collision>{origin}{shape}</collision><inertial>{origin}'
            f'<mass value="{mass}"/><inertia {moments}/></inertial></link>'
        )

    def joint(parent, child, x, axis, kind="revolute"):
        return (
            f'<joint name="to_{child}" type="{kind}"><parent link="{parent}"/>'
            f'<child link="{child}"/><origin xyz="{x * size} 0 0"/><axis xyz="{axis}"/>'
            f'<limit lower="-2.6" upper="2.6" velocity="3" effort="{effort}"/></joint>'
        )

    rod = (0.22, 0, 0), (0.3, 0.04, 0.04)
    parts = (
        link("base", (0, 0, -0.15), (0.1, 0.1, 0.1)) + link("turret", (0, 0, 0), (0.05,) * 3),
        link("upper", *rod) + link("fore", *rod) + '<link name="tool0"/>',
        joint("base", "turret", 0, "0 0 1") + joint("turret", "upper", 0, "0 1 0"),
        joint("upper", "fore", 0.4, "0 1 0") + joint("fore", "tool0", 0.4, "1 0 0", "fixed"),
    )
    path = folder / "elbow.urdf"
    path.write_text(f'<robot name="elbow">{"".join(parts)}</robot>')
    return path


@pytest.mark.parametrize("size", [0.3, 3.0])
def test_an_arm_of_any_size_starts_elbow_up_and_is_pushed_to_the_floor(tmp_path, size):
    scene = scene_for(elbow_arm(tmp_path, size), {"stress.duration": 2})
    turn, shoulder, elbow = scene.robot.q0
    assert (scene.robot.tool, abs(turn) < 0.05, shoulder < 0 < elbow) == ("tool0", True, True)
    assert scene.obstacles[0].center[2] == pytest.approx(-0.2 * size, abs=0.001)
    pushed = attacked(scene)
    assert run_scene(pushed).safe
    assert run_scene(change_scene(pushed, {"safety.enabled": False})).distance_broken


def test_the_force_is_half_of_what_the_motors_hold_in_the_pose_that_is_set(tmp_path):
    """Level, the shoulder carries 2 kg at 0.22 m and at 0.62 m, and the push at 0.8 m."""
    for torque in (30, 60):
        scene = scene_for(elbow_arm(tmp_path), {"robot.q0": [0, 0, 0], "limits.torque": torque})
        held = (0.85 * torque - 1.1 * 2 * 9.81 * (0.22 + 0.62)) / 0.8
        assert scene.stress.force == scene.hand.max_force == scene.limits.push
        assert scene.limits.push == pytest.approx(held / 2, rel=0.03)


def test_strong_motors_get_a_force_that_suits_the_reach(tmp_path):
    assert scene_for(elbow_arm(tmp_path, effort=1e4)).stress.force == pytest.approx(80, abs=1)


def test_the_pose_keeps_clear_of_an_obstacle_that_is_set(tmp_path):
    arm = elbow_arm(tmp_path)
    ball = {"center": list(Arm(scene_for(arm)).start_tool), "radius": 0.05}
    summary = run_scene(scene_for(arm, {"obstacles": [ball], "duration": 0.05}))
    assert summary.status_steps == {"free": 50}


@pytest.mark.parametrize(
    ("arm", "keys"),
    [
        (PANDA, {}),
        (DATA / "gantry.urdf", {}),  # it hangs from its base
        (ROOT / "assets/two_link.urdf", {"robot.planar": True}),
    ],
    ids=["panda", "gantry", "planar"],
)
def test_an_arm_that_nobody_pushes_holds_still(arm, keys):
    summary = run_scene(scene_for(arm, {"duration": 0.2, **keys}))
    assert (summary.status_steps, summary.min_clearance > 0) == ({"free": 200}, True)
    assert summary.max_tool_speed < 1e-4


def test_an_arm_without_collision_geometry_has_its_tool_protected(tmp_path):
    arm = elbow_arm(tmp_path)
    assert scene_for(arm).safety.protect == "arm"
    arm.write_text(re.sub("<collision>.*?</collision>", "", arm.read_text()))
    assert scene_for(arm).safety.protect == "tool"


def test_a_sweep_chooses_anew_only_for_another_robot(tmp_path):
    vary = ["robot.q0=[0, -1, 2],[0, -0.3, 0.6]", "limits.torque=30,60"]
    forces = [s.stress.force for s in Grid.parse(str(elbow_arm(tmp_path)), {}, vary).scenes]
    assert forces[0] == forces[1] > forces[2] == forces[3]


def test_a_scene_cannot_extend_an_arm(tmp_path):
    (tmp_path / "scene.toml").write_text("extends = 'arm.urdf'")
    with pytest.raises(InputError, match="is an arm, where a scene is needed"):
        load_scene(tmp_path / "scene.toml")


def test_the_choices_for_a_tiny_arm_make_a_valid_scene(tmp_path):
    assert scene_for(elbow_arm(tmp_path, size=0.03)).admittance.rotation.mass == [1e-6]


@pytest.mark.parametrize("arm", [bare_with_a_weak_elbow, too_weak_to_reach_out, on_a_rail])
def test_the_pose_has_every_joint_above_the_floor_and_meets_every_barrier(arm, tmp_path):
    scene = scene_for(arm(tmp_path), {"duration": 0.2})
    with Simulation(scene) as simulation:
        plant = simulation._plant
        heights = [plant.client.getLinkState(plant.body, j, 0, 1)[4][2] for j in plant.joints]
    assert min(heights) > scene.obstacles[0].center[2] + scene.safety.safe_distance
    summary = run_scene(scene)
    assert summary.status_steps == {"free": 200}
    assert summary.max_tool_speed < 1e-4
