import shutil

import pytest

from sim import InputError, Run, run_scene
from tests.sim.record.support import interactive_run
from tests.support import DATA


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


def test_a_folder_of_format_1_opens_and_repeats(tmp_path):
    kept = Run(DATA / "run_format_1")
    assert kept.stage_at(1.0).scene.admittance.mass == [4]
    again = run_scene(kept.scene, tmp_path)
    assert (again.steps, again.min_clearance) == (
        kept.summary.steps,
        pytest.approx(kept.summary.min_clearance),
    )
    assert Run(tmp_path).log().vectors() == pytest.approx(kept.log().vectors(), abs=1e-6)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("summary.json", '{"version": 2}', "newer run format"),
        ("summary.json", "[", "summary is damaged"),
        ("summary.json", '{"version": 1, "steps": "many"}', "summary is damaged"),
        pytest.param("summary.json", "[" * 10**5, "summary is damaged", id="nested"),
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
