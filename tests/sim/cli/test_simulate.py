import numpy as np
import pytest

from sim import Run
from tests.sim.cli.support import FORMATS, SHORT
from tests.support import DATA


def test_run_gives_a_verdict_and_a_new_folder_each_time(pushsafe, tmp_path):
    assert "Safe" in pushsafe("run", "paper_both", *SHORT, "--strict")
    assert "runs/paper_both-2" in pushsafe("run", "runs/paper_both")
    first, second = (tmp_path / "runs" / name for name in ("paper_both", "paper_both-2"))
    assert {file.name for file in first.iterdir()} == {
        "scene.toml",
        "log.csv",
        "summary.json",
        "path.png",
        "signals.png",
    }
    assert (first / "log.csv").read_bytes() == (second / "log.csv").read_bytes()


def test_a_broken_distance_is_said_and_fails_under_strict(pushsafe):
    printed = pushsafe("run", "paper_admittance", *SHORT, "--strict", status=3)
    assert "UNSAFE: a safe distance was broken by 86.1" in printed
    assert "to wall x max, at t = 1.32" in printed


@pytest.mark.parametrize(
    "layout",
    ["plain", "rostopic", "ros2_echo", "plotjuggler", "ur_rtde", "ati_netft", "spreadsheet"],
)
def test_every_layout_puts_the_same_force_into_the_log(pushsafe, monkeypatch, layout):
    monkeypatch.setattr("sim.view.plots.draw_run", lambda run: None)  # slow, and tested above
    assert f"{layout}.csv" in pushsafe(
        "run", "paper_both", "--force", FORMATS / f"{layout}.csv", "--out", "o"
    )
    log, plain = Run("o").log(), np.loadtxt(FORMATS / "plain.csv", delimiter=",", skiprows=1)
    assert len(log) == 2000
    for index, name in ((1, "force_x"), (2, "force_y")):
        assert log[name] == pytest.approx(
            np.interp(log["t"], plain[:, 0], plain[:, index]), abs=1e-3
        )


def test_scenes_lists_each_with_a_line(pushsafe):
    lines = dict(line.split(maxsplit=1) for line in pushsafe("scenes").splitlines())
    assert {"playground", "paper_both", "realistic", "panda", "iiwa"} < set(lines)


def test_a_whole_arm_run_of_the_first_version_says_that_its_repeat_may_differ(pushsafe):
    old, whole = DATA / "run_format_1", ("--set", "safety.protect=arm")
    assert "spheres" not in pushsafe("run", old, "--out", "tool")
    assert "spheres around the links" in pushsafe("run", old, *whole, "--out", "arm")
    assert "spheres" not in pushsafe("run", "arm", "--out", "again")
