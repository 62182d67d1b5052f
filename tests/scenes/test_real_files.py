"""Whole runs of small arms whose files have the quirks of real ones."""

import shutil

import pytest

from controllers import PushsafeError
from sim import load_scene, run_scene
from sim.assembly import Arm
from tests.support import DATA

ARMS = DATA / "arms"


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


def test_a_geometry_called_world_is_measured_where_its_node_puts_it():
    assert run_scene(load_scene(DATA / "meshes")).min_clearance == pytest.approx(-0.041, abs=5e-4)


@pytest.mark.parametrize(
    ("mesh", "cause"),
    [
        ("draco.glb", "KHR_draco_mesh_compression"),
        ("cut_short.ply", "declares 24 of 'face', but holds 12"),
        ("controller.dae", "instance_controller"),
    ],
)
def test_a_mesh_that_would_be_read_in_part_gives_no_verdict(tmp_path, mesh, cause):
    urdf = shutil.copytree(DATA / "meshes", tmp_path / "arm") / "arm.urdf"
    urdf.write_text(urdf.read_text().replace("node_world.dae", mesh))
    with pytest.raises(PushsafeError, match=f"{mesh}: cannot read this mesh .*{cause}"):
        run_scene(load_scene(urdf.parent))
