import re
import shlex
import shutil
from pathlib import Path

import pytest

from controllers import ModelError
from sim import InputError, Run, load_scene
from sim.assembly import Arm
from sim.scene import save_scene
from sim.scene.keys import split_assignment
from sim.scene.saving import gather_files
from tests.controllers.models.urdfs import BOX, GANTRY, TETRAHEDRON, put, write
from tests.support import DATA

PUSH = "t,fx\n0,0\n1,5\n"
ARM = 'robot = {urdf = "robot/arm.urdf", tool = "tip"}'


@pytest.fixture
def received(tmp_path):
    put(tmp_path / "secret.csv", PUSH)
    put(tmp_path / "secret.obj", TETRAHEDRON)
    return shutil.copytree(DATA / "run_format_1", tmp_path / "received run")


def refusal(source):
    with pytest.raises(InputError) as error:
        load_scene(source)
    return str(error.value)


def follow(message):
    """The scene that the command in a message would run."""
    _, _, source, *flags = shlex.split(re.search("`(.*)`", message)[1])
    return load_scene(source, dict(split_assignment(text, "--set") for text in flags[1:]))


@pytest.mark.parametrize("key", ["force.file", "recording.hand", "recording.edits", "robot.urdf"])
@pytest.mark.parametrize("name", ["../secret.csv", "{}/secret.csv", "link.csv", "up/secret.csv"])
def test_a_file_outside_is_read_only_once_the_user_names_it(received, key, name):
    (received / "link.csv").symlink_to("../secret.csv")
    (received / "up").symlink_to("..")
    put(received / "scene.toml", f'{key} = "{name.format(received.parent)}"')
    message = refusal(received)
    assert f"{key} lies outside" in message
    assert refusal(received / "scene.toml") == message
    assert refusal(put(received.parent / "mine.toml", 'extends = "received run"')) == message
    table, field = key.split(".")
    assert Path(getattr(getattr(follow(message), table), field)).read_text() == PUSH


def test_our_own_data_is_no_way_out(received):
    put(received / "scene.toml", f'robot.urdf = "package://pushsafe/{"../" * 30}etc/arm.urdf"')
    assert "robot.urdf lies outside" in refusal(received)


def test_a_folder_without_a_log_is_no_more_trusted_but_its_scene_file_is(received):
    put(received.parent / "bare/scene.toml", 'force.file = "../secret.csv"')
    assert Path(follow(refusal(received.parent / "bare")).force.file).read_text() == PUSH


def test_xacro_is_refused_before_it_is_evaluated(received):
    put(received / "robot/arm.urdf.xacro", GANTRY)
    put(received / "scene.toml", ARM.replace(".urdf", ".urdf.xacro"))
    with pytest.raises(InputError, match="is a xacro file") as error:
        Run(received)
    assert Arm(follow(str(error.value))).description.tool == "tip"


def test_only_a_built_in_scene_is_extended(received):
    put(received.parent / "other.toml", "duration = 3")
    scene = put(received / "scene.toml", 'extends = "../other.toml"')
    assert "copy it to another name" in refusal(received)
    assert load_scene(shutil.copy(scene, received / "mine.toml")).duration == 3


@pytest.mark.parametrize(
    "name", ["scene.toml", "log.csv", "summary.json", "robot/a.mtl", "bag/part.db3"]
)
def test_no_link_leads_out(received, name):
    write(received / "robot")
    put(received / "bag/metadata.yaml", "")
    put(received / "scene.toml", f'{ARM}\nforce.file = "bag/metadata.yaml"')
    (link := received / name).touch()
    link.symlink_to(target := link.rename(received.parent / "moved"))
    with pytest.raises(InputError, match=f"{name} is a link that leads out"):
        Run(received)
    target.replace(link)
    assert Run(received).scene.robot.tool == "tip"


@pytest.mark.parametrize("name", ["../../secret.obj", "{}/secret.obj", "package://a/secret.obj"])
def test_a_mesh_outside_is_neither_read_nor_copied(received, name):
    mesh = f'<mesh filename="{name.format(received.parent)}"/>'
    put(received / "scene.toml", ARM)
    urdf = write(received / "robot", BOX, mesh)
    with pytest.raises(ModelError, match="may use only meshes in or below"):
        Arm(load_scene(received))
    assert Arm(load_scene(received, {"robot.urdf": str(urdf)})).description.collisions

    # A run keeps the name of a visual mesh that it did not find, and its folder must still open.
    visual = f'<link name="tip"><visual><geometry>{mesh}</geometry></visual></link>'
    write(received / "robot", '<link name="tip"/>', visual)
    (again := received.parent / "again").mkdir()
    save_scene(gather_files(load_scene(received), again), again / "scene.toml")
    assert not list(again.rglob("*.obj"))
    assert all(part.file is None for part in Arm(load_scene(again)).description.visuals)
