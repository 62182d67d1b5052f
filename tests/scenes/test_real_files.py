"""Whole runs of small arms whose files have the quirks of real ones."""

import shutil

import pytest

from controllers import PushsafeError
from sim import load_scene, run_scene
from sim.assembly import Arm
from sim.scene.loading import make_scene
from tests.controllers.models.mesh_formats.test_gltf import glb
from tests.controllers.models.mesh_formats.test_plain import ply
from tests.controllers.models.meshes import DAE
from tests.made_up_arms import arm, link, write
from tests.support import DATA

ARMS = DATA / "arms"
DRACO = "KHR_draco_mesh_compression"


def test_an_ascii_stl_is_as_solid_as_a_binary_one():
    text, binary = (
        run_scene(load_scene(ARMS / "ascii_stl", {"robot.urdf": str(ARMS / "ascii_stl" / name)}))
        for name in ("arm.urdf", "binary.urdf")
    )
    assert text.distance_broken
    assert text.min_clearance == pytest.approx(binary.min_clearance, abs=1e-4)
    assert text.min_clearance == pytest.approx(-0.085, abs=0.002)


def test_a_mesh_in_millimetres_is_as_safe_as_the_same_in_metres(tmp_path):
    shutil.copytree(ARMS / "dae_unit", tmp_path, dirs_exist_ok=True)
    text = (tmp_path / "bar.dae").read_text().replace('meter="0.001"', 'meter="1"')
    start, stop = text.index('count="24">') + 11, text.index("</float_array>")
    numbers = " ".join(str(float(word) / 1000) for word in text[start:stop].split())
    (tmp_path / "bar.dae").write_text(text[:start] + numbers + text[stop:])
    millimetres, metres = (run_scene(load_scene(each)) for each in (ARMS / "dae_unit", tmp_path))
    assert not millimetres.distance_broken
    assert millimetres.min_clearance == pytest.approx(metres.min_clearance, abs=1e-4)
    assert run_scene(load_scene(ARMS / "dae_unit", {"safety.enabled": False})).distance_broken


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("effort_zero", {}),
        ("effort_zero", {"limits.torque": False, "limits.joint_speed": False}),
        ("pad_without_inertial", {}),
    ],
)
def test_the_arm_runs(name, keys):
    summary = run_scene(load_scene(ARMS / name, {"duration": 0.2, **keys}))
    assert (summary.complete, summary.violations, summary.fallback_steps) == (True, [], 0)


def test_a_missing_limit_is_warned_of_unless_the_scene_gives_it():
    assert Arm(load_scene(ARMS / "effort_zero")).warnings == []
    (warning,) = Arm(load_scene(ARMS / "effort_zero", {"limits.torque": False})).warnings
    assert "Set limits.torque" in warning


def forearm_in_a_ball(folder, name, data):
    """The forearm is this mesh. If that is `DAE`, one corner is 10 mm inside the ball."""
    (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    mesh = f'<mesh filename="{name}" scale="0.1 0.1 0.1"/>'
    parts = link("base", -1, (0.1, 0.1, 0.1), 1), arm("base", (0, 0, 0))
    before, _, after = "".join(parts).rpartition('<box size="0.04 0.04 0.3"/>')
    robot = {"urdf": str(write(folder, before, mesh, after)), "q0": [0, 0, 0], "planar": False}
    ball = {"center": [-0.19, 0, 0.8], "radius": 0.05}
    safety = {"protect": "arm", "enabled": False, "safe_distance": 0.03}
    return make_scene({"robot": robot, "safety": safety, "obstacles": [ball], "duration": 0.01}, {})


def test_a_geometry_called_world_is_measured_where_its_node_puts_it(tmp_path):
    text = DAE.replace('"g"', '"world"').replace('"#g"', '"#world"')
    summary = run_scene(forearm_in_a_ball(tmp_path, "a.dae", text))
    assert summary.min_clearance == pytest.approx(-0.04, abs=0.002)


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.glb", glb(extensionsRequired=[DRACO]), DRACO),
        ("a.ply", ply(["3 0 1 2"], 2), "declares 2 of 'face', but holds 1"),
        ("a.dae", DAE.replace("instance_geometry", "instance_controller"), "instance_controller"),
    ],
    ids=["compressed", "cut short", "skinned"],
)
def test_a_mesh_that_would_be_read_in_part_gives_no_verdict(tmp_path, name, data, cause):
    with pytest.raises(PushsafeError, match=f"{name}: cannot read this mesh .*{cause}"):
        run_scene(forearm_in_a_ball(tmp_path, name, data))
