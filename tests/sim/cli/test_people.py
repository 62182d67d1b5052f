import json
from pathlib import Path

import pytest

from tests.sim.people import captures

# The tool is led sideways at a face.
SCENE = """
extends = "iiwa"
duration = 1.3
obstacles = []
admittance = { stiffness = 0.0, damping = 60.0 }
human = { kind = "grip", stiffness = 400.0, times = [0, 0.5, 1.3], points = [[0, 0, 0], [0, 0, 0], [0, 0.4, 0]] }
people = [{ name = "the fitter", motion = "lean_over", target = [0.5, 0.33, 0.55] }]
"""  # noqa: E501


@pytest.mark.slow
def test_compare_shows_what_each_rule_leaves_and_a_hard_touch_is_unsafe(pushsafe):
    Path("bench.toml").write_text(SCENE)
    printed = pushsafe("compare", "bench.toml", "--out", "out", "--workers", 1)
    rows = {line[:14].strip(): line[14:].split() for line in printed.splitlines()}
    assert rows["unprotected"][:2] == ["100%", "100%"]
    assert (rows["unprotected"][-1], rows["force limiting"][-1]) == ("UNSAFE", "safe")
    assert 100 > int(rows["force limiting"][0][:-1]) > int(rows["separation"][0][:-1])
    assert json.loads(Path("out/unprotected/summary.json").read_text())["max_contact_share"] > 1

    printed = pushsafe("run", "out/unprotected", "--strict", status=3)
    assert "UNSAFE: lbr_iiwa_link" in printed
    assert "touched the fitter's head at" in printed


def test_check_says_what_was_understood_of_a_capture(pushsafe):
    Path("take.bvh").write_text(captures.bvh())
    printed = " ".join(pushsafe("check", "iiwa", "--set", 'people=[{file="take.bvh"}]').split())
    assert "person 0: plays take.bvh" in printed
    assert "in cm, by the body's size (an arm is 0.55 m), with y up" in printed
