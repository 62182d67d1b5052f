import shutil

import pytest

from sim import load_scene, run_scene, save_scene
from sim.scene import builtin_scenes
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
