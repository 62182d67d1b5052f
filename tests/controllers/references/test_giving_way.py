import numpy as np
import pytest

from controllers import Status
from controllers.references import joint_compensator
from controllers.references.qp import RIGID
from sim import Run, load_scene, run_scene
from sim.cli.verdict import headline

SPRINGLESS = {"robot.tool": "panda_hand", "admittance.stiffness": 0, "admittance.damping": 60}
SPRINGLESS |= {"limits.push": False, "limits.push_torque": False}


class Lean:
    """Rises to `force` downwards within 0.2 s, and lets go after a second."""

    def __init__(self, force):
        self.force = force

    def wrench(self, time, tool, stage):
        return (0, 0, -self.force * np.clip(min(time, 1.2 - time) / 0.2, 0, 1))


def lean(folder, force):
    summary = run_scene(
        load_scene("panda", SPRINGLESS | {"duration": 3}), folder, human=Lean(force)
    )
    return summary, Run(folder).log()


def test_a_push_that_is_too_strong_is_named_and_given_way_to_smoothly(tmp_path, monkeypatch):
    summary, log = lean(tmp_path / "smooth", 260)
    first = log.sample(int(np.argmax(log["status"] == Status.OVERPOWERED)))
    assert first.overload.force == pytest.approx(-first.wrench[2], rel=0.1)
    assert (summary.overpowered_joint, summary.overpowered_force) == (
        first.overload.joint,
        pytest.approx(first.overload.force),
    )
    assert not headline(summary)[0].startswith("Safe")
    assert summary.peak_torque <= 87
    assert log["status"][-1] <= Status.CONSTRAINED
    assert log["clearance"][-1] > 0

    monkeypatch.setattr(joint_compensator, "give_way", lambda *given: (*given[:2], RIGID))
    assert summary.rms_torque_change < lean(tmp_path / "exact", 260)[0].rms_torque_change / 3


def test_the_limits_are_kept_when_only_the_obstacles_barriers_cannot_be(tmp_path):
    summary, _ = lean(tmp_path, 180)
    assert summary.status_steps.keys() >= {"overpowered", "conflict"}
    assert summary.violations == []


def test_a_push_that_the_motors_can_hold_is_not_overpowering(tmp_path):
    summary, _ = lean(tmp_path, 60)
    assert (summary.overpowered_joint, summary.conflict_steps, summary.violations) == (None, 0, [])
