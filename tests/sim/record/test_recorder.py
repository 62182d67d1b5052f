import errno
import json
from pathlib import Path

import numpy as np
import pytest

from sim import Run, RunError, load_scene, run_scene
from tests.sim.record.support import interactive_run

SHORT = {"duration": 1.5}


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
        run_scene(load_scene("playground", {"duration": 5}), tmp_path)
    assert len(Run(tmp_path).log()) == Run(tmp_path).summary.steps == 2000
