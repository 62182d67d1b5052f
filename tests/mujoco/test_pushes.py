"""Pushes on any link, felt by joint torque sensors or by the observer."""

import numpy as np
import pytest

from controllers import Admittance, Safety, Sensing
from tests.mujoco.arms import DT, PANDA, UR10
from tests.mujoco.rig import DISTANCE, Loop


class Sensed(Loop):
    """It gives the controller only what that sensing would."""

    def __init__(self, robot, sensing, tell=None, **options):
        super().__init__(robot, tell={"sensing": sensing} | (tell or {}), **options)
        self.sensing, self.seen = getattr(sensing, "kind", sensing), []

    def run(self, seconds, push=(0, 0, 0), **options):
        return super().run(seconds, push, read=self._read, **options)

    def _read(self, position, velocity, wrench, time):
        if self.sensing == "wrench":
            return position, velocity, wrench, time
        self.seen.append((self.external, self.controller.senses.force.outside))
        torques, data = None, self.data
        if self.sensing == "joint_torque":
            torques = self.external + 0.05 * self.random.standard_normal(len(position))
        elif self.kind == "position":
            motors = data.qfrc_applied - self.external - self.model.dof_damping * data.qvel
            torques = motors if self.steps else self.gravity()
        return position, velocity, torques, time

    def at_elbow(self):
        self.pushed = self.model.jnt_bodyid[self.model.nv - 4]
        return self

    def shift(self, seconds, push):
        """Of the pushed body [m]."""
        before = self.data.xpos[self.pushed].copy()
        return self.run(seconds, push).data.xpos[self.pushed] - before


def imperfect(sensing="observer", mass_error=0.1):
    loop = Sensed(PANDA, sensing, {"armature": 0.1}, armature=0.1, delay=2, drive={"delay": 2 * DT})
    loop.model.body_mass[:] *= 1 + mass_error
    loop.model.body_inertia[:] *= 1 + mass_error
    loop.model.dof_frictionloss[:] = 0.3
    return loop


def test_joint_torque_sensors_let_the_elbow_yield(robot):
    # The UR10's elbow stands over its base, and no joint can take it sideways.
    direction = np.eye(3)[0 if robot is UR10 else 1]
    loop = Sensed(robot, "joint_torque").at_elbow()
    assert loop.shift(0.8, robot.push * direction) @ direction > 0.05
    assert loop.calm


def test_with_no_force_sensor_the_arm_rests_yields_and_stops_short(robot):
    loop = Sensed(robot, "observer").run(0.5)
    assert np.ptp(loop.places, axis=0).max() < 0.002
    assert loop.run(1.1, loop.down()).calm
    assert min(loop.clearances) < 0.03


def test_with_safety_off_the_observed_push_reaches_the_block():
    loop = Sensed(PANDA, "observer", {"safety": Safety(DISTANCE, "auto", enabled=False)}).run(0.2)
    assert min(loop.run(0.9, loop.down()).clearances) < 0


def test_the_observer_follows_the_applied_torque_at_its_bandwidth(robot):
    bandwidth = {"panda": 90, "ur10": 60, "xarm7": 40}[robot.name]
    loop = Sensed(robot, Sensing("observer", bandwidth=bandwidth), noisy=False).run(0.2)
    loop.run(0.3, (10, 15, 5))
    applied, observed = np.array(loop.seen).transpose(1, 0, 2)
    # Each estimate is fetched a cycle after it was made, and is of the cycle before that.
    times = np.array(loop.times) - 1 / bandwidth - 1.5 * robot.period
    late = np.transpose([np.interp(times, loop.times, joint) for joint in applied.T])
    size = np.abs(applied).max()
    assert np.abs(observed - late).max() < 0.04 * size < np.abs(observed - applied).max()
    assert observed[-1] == pytest.approx(late[-1], abs=0.005 * size)


@pytest.mark.parametrize("kind", ["torque", "position"])
def test_a_push_on_the_tool_feels_as_it_does_with_a_wrench(kind):
    loops = [Sensed(PANDA, each, kind=kind) for each in ("wrench", "joint_torque", "observer")]
    wrench, *others = (
        np.array(loop.run(0.2).run(0.6, (0, 20, 8)).run(0.3).places) for loop in loops
    )
    length = np.linalg.norm(wrench[-1] - wrench[0])
    assert length > 0.15
    assert np.linalg.norm(others - wrench, axis=2).max() < 0.05 * length


def test_the_elbow_swings_aside_and_stays_while_a_stiff_spring_holds_the_tool():
    stiff = {"admittance": Admittance.from_damping_ratio(5, 1, 3000)}
    loop = Sensed(PANDA, "joint_torque", stiff).at_elbow()
    assert loop.shift(0.7, (0, 25, 0))[1] > 0.1
    assert np.linalg.norm(loop.run(0.9).shift(0.3, (0, 0, 0))) < 0.003
    assert np.ptp(loop.places, axis=0).max() < 25 / 3000


def test_a_tared_arm_with_wrong_masses_and_friction_stays_where_it_is_left():
    loop = imperfect()
    assert np.linalg.norm(loop.shift(0.4, (0, 0, 0))) < 0.001
    assert np.linalg.norm(loop.shift(0.6, (25, 25, 0))) > 0.15
    assert np.linalg.norm(loop.run(0.7).shift(0.3, (0, 0, 0))) < 0.0005
    assert loop.calm


def test_without_a_dead_band_it_moves_by_itself():
    loop = imperfect(Sensing("observer", dead_band=0, mass_error=0)).run(0.4)
    assert np.linalg.norm(loop.run(0.6, (25, 25, 0)).run(0.7).shift(0.3, (0, 0, 0))) > 0.001


def test_a_push_during_the_first_tare_stops_the_arm_until_it_is_let_go():
    loop = Sensed(PANDA, "observer").run(0.6, (0, 0, -40))
    assert "tare" in loop.command.cause
    loop.run(0.6).controller.reset()
    assert np.ptp(loop.run(0.1).places, axis=0).max() < 0.002
    assert loop.shift(0.3, (0, 20, 0))[1] > 0.02


def test_closed_brakes_do_not_wind_the_observer_up():
    loop = Sensed(PANDA, "observer").run(1.5, braked=True).run(0.3)
    assert max(loop.speeds) < 0.1
