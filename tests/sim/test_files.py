import os
import shutil

import pytest

from sim import InputError, Run, load_scene, run_scene
from sim.files import MAX_SIZE
from sim.studies.grid import Grid
from sim.studies.sweep import sweep_folder
from tests.support import DATA

NAMES = ["scene.toml", "summary.json", "log.csv", "hand.csv", "edits.jsonl"]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(DATA / "run_format_1", tmp_path / "run")


def open_and_repeat(folder):
    run = Run(folder)
    run.log()
    run_scene(run.scene)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("make", [os.mkfifo, lambda path: path.symlink_to(os.devnull)])
def test_a_pipe_or_device_in_a_run_folder_is_refused(folder, name, make):
    (folder / name).unlink()
    make(folder / name)
    with pytest.raises(InputError, match=f"{name} is a device or a pipe"):
        open_and_repeat(folder)


@pytest.mark.parametrize("name", NAMES)
def test_an_endless_line_is_refused(folder, name):
    with (folder / name).open("wb") as file:
        file.truncate(4 * MAX_SIZE)
    with pytest.raises(InputError, match=f"{name}.* is over 5"):
        open_and_repeat(folder)


@pytest.mark.parametrize("key", ["robot.urdf", "force.file", "recording.hand", "extends"])
def test_a_scene_cannot_name_a_pipe(tmp_path, key):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "scene.toml").write_text(f"{key} = 'pipe'")
    with pytest.raises(InputError, match="pipe is a device or a pipe"):
        load_scene(tmp_path / "scene.toml")


def test_a_journal_that_is_a_pipe_is_not_resumed(tmp_path):
    os.mkfifo(tmp_path / "journal.jsonl")
    grid = Grid.parse("playground", {}, ["seed=1,2"])
    assert sweep_folder(grid, tmp_path).name == f"{tmp_path.name}-2"
