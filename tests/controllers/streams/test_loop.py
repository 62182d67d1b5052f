import math

import numpy as np
import pytest

from controllers import Drive, SafeController, Status, WristSensor
from controllers.people import BodyPart
from controllers.streams import Refusal
from tests.controllers.streams.wired import Wired, message_loop, solid
from tests.support import ROOT, column

START = [-0.7, 1.5, 0.12]


def speed(sample):
    return max(map(abs, sample.velocity))


@pytest.mark.parametrize("kind", ["position", "velocity"])
@pytest.mark.parametrize(("source", "name"), [("joints", "/joints"), ("wrench", "/push")])
def test_a_stream_that_falls_silent_stops_the_arm_short_of_the_table(kind, source, name):
    with Wired((0, 0, -60), {"drive.kind": kind}).enabled() as arm:
        assert speed(arm.run(0.6)[-1]) > 0.3
        silent = arm.sources.pop(source)
        samples = arm.run(1.2)
        assert speed(samples[-1]) < 0.005 and column(samples, "clearance").min() > 0
        assert arm.loop.command.status is Status.STOPPED
        assert f"{name} has been silent" in arm.loop.command.cause
        with pytest.raises(Refusal, match="silent"):
            arm.loop.reset()

        arm.sources = {source: silent} | arm.sources
        arm.push.values = (0.0, 0.0, 30.0, 0.0, 0.0, 0.0)
        assert speed(arm.run(0.2)[-1]) < 0.005  # not by itself
        arm.loop.reset()
        assert arm.run(0.5)[-1].tool[2] > samples[-1].tool[2] + 0.05


def test_unwatched_the_same_silence_drives_it_into_the_table():
    with Wired((0, 0, -60), {"drive.kind": "velocity"}).enabled() as arm:
        arm.run(0.6)
        del arm.sources["joints"], arm.sources["watch"]
        assert column(arm.run(1.2), "clearance").min() < -0.02


def test_it_leaves_only_when_the_arm_is_at_rest():
    with Wired((0, 0, -60), {"drive.kind": "velocity"}).enabled() as arm:
        assert speed(arm.run(0.6)[-1]) > 0.3
        arm.loop.leave("Goodbye.")
        with pytest.raises(Refusal, match="ending"):
            arm.loop.reset()
        samples = []
        while not arm.loop.has_left and len(samples) < 200:
            samples.append(arm.step())
        assert arm.loop.has_left and speed(samples[-1]) < 0.01
        assert arm.sent[-1] == [0.0] * 7


@pytest.mark.parametrize("sent", [True, False])
def test_it_keeps_from_an_obstacle_that_rises_if_messages_tell_of_it(sent):
    path = {"kind": "waypoints", "times": [0, 3], "points": [[0, 0, 0], [0, 0, 0.3]]}
    ball = {"center": [0.6, 0, 0.1], "radius": 0.1, "motion": path}
    with Wired((0, 0, -60), {"obstacles": [ball]}, told={"obstacles": []}) as arm:

        def camera():
            if sent and arm.steps % 6 == 0:
                center = np.add(ball["center"], arm.stage.boundaries[0].moved(arm.time).position)
                arm.loop.on_solids("obstacles", {"ball": solid(center, radius=0.1)})

        arm.sources["camera"] = camera
        least = column(arm.enabled().run(2.0), "clearance").min()
    assert 0 < least < 0.03 if sent else least < -0.02


class Desk:
    """A SCARA that stands still, and a clock."""

    def __init__(self, **settings):
        drive, self.time, self.sent = Drive("position", 0.004), 1.0, []
        arm = ROOT / "examples/scara.urdf"
        self.controller = SafeController(arm, "spindle", START, drive=drive, **settings)
        self.controller.senses.force_watch.enabled = False
        self.names = list(self.controller.joint_names)
        self.loop = message_loop(self.controller, self.sent.append, lambda: self.time)

    def run(self, cycles=20, interval=0.004, wrench=(0,) * 6, frame="spindle", **state):
        for _ in range(cycles):
            self.time += interval
            if wrench:
                self.loop.on_wrench(frame, wrench)
            self.loop.on_joints(**{"names": self.names, "position": START} | state)
            self.loop.watch()
        return self.loop.problem()


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"names": ["a", "b", "c"]}, "/joints: it lacks .*, and has a, b, c"),
        ({"position": START[:2]}, "3 names, but 2 positions"),
        ({"position": [math.nan] * 3}, "not finite"),
        ({"interval": 1 / 30}, "at 30 Hz, and the drive needs 250 Hz"),
        ({"stamp": 5.0}, "timestamps on /joints do not advance"),
        ({"cycles": 3}, "Too few states"),
        ({"frame": "camera"}, "/push: the frame 'camera' is unknown"),
        ({"wrench": [math.inf] * 6}, "/push: .* not finite"),
        ({"wrench": None}, "Nothing has come on /push"),
    ],
)
def test_a_fault_is_named_and_nothing_is_sent_until_it_is_gone_and_the_arm_enabled(fault, words):
    desk = Desk()
    desk.run(**fault)
    with pytest.raises(Refusal, match=words):
        desk.loop.enable()
    assert desk.run() == "" and desk.sent == []
    desk.loop.enable()
    desk.run(5, velocity=[math.nan] * 3)
    assert np.allclose(desk.sent, [START] * 5)


def test_a_grippers_own_messages_and_states_that_come_too_fast_do_no_harm():
    desk = Desk()
    desk.run(interval=0.001)
    desk.loop.enable()
    for _ in range(100):
        desk.loop.on_joints(["finger"], [0.0])
        desk.run(1, interval=0.001)
    assert desk.loop.command.status is Status.FREE and len(desk.sent) == pytest.approx(25, abs=1)


@pytest.mark.parametrize("tared", [True, False])
def test_a_tare_takes_off_the_offset_of_a_wrist_sensor(tared):
    desk, offset = Desk(sensor=WristSensor((0, 0, 1), mass=0.5)), (4, -3, 9, 0.1, 0, 0)
    desk.run(100, wrench=offset)
    if tared:
        desk.loop.tare()
    desk.loop.enable()
    desk.run(10, wrench=offset)
    assert np.allclose(desk.sent[-1], START, rtol=0, atol=1e-9) == tared
    with pytest.raises(Refusal, match="Stop the arm first"):
        desk.loop.tare()


def test_an_observer_on_a_servo_asks_for_efforts_and_bears_their_loss():
    desk = Desk(sensing="observer")
    assert "no efforts" in desk.run(wrench=None)
    assert desk.run(wrench=None, effort=[0, 0, 1]) == ""
    desk.loop.enable()
    desk.run(wrench=None)
    assert "no efforts" in desk.loop.command.cause


def test_body_parts_take_the_stated_rule_and_stop_the_arm_when_one_is_no_longer_seen():
    desk = Desk(people=[BodyPart("stated", "hand", 0.05, rule="separation", speed=3.0)])
    root = desk.controller.model.description.links[0]
    parts = {name: solid((2, 2, 0), root, radius=0.1, region=name) for name in ("hand", "face")}
    desk.loop.on_solids("people", parts)
    seen = [(part.name, part.rule, part.speed) for part in desk.controller.people]
    assert seen == [("hand", "separation", 3.0), ("face", "separation", 1.6)]
    desk.run()
    desk.loop.enable()
    for _ in range(4):
        desk.loop.on_solids("people", {"hand": parts["hand"]})
        desk.run()
    assert "silent" in desk.loop.command.cause and "face" in desk.loop.command.cause
    desk.loop.on_solids("people", {"face": None, "hand": parts["hand"]})
    desk.loop.reset()
    desk.run()
    assert desk.loop.command.cause == "" and len(desk.controller.people) == 1
    desk.loop.on_solids("people", {"tail": solid((2, 2, 0), root, radius=0.1, region="tail")})
    assert "/people: tail: unknown region" in desk.run(1)
