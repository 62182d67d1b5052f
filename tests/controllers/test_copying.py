import pickle
import time
from concurrent.futures import ThreadPoolExecutor
from copy import copy, deepcopy

import numpy as np
import pinocchio
import pytest
from numba.core.dispatcher import Dispatcher

from controllers import Admittance, Compensator, Obstacle, SafeController, Safety, Status
from controllers.barriers import ShapeBarrier
from controllers.models import UrdfArm
from controllers.paths import Measured
from controllers.shapes import Sphere
from controllers.trackers import FxTISMC
from sim import load_scene, make_controller
from tests.controllers.arms import ARMS
from tests.support import ROOT

SCARA, START = (ROOT / "examples/scara.urdf", "spindle"), [-0.7, 1.5, 0.12]


def unpickled(original):
    return pickle.loads(pickle.dumps(original))


COPIES = copy, deepcopy, unpickled


def push(controller, state, force, steps):
    """The commands for an arm that follows its reference, and the state that it ends in."""
    commands = []
    for _ in range(steps):
        commands.append(command := controller.step(*state, force))
        state = controller.model.joint_state(command.setpoint.position, command.setpoint.velocity)
    return commands, state


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("paper_both", {}),
        ("paper_both", {"solver": "clarabel"}),
        ("paper_both", {"solver": "cvxpy"}),
        ("panda_imperfect", {"sensor": {"mass": 0.5}}),
        ("iiwa_servo", {}),
    ],
)
def test_a_copy_goes_on_as_the_original_would_and_leaves_it_alone(name, keys, monkeypatch):
    scene = load_scene(name, keys)
    original, force = make_controller(scene), (400, 300, -400, 0, 0, 0)
    commands, state = push(original, (scene.robot.q0, np.zeros(len(scene.robot.q0))), force, 30)
    assert commands[-1].status is not Status.FREE
    monkeypatch.setattr(Dispatcher, "compile", lambda *_: pytest.fail("compiled in the loop"))
    copied = [push(make(original), state, force, 10) for make in COPIES]
    assert copied == [push(original, state, force, 10)] * 3


@pytest.mark.parametrize("make", COPIES)
def test_a_copy_of_an_arm_shares_no_array(make):
    def arrays(arm):
        held = (each if isinstance(each, list | tuple) else [each] for each in vars(arm).values())
        return [array for each in held for array in each if isinstance(array, np.ndarray)]

    arm = UrdfArm(*ARMS["gantry"])
    other, state = make(arm), arm.sample_poses(3)
    assert not any(np.shares_memory(a, b) for a in arrays(arm) for b in arrays(other))
    assert other.torque(*state, (1, 2, 3)) == arm.torque(*state, (1, 2, 3))


def test_two_controllers_of_one_model_run_in_two_threads(monkeypatch):
    arm, state = UrdfArm(*SCARA), (START, [0, 0, 0])

    def run(controller, force):
        return push(controller, state, force, 50)

    def pair():
        return [SafeController(arm, None, START) for _ in range(2)], [(20, 0, 5), (0, -20, -5)]

    alone, together = list(map(run, *pair())), pair()
    for name in ("rnea", "computeAllTerms"):
        monkeypatch.setattr(pinocchio, name, yielding(getattr(pinocchio, name)))
    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(run, *together)) == alone


def yielding(function):
    """It lets the other thread run before its result is used."""
    return lambda *arguments: (function(*arguments), time.sleep(1e-4))[0]


def test_a_sensors_feed_that_is_copied_along_moves_only_the_copys_obstacle():
    feed = Measured((5, 5, 5))
    original = SafeController(*SCARA, START, [Obstacle(Sphere((0, 0, 0), 0.05), motion=feed)])
    other, other_feed = deepcopy((original, feed))
    other_feed.update(np.add(original.model.at_rest(START).tool_position, (0.07, 0, 0)))
    free, held = (each.step(START, [0, 0, 0], (0, 0, 0)).status for each in (original, other))
    assert free is Status.FREE is not held


@pytest.mark.parametrize("make", COPIES)
def test_only_the_copy_carries_what_it_is_given(make):
    original = SafeController(*SCARA, START, safety=Safety(margin="auto"))
    other, state = make(original), (START, [0, 0, 0], (0, 0, 0))
    other.carry(Sphere((0.5, 0, 0), 0.02), 1.0)
    weight = other.step(*state).torque[2] - original.step(*state).torque[2]
    assert abs(weight) == pytest.approx(9.81)
    assert other._needed_margin() > original._needed_margin()


def test_a_copy_of_a_reference_or_a_tracker_has_its_own_state():
    barriers = [ShapeBarrier(Sphere((0.1, 0), 0.02), 0.04)]
    reference, tracker = Compensator(Admittance(2, 30, 100), barriers, (0, 0)), FxTISMC()

    def steps(reference, tracker):
        return [(reference.step((20, 1)), tracker.step([1e-4], [1e-3])) for _ in range(9)]

    steps(reference, tracker)
    assert steps(copy(reference), copy(tracker)) == steps(reference, tracker)
