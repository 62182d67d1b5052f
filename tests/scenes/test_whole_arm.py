import numpy as np
import pytest

from sim import InputError, Simulation, load_scene, run_scene
from sim.assembly import Arm
from tests.support import DATA, Push, attacked, column, mostly_slow, simulate

TOOL_ONLY = {"safety.protect": "tool"}
BARE = {"obstacles": [], "human.kind": "none"}
XARM = {
    "robot": {
        "urdf": "package://pybullet_data/xarm/xarm6_robot.urdf",
        "tool": "link6",
        "q0": [0, -0.4, -0.9, 0, 1.2, 0],
    }
}
GANTRY = {"robot": {"urdf": str(DATA / "gantry.urdf"), "tool": "tip", "q0": [0, 1.2, 0.5]}}


@pytest.mark.slow
def test_the_elbow_and_forearm_avoid_what_the_tool_alone_would_clear():
    assert 0 <= run_scene(load_scene("two_link_whole_arm", {"duration": 8})).min_clearance < 0.008
    tool_only = {"duration": 8, **TOOL_ONLY}
    assert run_scene(load_scene("two_link_whole_arm", tool_only)).min_clearance < -0.01
    tool = run_scene(load_scene("two_link_whole_arm", tool_only | {"safety.measure": "tool"}))
    assert (tool.min_clearance > 0.01, tool.peak_compensation) == (True, 0)


def test_a_short_hard_shove_is_not_taken_for_a_hard_surface():
    scene = attacked(load_scene("two_link_whole_arm", {"stress.duration": 5}), 206, 0, "shoves")
    assert run_scene(scene).stops == []


@pytest.mark.parametrize(
    ("name", "keys"),
    mostly_slow(
        [
            ("two_link_whole_arm", {}),
            ("panda", {}),
            ("iiwa", {}),
            ("panda", {"stress.force": 40, "admittance.stiffness": 100, **XARM}),
        ],
        [0, 1],
    ),
    ids=["two_link", "panda", "iiwa", "xarm"],
)
def test_the_adversary_breaks_nothing_unless_only_the_tool_is_protected(name, keys):
    guarded, unguarded = (
        run_scene(attacked(load_scene(name, {"stress.duration": 2.5, **keys, **more})))
        for more in ({}, TOOL_ONLY)
    )
    assert (guarded.violations, guarded.contacts, guarded.fallback_steps) == ([], 0, 0)
    assert unguarded.distance_broken


def test_the_xarm_gets_one_warning_that_names_its_impossible_links():
    (warning,) = Arm(load_scene("panda", XARM)).description.warnings
    assert "link2, link3 are impossible" in warning


def test_the_pandas_step_response_is_a_mass_spring_damper():
    keys = BARE | {"admittance.damping_ratio": 0.5, "duration": 2}
    samples = simulate("panda", keys, Push(16, -24, 12))
    time, natural = column(samples, "time"), np.sqrt(300 / 5)
    ringing = natural * np.sqrt(0.75)
    decay = np.exp(-0.5 * natural * time) * (
        np.cos(ringing * time) + np.sin(ringing * time) / np.sqrt(3)
    )
    settled = np.array([16, -24, 12]) / 300
    moved = column(samples, "tool") - samples[0].tool
    assert np.linalg.norm(
        moved - np.outer(1 - decay, settled), axis=1
    ).max() < 0.01 * np.linalg.norm(settled)
    assert not column(samples, "compensation").any()


@pytest.mark.parametrize(
    ("axes", "turned"), [(["x", "y", "z"], [0.1, 0, 0.2]), (["z"], [0, 0, 0.2])]
)
def test_a_torque_turns_the_tool_about_the_selected_axes(axes, turned):
    keys = BARE | {"admittance.rotation.axes": axes, "duration": 1.5}
    samples, model = (
        simulate("panda", keys, Push(0, 0, 0, 1.5, 0, 3)),
        Arm(load_scene("panda")).model,
    )
    first, last = (model.at_rest(samples[index].position).tool_rotation for index in (0, -1))
    assert model.rotation_vector(last @ first.T) == pytest.approx(turned, abs=2e-3)
    assert samples[-1].tool == pytest.approx(samples[0].tool, abs=2e-4)


def test_a_redundant_arm_returns_to_its_posture_after_going_round_in_circles():
    class Stirring:
        def wrench(self, time, tool, stage):
            return np.array([0, np.cos(6 * time), np.sin(6 * time), 0, 0, 0]) * 30 * (time < 3)

    positions = column(simulate("iiwa", BARE | {"duration": 5.5}, Stirring()), "position")
    assert np.abs(positions - positions[0]).max() > 0.2
    assert np.abs(positions[-1] - positions[0]).max() < 2e-3


def test_the_arm_is_kept_from_itself():
    keys = BARE | {"admittance.stiffness": 0, "admittance.damping": 60, "duration": 2.5}
    into_base = Push(-40, 0, -15)
    assert column(simulate("panda", keys, into_base), "self_clearance").min() >= 0
    assert column(simulate("panda", keys | TOOL_ONLY, into_base), "self_clearance").min() < 0


@pytest.mark.parametrize(("limits", "broken"), [(True, False), (False, True)])
def test_sliding_and_turning_joints_stop_short_of_their_travel(limits, broken):
    keys = BARE | GANTRY | {"duration": 1.5, "limits.enabled": limits, "limits.manipulability": 0}
    found = run_scene(load_scene("panda", keys), human=Push(200, 60, -30))
    assert ("joint_travel" in found.violations) == broken
    assert broken or found.violations == []


def test_an_arm_needs_no_more_than_its_urdf_and_tool(tmp_path):
    scene = tmp_path / "mine.toml"
    scene.write_text(f"[robot]\nurdf = '{DATA / 'gantry.urdf'}'\ntool = 'tip'\n")
    samples = simulate(scene, {"duration": 3}, Push(0, 0, 2))
    assert samples[-1].tool[2] - samples[0].tool[2] == pytest.approx(0.02, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "keys", "message"),
    [
        ("panda", {"robot.q0": [0, 0]}, "needs 7 numbers, one for each joint"),
        (
            "panda",
            {"robot.q0": [0, 0, 0, 1, 0, 0, 0]},
            "outside the travel of joint 'panda_joint4'",
        ),
        ("panda", {"tracker.coordinates": "task"}, "serves only the two-link arm"),
        ("paper_both", GANTRY, "leaves the plane"),
    ],
)
def test_a_scene_that_does_not_fit_its_arm_is_refused(name, keys, message):
    with pytest.raises(InputError, match=message):
        Simulation(load_scene(name, keys))
