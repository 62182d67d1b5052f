import os
import subprocess
import sys

import pytest

import sim
from sim import Run
from tests.sim.cli.support import FORMATS
from tests.support import ROOT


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


@pytest.mark.slow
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


def test_the_version_needs_no_installation_and_nothing_heavy():
    command = [sys.executable, "-X", "importtime", ROOT / "run_sim.py", "--version"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout == f"pushsafe {sim.__version__}\n"
    assert "typer" in done.stderr
    assert "numpy" not in done.stderr


@pytest.mark.slow
def test_a_read_only_home_gives_figures_and_no_complaint(tmp_path):
    (tmp_path / "home").touch()  # unlike permissions, a file in the way stops root too
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "MPL"))}
    done = subprocess.run(
        [sys.executable, ROOT / "run_sim.py", "run", "paper_both", "--set", "duration=0.1"],
        cwd=tmp_path,
        env=environment | {"HOME": str(tmp_path / "home")},
        capture_output=True,
        text=True,
        check=True,
    )
    assert str(tmp_path / "home") not in done.stderr
    assert (tmp_path / "runs/paper_both/signals.png").is_file()
