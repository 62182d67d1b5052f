import numpy as np
import pytest

from controllers import SafeController, Status
from controllers.references.giving_way import GivingWay
from controllers.references.qp import RIGID
from controllers.references.way_back import WayBack
from controllers.supervision.supervisor import Supervisor
from controllers.trackers import FxTISMC
from sim import Run, Simulation, load_scene, run_scene
from sim.assembly import Arm
from sim.cli.verdict import headline
from tests.support import column, simulate, speeds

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

    monkeypatch.setattr(GivingWay, "change", lambda self, *given: (*given[:2], RIGID))
    assert summary.rms_torque_change < lean(tmp_path / "exact", 260)[0].rms_torque_change / 3


def test_an_arm_that_is_only_just_overpowered_breaks_nothing(tmp_path):
    summary, _ = lean(tmp_path, 180)
    assert "overpowered" in summary.status_steps
    assert summary.violations == []


def test_a_push_that_the_motors_can_hold_is_not_overpowering(tmp_path):
    summary, _ = lean(tmp_path, 60)
    assert (summary.overpowered_joint, summary.conflict_steps, summary.violations) == (None, 0, [])


def motors_work(samples, name="panda_imperfect"):
    """[J] beyond the true gravity, while the tool is 10 % too fast."""
    scene = load_scene(name)
    model, rest, work = Arm(scene).model, np.zeros(7), 0.0
    for step in np.flatnonzero(speeds(samples) > 1.1 * scene.limits.tool_speed):
        now, acting = samples[step], samples[step - scene.delay_steps].output
        gravity = np.array(model.torque(now.position, rest, rest, [0, 0, 0]))
        work += 1e-3 * max((acting - (1 + scene.plant.mass_error) * gravity) @ now.velocity, 0)
    return work


def rough_then_free(duration):
    """Twice the stated push for 3.6 s, which leaves links on both sides of an obstacle."""
    scene = load_scene("panda_imperfect", {"human": {"kind": "steps", "peak": 100}, "seed": 2})
    with Simulation(scene) as simulation:
        samples = [simulation.step() for _ in range(3600)]
        simulation.edit({"human.enabled": False})
        return samples + [simulation.step() for _ in range(round(1000 * duration) - 3600)]


def test_the_motors_do_not_throw_an_overpowered_arm_and_it_comes_back_slowly():
    samples = rough_then_free(9)
    assert speeds(samples).max() > 1
    assert motors_work(samples) < 0.5
    assert column(samples, "clearance").min() < -0.1 < 0 < samples[-1].clearance
    assert 0.1 < speeds(samples)[4500:][column(samples, "clearance")[4501:] < -0.01].max() < 0.2


def test_they_throw_it_without_the_row_of_power(monkeypatch):
    def work():
        return motors_work(simulate("panda", SPRINGLESS | {"duration": 1}, Lean(260)), "panda")

    assert work() < 0.5
    monkeypatch.setattr(GivingWay, "_add_no_power", lambda *given: None)
    assert work() > 5


def zigzags(samples):
    """The steps in which a torque turns round, between two changes of 5 % of its limit or more."""
    change = np.diff(column(samples, "output") / ([87] * 4 + [12] * 3), axis=0)
    turns = np.where(change[1:] * change[:-1] < 0, np.minimum(abs(change[1:]), abs(change[:-1])), 0)
    return (turns > 0.05).any(axis=1).sum()


def onto_a_hard_stop(name):
    low = {"duration": 1, "obstacles": [], "robot.q0": [0, 1.2, 0, -0.9, 0, 1.85, 0.785]}
    samples = simulate(name, SPRINGLESS | low, Lean(200))
    assert column(samples, "position")[:, 1].max() > 1.832
    return samples


@pytest.mark.filterwarnings("ignore:the first pose")
def test_they_do_not_fight_a_hard_stop_that_a_joint_is_forced_onto(monkeypatch):
    followed = onto_a_hard_stop("panda_imperfect")
    assert (motors_work(followed) < 2, zigzags(followed) < 10) == (True, True)
    monkeypatch.setattr(Supervisor, "thrown", lambda *given: None)
    assert zigzags(onto_a_hard_stop("panda_imperfect")) > 20


@pytest.mark.filterwarnings("ignore:the first pose")
def test_their_torques_do_not_chatter_where_no_rate_is_limited(monkeypatch):
    assert zigzags(onto_a_hard_stop("panda")) < 10
    monkeypatch.setattr(GivingWay, "_add_ramps", lambda *given: None)
    assert zigzags(onto_a_hard_stop("panda")) > 40


def test_what_a_blow_taught_the_tracker_is_forgotten():
    scene, tracker = load_scene("panda"), FxTISMC()
    model, pose, rest = Arm(scene).model, scene.robot.q0, [0.0] * 7
    controller = SafeController(model, None, pose, tracker=tracker)
    controller.step(pose, rest, (0, 0, 0))
    for learnt, kept in ((1.0, 1.0), (500.0, 0.0)):  # rad/s²
        tracker.disturbance[1] = learnt
        controller.step(pose, rest, (0, 0, 0))
        assert tracker.disturbance[1] == pytest.approx(kept, abs=0.01)


@pytest.mark.slow
def test_it_stays_caught_without_the_way_back(monkeypatch):
    monkeypatch.setattr(WayBack, "velocity", lambda *given: None)
    assert rough_then_free(9)[-1].clearance < -0.03
