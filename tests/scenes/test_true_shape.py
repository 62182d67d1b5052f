"""Small arms on which barriers and verdicts must follow the real geometry."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from scipy.optimize import nnls
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation
from trimesh import Trimesh

from controllers import Status
from sim import Simulation, load_scene, run_scene
from sim.cli.verdict import headline
from tests.controllers.strategies import randoms
from tests.support import DATA, Push, column, simulate

ARMS, OFF = DATA / "arms", {"safety.enabled": False}


@pytest.mark.parametrize(
    "case",
    ["self_cover_overlap", "shoulder_cover_in_floor", "default_pose_in_floor", "chatter_at_rest"],
)
def test_an_arm_that_starts_safe_holds_still_and_quiet(case):
    samples = simulate(ARMS / case)
    assert {sample.status for sample in samples} == {Status.FREE}
    assert column(samples, "clearance").min() > 0
    assert np.ptp(column(samples, "tool"), axis=0).max() < 1e-6
    assert np.abs(np.diff(column(samples, "torque"), axis=0)).max() < 0.01


def test_the_papers_own_surface_chatters_on_a_heavy_arm():
    keys = {"tracker.smooth_surface": False}
    assert run_scene(load_scene(ARMS / "chatter_at_rest", keys)).rms_torque_change > 1


def test_the_tool_point_is_protected_and_measured_with_the_arm():
    safe, unsafe = (run_scene(load_scene(ARMS / "tcp_unprotected", keys)) for keys in ({}, OFF))
    assert (safe.min_clearance, safe.min_clearance_link) == (
        pytest.approx(0.005, abs=5e-4),
        "the tool",
    )
    assert "from the tool to the ball" in headline(unsafe)[0]
    assert unsafe.min_clearance < -0.05


def test_links_that_start_close_together_are_kept_apart():
    safe, unsafe = (run_scene(load_scene(ARMS / "self_pair_dropped", keys)) for keys in ({}, OFF))
    assert safe.min_self_clearance > 0
    assert unsafe.min_self_clearance < -0.005
    assert headline(unsafe)[0].endswith("from base to upper.")


def test_the_flange_turns_to_its_travel_limit_and_the_rest_stays_still():
    position = column(simulate(DATA / "control/flange.toml", {"duration": 5.5}), "position")
    assert position[-1, 6] == pytest.approx(-2.8973 + 0.03, abs=0.005)
    assert np.ptp(position[:, :6], axis=0).max() < 1e-3


def test_a_broken_limit_is_not_plain_safe():
    keys = {"limits.enabled": False, "limits.tool_speed": 0.1, "duration": 0.3}
    words, _ = headline(run_scene(load_scene("playground", keys), human=Push(0, 20)))
    assert words.startswith("CAUTION: every safe distance was kept, but the tool speed limit was")


def write_arm(folder, random):
    """Three links of random convex meshes in random formats, up to 50 m from the origin.

    Gives the start, the base, and each link's vertices in the world.
    """
    base, start = random.uniform(-50, 50, 3) * random.choice([0, 0.1, 1]), random.uniform(-1, 1, 3)
    text, clouds, turn, at = (
        '<robot name="r"><link name="l0"/>',
        [],
        Rotation.identity(),
        np.zeros(3),
    )
    for index, (axis, angle) in enumerate(zip(np.eye(3)[[2, 1, 1]], start), start=1):
        points = random.uniform((-0.03, -0.03, 0.06), (0.03, 0.03, 0.24), (10, 3))
        name = f"m{index}.{random.choice(['stl', 'obj', 'dae', 'glb', 'ascii.stl'])}"
        mesh = Trimesh(points, ConvexHull(points).simplices)
        mesh.export(folder / name, "stl_ascii" if "ascii" in name else None)
        offset = base if index == 1 else np.array([0, 0, 0.3])
        at, turn = at + turn.apply(offset), turn * Rotation.from_rotvec(angle * axis)
        clouds.append(at + turn.apply(points))
        text += (
            f'<link name="l{index}"><inertial><origin xyz="0 0 0.15"/><mass value="1"/><inertia '
            'ixx=".01" iyy=".01" izz=".01" ixy="0" ixz="0" iyz="0"/></inertial><collision>'
            f'<geometry><mesh filename="{name}"/></geometry></collision></link>'
            f'<joint name="j{index}" type="revolute"><parent link="l{index - 1}"/>'
            f'<child link="l{index}"/><origin xyz="{" ".join(map(str, offset))}"/>'
            f'<axis xyz="{" ".join(map(str, axis))}"/>'
            '<limit lower="-2" upper="2" effort="99" velocity="3"/></joint>'
        )
    text += '<link name="tip"/><joint name="f" type="fixed"><parent link="l3"/><child link="tip"/>'
    (folder / "arm.urdf").write_text(text + '<origin xyz="0 0 0.3"/></joint></robot>')
    return start, base, [*clouds, at + turn.apply([[0, 0, 0.3]])]


def distance_to_hull(point, cloud):
    """By non-negative least squares on the weights of the vertices."""
    weights = nnls(np.vstack([(cloud - point).T, np.full(len(cloud), 1e3)]), [0, 0, 0, 1e3])[0]
    return np.linalg.norm(weights @ (cloud - point))


@settings(max_examples=40)
@given(random=randoms)
def test_the_witness_agrees_with_the_geometry_and_a_safe_arm_stays_at_rest(
    random, tmp_path_factory
):
    folder = tmp_path_factory.mktemp("arm")
    start, base, clouds = write_arm(folder, random)
    point, skins = base + random.uniform((-0.4, -0.4, 0.3), (0.4, 0.4, 0.9)), [0.001] * 3 + [0]
    if random.random() < 0.5:
        normal = Rotation.random(None, random).apply([1, 0, 0])
        point = point - 0.4 * normal
        shape = {"shape": "half_space", "center": point.tolist(), "normal": normal.tolist()}
        distances = [((cloud - point) @ normal).min() for cloud in clouds]
    else:
        shape = {"center": point.tolist(), "radius": 0.05}
        distances = [distance_to_hull(point, cloud) - 0.05 for cloud in clouds]
        assume(min(distances) > -0.049)  # a centre inside a hull has a depth that this lacks
    robot = {"urdf": str(folder / "arm.urdf"), "tool": "tip", "q0": start.tolist()}
    keys = {"robot": robot, "obstacles": [shape], "human.kind": "none", "limits.manipulability": 0}
    with Simulation(load_scene("panda", keys)) as simulation:
        samples = [simulation.step() for _ in range(30)]
        exempt = simulation.exemptions.links(simulation.stage.boundaries[0])
    kept = [
        d - skin
        for d, skin, name in zip(distances, skins, ["l1", "l2", "l3", ""])
        if name not in exempt
    ]
    assert samples[0].clearance == pytest.approx(min(kept) - 0.03, abs=2e-5)
    if samples[0].clearance > 0.0051:
        assert {sample.status for sample in samples} == {Status.FREE}
        assert np.ptp(column(samples, "tool"), axis=0).max() < 1e-7
