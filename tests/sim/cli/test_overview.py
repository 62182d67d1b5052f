import re

import pytest

from sim import Run, load_scene, run_scene
from tests.controllers.models.urdfs import GANTRY, put
from tests.support import DATA


def test_check_names_the_clearance_that_a_run_measures_and_writes_nothing(pushsafe, tmp_path):
    printed = pushsafe("check", "panda")
    assert list(tmp_path.iterdir()) == []
    assert re.search(r"panda_joint7 +rad, rad/s, N·m +0.785 +\S+ +\S+ +2.61 +12\n", printed)
    found = re.search(r"start clearance +(\S+) mm beyond .*, from (\S+) to (.*)", printed)
    summary = run_scene(load_scene("panda", {"duration": 0.001}))
    assert float(found[1]) == pytest.approx(1e3 * summary.min_clearance, abs=2)
    assert found.group(2, 3) == (summary.min_clearance_link, summary.min_clearance_to)


def test_check_says_when_the_start_is_unsafe_or_nothing_is_protected(pushsafe):
    flags = "--set", "safety.safe_distance=0.1", "--set", "safety.enabled=false"
    printed = pushsafe("check", "paper_both", *flags)
    assert "1.0 mm INSIDE the safe distance, from the tool to obstacle 0" in printed
    assert "nothing, as safety.enabled is false" in printed


def test_an_arm_without_inertias_can_be_checked_but_not_run(pushsafe, tmp_path):
    arm = put(tmp_path / "arm.urdf", re.sub("(?s)<inertial>.*?</inertial>", "", GANTRY))
    printed = pushsafe("check", arm)
    assert re.search(r"slide +m, m/s, N .* -0.3 +0.3 +1 +400\n", printed)
    assert re.search("start clearance .* beyond", printed)
    assert "lacks inertias" in printed
    assert "<inertial>" in pushsafe("run", arm, status=2)


def test_run_says_what_it_chose_and_its_folder_runs_again(pushsafe):
    flags = "--set", "duration=0.05", "--set", "stress.force=12"
    assert re.match(r"Chose the tool tip, .*\nSafe", pushsafe("run", DATA / "gantry.urdf", *flags))
    checked = pushsafe("check", DATA / "gantry.urdf", *flags)
    assert re.search(r"(?s)robot.tool +tip\n.*stress.force +12 N\n", checked)
    pushsafe("run", "runs/gantry", "--out", "again")
    assert Run("again").summary.min_clearance == Run("runs/gantry").summary.min_clearance


def test_a_run_prints_only_what_is_unusual_before_its_verdict(pushsafe):
    assert pushsafe("run", "panda", "--set", "duration=0.01").startswith("Safe")
    printed = pushsafe("run", DATA / "arms/turret_near_floor", "--set", "duration=0.01")
    assert re.match("turret is exempt from the floor.*\nSafe", printed)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("robot.tool=tipp", "Did you mean 'tip'"),
        ("robot.q0=[0]", "needs 3 numbers"),
        ("robot=1", "robot"),
        ("admitance.mass=1", "admittance"),
    ],
)
def test_a_bad_setting_for_an_arm_is_explained(pushsafe, setting, message):
    assert message in pushsafe("check", DATA / "gantry.urdf", "--set", setting, status=2)


def test_a_missing_arm_is_named(pushsafe):
    assert "gone.urdf" in pushsafe("check", "gone.urdf", status=2)
