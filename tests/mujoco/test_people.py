"""A ball of a body part meets the arm. MuJoCo measures the touch, and the mass that is felt."""

import math
from copy import deepcopy

import mujoco
import numpy as np
import pytest

from controllers import Status
from controllers.people import BodyPart
from controllers.shapes import Sphere
from tests.mujoco.arms import UR10, XARM7
from tests.mujoco.rig import Loop

RATE, AGE = 30, 0.03  # Hz and s, of the camera


def face_permits(mass):
    """It may take 65 N; it has 75 N/mm and 4.4 kg."""
    return 65 / math.sqrt(75e3 / (1 / 4.4 + 1 / mass))


def clamped_hand_permits(mass):
    """It may take 140 N; it has 75 N/mm, and cannot give way."""
    return 140 / math.sqrt(75e3 * mass)


class Meeting(Loop):
    """The loop with one part, which a camera sees while `seen`.

    Attributes:
        place: of the part at a time.
        first: the speed and mass of the first touch, or None.
    """

    def __init__(self, robot, region="face", told=True, part=None, rotors=0.0, **more):
        radius = 0.05 if region == "hand" else 0.1
        self.part = BodyPart(f"a {region}", region, radius, **part or {})
        tell = {"people": [self.part] * told, "armature": rotors}
        super().__init__(robot, armature=rotors, tell=tell, **more)
        self.model.geom("person").size[0] = radius
        self.first, self.seen, self._frame = None, True, -1

    def arrives(self, end, when=0.7, speed=1.6, side=(1, 0, 0)):
        self.place = lambda time: end + np.multiply(side, speed * max(when - time, 0))
        return self

    def go(self, seconds, push=(0, 0, 0)):
        return self.run(seconds, push, read=self._watch)

    def into_the_face(self):
        self.arrives(np.add(self.tool, (0, 0.37, 0.05)), when=0.5)
        while self.first is None and self.time < 3:
            self.go(0.2, (0, self.robot.push, 0))
        return self.first[0] / face_permits(self.first[1])

    def onto_the_hand(self):
        self.arrives(np.add(self.block, (0, 0, 0.15)), when=0.4)
        while self.first is None and self.time < 3:
            self.go(0.2, (0, 0, -1.2 * self.robot.push))
        return self.first[0] / clamped_hand_permits(self.first[1])

    def depth(self):
        model, data, person = self.model, self.data, self.model.geom("person").id
        return -min(mujoco.mj_geomDistance(model, data, g, person, 1, None) for g in self.parts)

    def _watch(self, position, velocity, wrench, time):
        self.data.mocap_pos[1] = self.place(time)
        if self.seen and int(time * RATE) > self._frame:
            self._frame, then = int(time * RATE), self.place(time - AGE)
            self.part.update(then, then, age=AGE)
        self.first = self.first or self.touch()
        return position, velocity, wrench, time


def test_a_head_in_the_way_is_touched_gently(robot):
    loop = Meeting(robot)
    assert 0.5 < loop.into_the_face() <= 1
    assert loop.calm
    assert Meeting(robot, told=False).into_the_face() > 1


def test_a_hand_on_the_block_is_touched_gently_and_not_pressed(robot):
    loop, untold = (Meeting(robot, "hand", told, rotors=0.1) for told in (True, False))
    assert loop.onto_the_hand() <= 1 < untold.onto_the_hand()
    forces = [75e3 * each.go(0.5, each.push).depth() for each in (loop, untold)]
    assert forces[0] <= 140 < forces[1]
    assert loop.calm


def test_a_person_out_of_reach_changes_nothing(robot):
    loops = Meeting(robot), Meeting(robot, told=False)
    for loop in loops:
        loop.arrives(np.add(loop.tool, (2.5, 0, 0))).go(0.8, (0, robot.push, 0))
    assert np.abs(np.subtract(loops[0].places, loops[1].places)).max() < 1e-3


def test_a_servo_arm_touches_gently_too():
    loop = Meeting(XARM7, kind="position")
    assert loop.into_the_face() <= 1
    assert loop.calm


def test_rotors_and_a_carried_part_count_in_the_mass():
    bare, geared, loaded = Meeting(XARM7), Meeting(XARM7, rotors=0.5), Meeting(XARM7)
    loaded.controller.carry(Sphere((0, 0, 0), 0.01), mass=1.5)
    loaded.model.body_mass[loaded.body] += 1.5
    assert max(loop.into_the_face() for loop in (bare, geared, loaded)) <= 1
    assert max(geared.first[0], loaded.first[0]) < 0.9 * bare.first[0]


@pytest.mark.parametrize("rule", ["force", "separation"])
def test_a_head_that_darts_at_a_fast_arm_causes_no_conflict(rule):
    loop = Meeting(UR10, part={"rule": rule}, rotors=0.3)
    loop.arrives(np.add(loop.tool, (0, 0.25, 0.05)), when=0.75, side=(0, 1, 0))
    loop.go(0.75, (0, 40, 0))
    assert max(loop.speeds) > 0.45
    assert loop.first[0] <= (face_permits(loop.first[1]) if rule == "force" else 0.02)
    assert loop.calm


def test_the_arm_does_not_flee_from_somebody_who_walks_into_it():
    loop = Meeting(XARM7, part={"rule": "separation"})
    loop.arrives(loop.tool, when=0.5).go(0.7)
    assert loop.first
    assert loop.calm
    assert np.ptp(loop.places, axis=0).max() < 0.002


def test_it_is_slowed_only_in_the_direction_that_matters():
    speeds = {}
    for side in (1, -1):
        loop = Meeting(XARM7)
        loop.arrives(np.add(loop.tool, (0, 0.25 * side, 0)), when=0).go(0.5, (0, 28, 0))
        speeds[side] = loop.speeds[-1], loop.command.setpoint.held_by
    assert speeds[1][0] < 0.3 < 0.4 < speeds[-1][0]
    assert speeds[1][1] == ("a face",)


def test_the_hand_that_holds_the_arm_does_not_slow_it():
    speeds = []
    for holding in (True, False):
        loop = Meeting(XARM7, "hand", part={"rule": "separation", "holding": holding})
        loop.place = lambda time, loop=loop: loop.tool
        speeds.append(loop.go(0.5, (0, 25, 0)).speeds[-1])
    assert speeds[1] < 0.05 < 0.38 < speeds[0]


def test_a_silent_tracker_stops_the_arm():
    loop = Meeting(XARM7)
    loop.arrives(np.array([3, 0, 0])).go(0.4, (0, 20, 0))
    assert loop.calm
    loop.seen = False
    assert loop.go(0.6, (0, 20, 0)).stopped
    assert "a face has fallen silent" in loop.command.cause
    assert loop.speeds[-1] < 0.01


def test_a_part_that_was_never_seen_holds_the_arm_still():
    loop = Meeting(XARM7)
    loop.seen = False
    loop.arrives(np.array([3, 0, 0])).go(0.3, (0, 20, 0))
    assert np.ptp(loop.places, axis=0).max() < 0.002
    assert set(loop.statuses) <= {Status.FREE, Status.CONSTRAINED, Status.STOPPED}
    assert loop.stopped


@pytest.mark.parametrize(("speed", "reported"), [(1.6, []), (2.5, ["a face"])])
def test_a_part_that_is_faster_than_was_assumed_is_reported(speed, reported):
    loop = Meeting(XARM7).arrives(np.array([3, 0, 0]), speed=speed).go(0.2)
    assert loop.controller.too_fast == reported


def test_a_copy_of_the_controller_follows_its_own_parts():
    loop = Meeting(XARM7)
    loop.controller = deepcopy(loop.controller)
    loop.part = loop.controller.people[0]
    assert 0.5 < loop.into_the_face() <= 1
