import csv
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from sim import InputError, load_scene
from sim.studies.grid import Grid
from sim.studies.runner import Runner
from sim.studies.sweep import run_sweep, sweep_folder
from tests.support import ROOT, mostly_slow

VARY = ["admittance.damping=20,60,120", "workspace.gains=[500, 50],[500, 1],[100, 20]"]


def rows(folder):
    with (folder / "results.csv").open() as file:
        return [row | {"realtime_factor": ""} for row in csv.DictReader(file)]


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scene")
    (folder / "push.csv").write_text("t,fx,fy\n0,0,0\n0.2,40,10\n2,40,-10\n")
    (folder / "noisy.toml").write_text(
        "extends = 'paper_both'\nduration = 2.0\nforce.file = 'push.csv'\nplant.force_noise = 0.01"
    )
    return str(folder / "noisy.toml")


@pytest.fixture(scope="module")
def whole(scene, tmp_path_factory):
    out = tmp_path_factory.mktemp("whole")
    run_sweep(Grid.parse(scene, {}, VARY), out, False, Runner(workers=1))
    return out


@pytest.fixture
def cluster():
    from distributed import LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", **options) as local:
        yield local.scheduler_address


def test_a_sweep_has_a_row_for_each_run_and_saves_the_best_safe_one(whole):
    found = rows(whole)
    assert [row["workspace.gains"] for row in found] == ["[500, 50]", "[500, 1]", "[100, 20]"] * 3
    assert ["complex roots" in row["error"] for row in found] == [False, True, False] * 3
    best = min(
        (row for row in found if row["safe"] == "true"),
        key=lambda row: float(row["rms_compensation"]),
    )
    assert load_scene(whole / "best.toml").admittance.damping == [float(best["admittance.damping"])]
    assert {"trade_off.png", "heat_map.png"} < {file.name for file in whole.iterdir()}


@pytest.mark.parametrize("where", mostly_slow(["one worker", "two workers", "dask"]))
def test_a_sweep_killed_halfway_resumes_to_the_same_results(scene, whole, tmp_path, request, where):
    workers = 1 if where == "one worker" else 2
    scheduler = request.getfixturevalue("cluster") if where == "dask" else None
    command = [
        sys.executable,
        ROOT / "run_sim.py",
        "sweep",
        scene,
        "--out",
        tmp_path,
        f"--workers={workers}",
    ]
    command += [f"--vary={axis}" for axis in VARY] + [f"--scheduler={scheduler}"] * bool(scheduler)
    journal = tmp_path / "journal.jsonl"
    with subprocess.Popen(command, start_new_session=True) as process:
        while process.poll() is None and not (
            journal.exists() and "min_clearance" in journal.read_text()
        ):
            time.sleep(0.005)
        os.killpg(process.pid, signal.SIGKILL)
    with journal.open("a") as file:
        file.write('[8, {"version')

    result = run_sweep(Grid.parse(scene, {}, VARY), tmp_path, False, Runner(workers, scheduler))
    assert result.resumed > 0
    assert rows(tmp_path) == rows(whole)


def test_another_sweeps_folder_is_neither_resumed_nor_overwritten(scene, whole):
    same, other = (Grid.parse(scene, overrides, VARY) for overrides in ({}, {"seed": 1}))
    assert sweep_folder(same, whole) == whole
    assert sweep_folder(other, whole) == Path(f"{whole}-2")
    with pytest.raises(InputError, match="not empty"):
        run_sweep(other, whole, False, Runner(workers=1))


def test_a_run_that_fails_becomes_a_row_and_text_stays_text(tmp_path):
    grid = Grid.parse(
        "playground", {"duration": 0.05}, ["robot.tool=tool,=cmd(),'a,b'", "description=$x^"]
    )
    run_sweep(grid, tmp_path, False, Runner(workers=1))
    found = rows(tmp_path)
    assert [(row["robot.tool"], row["safe"]) for row in found] == [
        ("tool", "true"),
        ("'=cmd()", "false"),
        ("a,b", "false"),
    ]
    assert "no link 'a,b'" in found[2]["error"]


@pytest.mark.parametrize("named", ["bag", "bag/metadata.yaml"])
def test_the_fingerprint_covers_the_files_of_a_bag(tmp_path, named):
    (tmp_path / "bag").mkdir()
    (tmp_path / "bag/metadata.yaml").write_text(
        "rosbag2_bagfile_information: {relative_file_paths: [push.db3]}"
    )

    def fingerprint(content):
        (tmp_path / "bag/push.db3").write_text(content)
        keys = {"force.file": str(tmp_path / named)}
        return Grid.parse("paper_both", keys, ["seed=1,2"]).fingerprint

    assert fingerprint("one") == fingerprint("one") != fingerprint("two")
