import os
import shutil

import pytest

from sim import InputError, Run, load_scene, run_scene
from sim.record.output import free_name
from sim.record.recorder import RUN_FILES
from sim.studies.grid import Grid
from sim.studies.runner import Runner
from sim.studies.stress import run_stress
from sim.studies.sweep import run_sweep
from tests.sim.record.support import interactive_run
from tests.support import DATA, ROOT


def test_nothing_is_overwritten_unasked_and_strangers_files_never(tmp_path):
    scene = load_scene("playground", {"duration": 0.01})
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match=r"not empty.*--overwrite"):
        run_scene(scene, tmp_path)
    for _ in range(2):
        run_scene(scene, tmp_path, overwrite=True)
    assert ((tmp_path / "notes.txt").read_text(), len(Run(tmp_path).log())) == ("mine", 10)
    with pytest.raises(InputError, match="cannot write there"):
        run_scene(scene, tmp_path / "notes.txt" / "run")


def test_a_recording_is_not_overwritten_by_its_own_replay(tmp_path):
    interactive_run(tmp_path)
    with pytest.raises(InputError, match="which this run reads"):
        run_scene(load_scene(tmp_path), tmp_path, overwrite=True)
    assert len(Run(tmp_path).log()) == 1200


@pytest.fixture
def elsewhere(tmp_path):
    """A folder that must be the same after the test."""
    folder = tmp_path / "elsewhere"
    folder.mkdir()
    for name in ("thesis", "log.csv", "scara.urdf"):
        (folder / name).write_text("mine")
    (tmp_path / "out").mkdir()
    yield folder
    assert {file.name: file.read_bytes() for file in folder.iterdir()} == dict.fromkeys(
        ("thesis", "log.csv", "scara.urdf"), b"mine"
    )


@pytest.mark.parametrize("kind", ["symbolic", "hard", "broken"])
def test_overwriting_a_run_never_writes_through_a_link(tmp_path, elsewhere, kind):
    out, link = tmp_path / "out", os.link if kind == "hard" else os.symlink
    (out / "robot").mkdir()
    (out / "robot/notes.txt").write_text("mine")
    for name in (*RUN_FILES, "force.csv", "robot/scara.urdf", f".summary.json.{os.getpid()}"):
        link(elsewhere / ("absent" if kind == "broken" else "thesis"), out / name)
    (tmp_path / "push.csv").write_text("t,fx,fy\n0,3,4\n1,3,4\n")
    keys = {"force.file": str(tmp_path / "push.csv"), "duration": 0.01}
    run_scene(load_scene(ROOT / "examples/scara.toml", keys), out, overwrite=True)
    assert run_scene(load_scene(out)).peak_force == pytest.approx(5)
    assert (out / "robot/notes.txt").read_text() == "mine"


def test_a_link_in_place_of_the_robots_folder_is_replaced(tmp_path, elsewhere):
    (tmp_path / "out/robot").symlink_to(elsewhere)
    scene = load_scene(ROOT / "examples/scara.toml", {"duration": 0.01})
    run_scene(scene, tmp_path / "out", overwrite=True)
    assert "<robot" in (tmp_path / "out/robot/scara.urdf").read_text()


@pytest.mark.parametrize("linked", [True, False])
def test_a_study_spares_what_is_linked_and_what_is_not_its_own(tmp_path, elsewhere, linked):
    out = tmp_path / "out"
    for name in ("summary.json", "results.csv"):
        (out / name).symlink_to(elsewhere / "thesis")
    (out / "worst").symlink_to(elsewhere) if linked else shutil.copytree(elsewhere, out / "worst")
    scene = load_scene("playground", {"stress.duration": 0.01})
    run_stress(scene, 1, 0, out, True, Runner(workers=1))
    assert len(Run(out / "worst").log()) == 10
    assert (out / "worst/thesis").exists() != linked


def test_a_resumed_sweep_never_writes_through_a_link(tmp_path, elsewhere):
    out, grid = tmp_path / "out", Grid.parse("playground", {"duration": 0.01}, ["seed=1,2"])
    (out / "journal.jsonl").write_text(f"{grid.fingerprint}\n")
    os.link(out / "journal.jsonl", tmp_path / "journal")
    for name in ("results.csv", "best.toml", "trade_off.png"):
        (out / name).symlink_to(elsewhere / "thesis")
    run_sweep(grid, out, False, Runner(workers=1))
    assert (out / "trade_off.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "journal").read_text() == f"{grid.fingerprint}\n"


def test_a_folder_with_the_name_of_a_file_is_refused_and_nothing_is_removed(tmp_path):
    (tmp_path / "log.csv").mkdir()
    (tmp_path / "scene.toml").touch()
    with pytest.raises(InputError, match=r"log\.csv is a folder"):
        run_scene(load_scene("playground"), tmp_path, overwrite=True)
    assert {file.name for file in tmp_path.iterdir()} == {"log.csv", "scene.toml"}


def test_a_link_that_the_run_reads_is_not_replaced(tmp_path):
    shutil.copytree(DATA / "run_format_1", tmp_path / "run")
    for name in ("hand.csv", "edits.jsonl"):
        (tmp_path / "run" / name).rename(tmp_path / name)
        (tmp_path / "run" / name).symlink_to(tmp_path / name)
    links = {"recording.hand": "hand.csv", "recording.edits": "edits.jsonl"}
    scene = load_scene(tmp_path / "run", {k: str(tmp_path / "run" / n) for k, n in links.items()})
    with pytest.raises(InputError, match=r"hand\.csv, which this run reads"):
        run_scene(scene, tmp_path / "run", overwrite=True)


def test_a_broken_link_is_not_a_free_name(tmp_path):
    (tmp_path / "screenshot.png").symlink_to(tmp_path / "absent")
    assert free_name(tmp_path / "screenshot.png") == tmp_path / "screenshot-2.png"
