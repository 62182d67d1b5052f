import errno
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from sim import InputError, Run, RunError, Simulation, load_scene, run_scene
from sim.record import Recorder
from tests.support import DATA, column, simulate

SHORT = {"duration": 1.5}


def interactive_run(folder, finish=True):
    """A drag into a wall, with edits, on top of a noisy plant and a scripted human."""
    scene = load_scene("realistic", {"human": {"kind": "shoves", "peak": 5.0}})
    with Simulation(scene) as simulation:
        recorder, samples = Recorder(simulation, folder, batch=500), []
        script = {
            100: lambda: simulation.hand.pull((0.3, 0.05)),
            400: lambda: simulation.edit({"obstacles.0.center": [0.0, -0.06]}),
            600: lambda: simulation.edit({"admittance.mass": 5.0}),
            900: simulation.hand.release,
        }
        for step in range(1200):
            script.get(step, lambda: None)()
            samples.append(simulation.step())
            recorder.add(samples[-1])
        if finish:
            recorder.finish(1.0)
    return samples


@pytest.mark.parametrize(("name", "axes", "joints"), [("paper_both", "xy", 2), ("panda", "xyz", 7)])
def test_the_folder_keeps_its_contract_and_the_summary_matches_the_log(
    tmp_path, name, axes, joints
):
    run_scene(load_scene(name, SHORT), tmp_path)
    log = np.genfromtxt(tmp_path / "log.csv", delimiter=",", names=True)
    summary = json.loads((tmp_path / "summary.json").read_text())
    vectors = {
        p: np.column_stack([log[p + a] for a in axes])
        for p in ("", "ref_", "desired_", "force_", "comp_")
    }
    torque = np.column_stack([log[f"tau{n + 1}"] for n in range(joints)])
    assert f"q{joints}" in log.dtype.names
    assert log["t"] == pytest.approx(np.arange(1500) * 1e-3)
    assert (
        summary["version"],
        summary["steps"],
        summary["contacts"],
        summary["fallback_steps"],
    ) == (1, 1500, 0, 0)
    assert summary["realtime_factor"] > 0
    expected = {
        "min_clearance": log["clearance"].min(),
        "max_tracking_error": np.linalg.norm(vectors[""] - vectors["ref_"], axis=1).max(),
        "peak_torque": np.abs(torque).max(),
        "rms_torque_change": np.sqrt(np.square(np.diff(torque, axis=0)).sum() / 1500),
        "rms_compensation": np.sqrt(np.square(vectors["comp_"]).sum() / 1500),
    }
    assert {key: summary[key] for key in expected} == pytest.approx(expected, rel=1e-6, abs=1e-9)


def test_an_interactive_run_repeats_exactly_even_when_moved(tmp_path):
    samples = interactive_run(tmp_path / "first")
    (tmp_path / "first").rename(tmp_path / "moved")
    run_scene(load_scene(tmp_path / "moved"), tmp_path / "again")
    for name in ("log.csv", "hand.csv", "edits.jsonl", "scene.toml"):
        assert (tmp_path / "again" / name).read_bytes() == (tmp_path / "moved" / name).read_bytes()

    run = Run(tmp_path / "moved")
    read, made = run.log().sample(800), samples[800]
    assert (read.status, read.pushes.keys()) == (made.status, made.pushes.keys())
    assert read.tool + read.grip.point == pytest.approx(made.tool + made.grip.point)
    assert [run.stage_at(t).scene.admittance.mass for t in (0.599, 0.6)] == [[20], [5]]


def test_an_override_replays_the_same_push_and_wins_over_a_recorded_edit(tmp_path):
    samples = interactive_run(tmp_path / "first")
    run_scene(load_scene(tmp_path / "first", {"admittance.mass": 40}), tmp_path / "heavy")
    heavy = Run(tmp_path / "heavy")
    assert heavy.log().vectors("force_") == pytest.approx(column(samples, "wrench")[:, :2])
    assert heavy.log()["x"][300] < 0.7 * samples[300].tool[0]
    last = heavy.stage_at(2.0).scene
    assert (last.admittance.mass, last.obstacles[0].center) == ([40], [0.0, -0.06])


def test_a_killed_run_opens_and_repeats_up_to_its_last_batch(tmp_path):
    interactive_run(tmp_path / "killed", finish=False)
    whole = (tmp_path / "killed/log.csv").read_bytes()
    for name in ("log.csv", "hand.csv", "edits.jsonl"):
        with (tmp_path / "killed" / name).open("a") as file:
            file.write("1.0,0.0")
    run = Run(tmp_path / "killed")
    assert (len(run.log()), run.summary.steps, run.summary.complete) == (1000, 1000, False)
    run_scene(run.scene, tmp_path / "again")
    assert (tmp_path / "again/log.csv").read_bytes() == whole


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


def test_a_folder_of_format_1_opens_and_repeats(tmp_path):
    kept = Run(DATA / "run_format_1")
    assert kept.stage_at(1.0).scene.admittance.mass == [4]
    again = run_scene(kept.scene, tmp_path)
    assert (again.steps, again.min_clearance) == (
        kept.summary.steps,
        pytest.approx(kept.summary.min_clearance),
    )
    assert Run(tmp_path).log().vectors() == pytest.approx(kept.log().vectors(), abs=1e-6)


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


def test_a_full_disk_gives_a_clear_error_and_keeps_what_was_written(tmp_path, monkeypatch):
    real_open = Path.open

    def open_until_full(path, mode="r", *rest, **options):
        if (
            "r" not in mode
            and (tmp_path / "log.csv").exists()
            and (tmp_path / "summary.json").exists()
        ):
            raise OSError(errno.ENOSPC, "No space left on device")
        return real_open(path, mode, *rest, **options)

    monkeypatch.setattr(Path, "open", open_until_full)
    with pytest.raises(RunError, match=r"No space left on device.*kept"):
        run_scene(load_scene("playground", {"duration": 3}), tmp_path)
    assert len(Run(tmp_path).log()) == Run(tmp_path).summary.steps == 1000


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("summary.json", '{"version": 2}', "newer run format"),
        ("summary.json", "[", "summary is damaged"),
        ("log.csv", "t,x\n0,1\n", "lacks the column"),
        ("log.csv", "t,x\n0,oops\n", "log is damaged"),
        ("edits.jsonl", "oops\n", "edits.jsonl, line 1: damaged"),
    ],
)
def test_a_damaged_or_newer_folder_is_refused_by_name(tmp_path, name, text, message):
    shutil.copytree(DATA / "run_format_1", tmp_path / "run")
    (tmp_path / "run" / name).write_text(text)
    with pytest.raises(InputError, match=message):
        run = Run(tmp_path / "run")
        run.stage_at(run.log()["t"][-1])


def test_two_simulations_share_a_process():
    alone = simulate("realistic", {"duration": 0.3})
    with Simulation(load_scene("realistic")) as one, Simulation(load_scene("playground")) as other:
        together = [(one.step(), other.step())[0] for _ in range(300)]
    assert together == alone
