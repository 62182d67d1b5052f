"""The command line, as a user types it."""

import csv
import json
import os
import subprocess
import sys

import numpy as np
import pytest

from sim import Run
from sim.cli import app, main
from sim.forces import ForceOptions
from sim.forces.options import option
from tests.support import ROOT

FORMATS = ROOT / "tests/forces/data"
SHORT = ("--set", "duration=1.5")


@pytest.fixture
def pushsafe(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*arguments, status=0):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        printed = "".join(capsys.readouterr())
        assert ended.value.code == status, printed
        return printed

    return call


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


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
    ("arguments", "message"),
    [
        (["run", "papr_both"], "Did you mean 'paper_both'"),
        (["run", "paper_both", "--set", "duration"], "expected KEY=VALUE"),
        (["run", "paper_both", "--set", "robot.q0=[1, 2"], "not a TOML value"),
        (["run", "paper_both", "--set", "robot.tool=hand"], "no link 'hand'"),
        (["run", "paper_both", "--force", "absent.csv"], "absent.csv"),
        (["run", "paper_both", "--tare", "1"], "Add --force FILE"),
        (
            ["run", "paper_both", "--force", FORMATS / "plain.csv", "--rate", "fast"],
            "force.rate = 'fast'",
        ),
        (["run", "paper_both", "--video", "v.avi"], ".mp4"),
        (["run", "paper_both", "--video", "v.mp4", "--size", "big"], "WIDTHxHEIGHT"),
        (["run", "paper_both", "--video", "v.mp4", "--from", "99"], "ends at 16 s"),
        (["run", "paper_both", "--side-by-side"], "need --video"),
        (["replay", "nowhere"], "not a run folder"),
        (["sweep", "paper_both", "--vary", "admitance.mass=1,2"], "Did you mean 'admittance'"),
        (["sweep", "paper_both", "--vary", "seed=1,,2"], "a value is missing"),
        (
            [
                "sweep",
                "paper_both",
                *(f"--vary={k}=" + ",".join("1" * 200) for k in ("seed", "duration")),
            ],
            "limit is 20,000",
        ),
        (["stress", "panda", "--set", "robot.q0=[0]"], "needs 7 numbers"),
    ],
)
def test_bad_input_exits_with_2_and_leaves_nothing_behind(pushsafe, tmp_path, arguments, message):
    assert message in pushsafe(*arguments, status=2)
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    "layout",
    ["plain", "rostopic", "ros2_echo", "plotjuggler", "ur_rtde", "ati_netft", "spreadsheet"],
)
def test_every_layout_puts_the_same_force_into_the_log(pushsafe, monkeypatch, layout):
    monkeypatch.setattr("sim.view.figures.draw_run", lambda run: None)  # slow, and tested above
    assert f"{layout}.csv" in pushsafe(
        "run", "paper_both", "--force", FORMATS / f"{layout}.csv", "--out", "o"
    )
    log, plain = Run("o").log(), np.loadtxt(FORMATS / "plain.csv", delimiter=",", skiprows=1)
    assert len(log) == 2000
    for index, name in ((1, "force_x"), (2, "force_y")):
        assert log[name] == pytest.approx(
            np.interp(log["t"], plain[:, 0], plain[:, index]), abs=1e-3
        )


def test_force_flags_reach_the_reader_and_the_saved_scene(pushsafe):
    flags = (
        "--force",
        FORMATS / "plain.csv",
        "--axes",
        "z,-x",
        "--scale",
        "2",
        "--set",
        "duration=2.5",
    )
    pushsafe("run", "paper_both", *flags, "--out", "o")
    run = Run("o")
    assert run.log().vectors("force_")[[2000, 2400]].tolist() == [[6, 0], [0, 0]]
    assert (run.scene.force.axes, run.scene.force.scale) == (("z", "-x"), 2)


def test_every_force_option_has_the_flag_that_messages_name():
    from typer.main import get_command

    flags = {
        parameter.name: parameter.opts[0] for parameter in get_command(app).commands["run"].params
    }
    assert [flags[name] for name in ForceOptions.model_fields] == [
        option(name).split()[0] for name in ForceOptions.model_fields
    ]


def test_scenes_lists_each_with_a_line(pushsafe):
    lines = dict(line.split(maxsplit=1) for line in pushsafe("scenes").splitlines())
    assert {"playground", "paper_both", "realistic", "panda", "iiwa"} < set(lines)


def test_with_no_display_the_plain_command_runs_the_paper_instead(tmp_path):
    environment = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and "SDL" not in k}
    done = subprocess.run(
        [sys.executable, ROOT / "run_sim.py"],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
        check=True,
    )
    assert "no display" in done.stdout
    assert "runs/paper_both" in done.stdout
    assert Run(tmp_path / "runs/paper_both").summary.steps == 16000


def test_help_imports_nothing_heavy():
    script = "import sys, sim.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "sim.cli.study" in loaded
    assert not {"numpy", "pydantic", "pybullet"} & set(loaded)


def test_paper_draws_three_figures_in_two_formats(pushsafe, tmp_path):
    assert pushsafe("paper", "--out", "o").count("UNSAFE") == 1
    assert (
        sorted(file.suffix for file in tmp_path.glob("o/figure_*")) == [".pdf"] * 3 + [".png"] * 3
    )
    assert len(list(tmp_path.glob("o/paper_*/log.csv"))) == 6


def test_compare_sets_a_tuned_field_against_the_barrier(pushsafe, tmp_path):
    pushsafe("compare", "paper_both", *SHORT, "--out", "o", "--workers", 1)
    found = {(row["method"], row["tracker"]): row for row in rows(tmp_path / "o/results.csv")}
    assert [
        found[method, "fxtismc"]["safe"] for method in ("admittance", "potential_field", "ecbf")
    ] == ["false", "true", "true"]
    errors = [
        float(found["ecbf", tracker]["max_tracking_error"])
        for tracker in ("fxtismc", "computed_torque")
    ]
    assert errors[0] < errors[1] / 10
    tried = [
        float(row["rms_compensation"])
        for row in rows(tmp_path / "o/field_tuning.csv")
        if row["safe"] == "true"
    ]
    assert float(found["potential_field", "fxtismc"]["rms_compensation"]) == min(tried)
    assert (tmp_path / "o/comparison.png").stat().st_size > 20_000


@pytest.mark.parametrize(("enabled", "status", "violations"), [("true", 0, 0), ("false", 3, 4)])
def test_stress_counts_violations_and_saves_the_worst(
    pushsafe, tmp_path, enabled, status, violations
):
    flags = ("--runs", 4, "--seed", 5, "--set", f"safety.enabled={enabled}", *SHORT, "--workers", 1)
    pushsafe("stress", "paper_both", *flags, "--out", "o", status=status)
    summary = json.loads((tmp_path / "o/summary.json").read_text())
    assert (summary["runs"], summary["violations"]) == (4, violations)
    assert summary["min_clearance"] == min(
        float(row["min_clearance"]) for row in rows(tmp_path / "o/results.csv")
    )
    pushsafe("run", "o/worst", "--out", "again")
    assert Run("again").summary.min_clearance == summary["min_clearance"]
    assert Run("again").summary.peak_force > 100
