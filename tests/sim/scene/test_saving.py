import shutil

import pytest

from controllers.models.description import read_urdf
from sim import load_scene, run_scene, save_scene
from sim.scene import builtin_scenes
from sim.scene.saving import gather_files
from tests.controllers.models.urdfs import BOX, GANTRY, TETRAHEDRON, put, write
from tests.support import DATA


def test_the_folder_carries_the_users_force_file_and_robot(tmp_path):
    source = tmp_path / "mine"
    source.mkdir()
    (source / "push.csv").write_text("t,fx,fy,fz\n0,0,0,0\n1,5,0,5\n")
    (source / "tip.obj").write_text(
        "v 0 0 0\nv 0.1 0 0\nv 0 0.1 0\nv 0 0 0.1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"
    )
    urdf = (
        (DATA / "gantry.urdf")
        .read_text()
        .replace('<sphere radius="0.015"/>', '<mesh filename="tip.obj"/>')
    )
    (source / "arm.urdf").write_text(urdf)
    robot = {"urdf": str(source / "arm.urdf"), "tool": "tip", "q0": [0, 1.2, 0.5]}
    scene = load_scene(
        "panda", {"robot": robot, "force.file": str(source / "push.csv"), "duration": 0.3}
    )
    run_scene(scene, tmp_path / "first")
    shutil.rmtree(source)
    run_scene(load_scene(tmp_path / "first"), tmp_path / "again")
    assert (tmp_path / "again/log.csv").read_bytes() == (tmp_path / "first/log.csv").read_bytes()


@pytest.mark.parametrize("name", builtin_scenes())
def test_every_builtin_scene_is_described_and_survives_saving(name, tmp_path):
    scene = load_scene(name)
    save_scene(scene, tmp_path / "saved.toml")
    assert scene.description
    assert load_scene(tmp_path / "saved.toml") == scene


def test_the_folder_keeps_a_xacro_arm_expanded_and_repeats_without_it(tmp_path):
    source = tmp_path / "kit"
    put(source / "a.obj", TETRAHEDRON)
    text = (
        GANTRY.replace("<robot", '<robot xmlns:xacro="http://www.ros.org/wiki/xacro"')
        .replace('value="3"', 'value="$(arg mass)"')
        .replace(BOX, '<mesh filename="file://$(find kit)/a.obj"/>')
    )
    urdf = put(source / "arm.urdf.xacro", text)
    robot = {"urdf": str(urdf), "tool": "tip", "q0": [0, 1.2, 0.5], "xacro_args": {"mass": 7}}
    run_scene(load_scene("panda", {"robot": robot, "duration": 0.05}), tmp_path / "first")
    shutil.rmtree(source)
    again = load_scene(tmp_path / "first")
    assert (again.robot.urdf, again.robot.xacro_args) == (
        str(tmp_path / "first/robot/arm.urdf"),
        None,
    )
    run_scene(again, tmp_path / "again")
    assert (tmp_path / "again/log.csv").read_bytes() == (tmp_path / "first/log.csv").read_bytes()


def test_only_meshes_and_their_materials_are_copied(tmp_path):
    source, folder = tmp_path / "mine", tmp_path / "run"
    for name in ("notes.txt", "notes.stl", "notes.obj", "notes.dae", "notes.mtl", "red.mtl"):
        put(source / name, "private")
    (source / "link.stl").symlink_to(source / "notes.txt")
    put(source / "paint.mtl", "newmtl red\nKd 1 0 0\nmap_Kd notes.txt\n")
    put(source / "red.obj", "mtllib notes.txt notes.mtl paint.mtl\nusemtl red\n" + TETRAHEDRON)
    visuals = "".join(
        f'<visual><geometry><mesh filename="{file}"/></geometry></visual>'
        for file in sorted(source.iterdir())
    )
    urdf = write(source, "</link>", visuals + "</link>")
    folder.mkdir()
    scene = gather_files(load_scene("panda", {"robot.urdf": str(urdf)}), folder)
    copies = {file.name for file in folder.rglob("*") if file.is_file()}
    assert copies == {"arm.urdf", "red.obj", "paint.mtl"}
    shutil.rmtree(source)
    (part,) = read_urdf(scene.robot.urdf, "tip").visuals
    assert [surface.color for surface in part.surfaces()] == [(1, 0, 0, 1)]
