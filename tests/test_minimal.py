"""The minimal install. .ci/run also makes one, and runs the node in it."""

import re
import subprocess
import sys

import tomli

from tests.support import ROOT

LEFT_OUT = ["pybullet", "pybullet_data", "pygame", "cvxpy", "matplotlib"]


def test_it_has_the_bounds_of_the_full_install_and_none_of_the_simulators_packages():
    project = tomli.loads((ROOT / "minimal/pyproject.toml").read_text())["project"]
    full = re.findall(r"^[^#\s]+", (ROOT / "requirements.txt").read_text(), re.MULTILINE)
    assert set(project["dependencies"]) < set(full)
    assert not [each for each in project["dependencies"] if each.startswith(tuple(LEFT_OUT))]


def test_a_command_says_what_to_install(tmp_path):
    code = f"import sys; sys.modules.update(dict.fromkeys({LEFT_OUT})); "
    code += "from sim.cli import main; main()"
    command = [sys.executable, "-c", code, "run", "paper_both", "--out", tmp_path / "run"]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert ended.returncode == 1
    assert re.fullmatch(r"Error: this needs pybullet, .* `pip install \.` .*\n", ended.stderr)
    assert not (tmp_path / "run").exists()
