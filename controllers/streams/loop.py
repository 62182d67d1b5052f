"""Steps a controller for each joint state, and stops the arm when its messages fail."""

import math
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

import numpy as np

from controllers.controller import Command
from controllers.errors import ParameterError, PushsafeError
from controllers.safe_controller import SafeController
from controllers.streams.frames import Frames
from controllers.streams.joints import JointOrder
from controllers.streams.stream import Rate, Streams
from controllers.streams.surroundings import Solid, Surroundings

_USELESS = 4  # periods between states; the arm then brakes sooner without them
_STILL = 1e-3  # rad/s
_LONGEST_BRAKING = 3.0  # s
_AVERAGED = 100  # readings of a tare


class Refusal(PushsafeError):
    """Why the arm may not move, as a sentence."""


class MessageLoop:
    """It sends nothing until it is enabled, and from then on a command for every cycle: a drive
    repeats its last one, so silence would not stop it. All calls come from one thread.

    Args:
        controller: whose own body parts give way to those of the messages.
        frames: of its arm.
        streams: their names and timeouts.
        send: takes the drive's command, in the order of `controller.joint_names`.
        clock: a steady one [s].

    Attributes:
        command: the last one, or None until it is enabled.
        stamp: of the last joint state [s], or 0 if they have none.
    """

    def __init__(
        self,
        controller: SafeController,
        frames: Frames,
        streams: Streams,
        send: Callable[[list[float]], None],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._controller, self._frames, self._send, self._clock = controller, frames, send, clock
        self._joints, self._push = streams.joints, streams.push
        self._sensing, self._period = controller.sensing.kind, controller.drive.period
        self._push.needed = self._sensing != "observer"
        self._order, self._torque_order = (JointOrder(controller.joint_names) for _ in range(2))
        self._rate = Rate(self._period)
        self._trackers = {
            "obstacles": Surroundings(controller, frames, streams.obstacles, people=False),
            "people": Surroundings(controller, frames, streams.people, people=True),
        }
        self._frame, self._readings = "", deque[list[float]](maxlen=_AVERAGED)
        self._unknown = [math.nan] * len(controller.joint_names)
        self._watched = self._awake_since = self._stepped = clock()
        self._moved_at, self._leaving_at = 0.0, math.inf  # s, of the controller
        self.enabled, self.stamp = False, 0.0
        self.command: Command | None = None
        self._rehearse()

    def on_joints(
        self,
        names: Sequence[str],
        position: Sequence[float],
        velocity: Sequence[float] = (),
        effort: Sequence[float] = (),
        stamp: float = 0.0,
    ) -> None:
        """Velocities and efforts may be empty or NaN. With no `stamp` [s], its arrival counts."""
        now, order = self._clock(), self._order
        try:
            angles = order.pick(names, position, "positions")
            rates = _if_given(order, names, velocity, "velocities")
            torques = None
            if self._sensing == "observer":
                torques = _if_given(order, names, effort, "efforts")
                if torques is None and self._controller.drive.is_servo:
                    raise ParameterError("it has no efforts, which the observer needs.")
        except ParameterError as error:
            if self._joints.heard is None or order.is_about_the_arm(names):
                self._joints.fault = f"{self._joints.name}: {error}"
            return
        self._joints.hear(now)
        self._rate.add(stamp or now)
        self.stamp, valid = stamp, math.isfinite(sum(angles))
        if valid:
            self._frames.move(angles)
        elif not self.enabled:  # afterwards the controller sees to it
            self._joints.hear(now, f"the positions {angles} are not finite.")
        if self.enabled and not self._is_blind(now):
            push = torques if self._sensing == "observer" else self._sensed_push(now)
            self._step(angles, rates, push, stamp or now, now)

    def on_wrench(self, frame: str, wrench: Sequence[float]) -> None:
        """The (6,) push on the tool in the link `frame`, as `Frames.wrench_on_tool` takes it."""
        try:
            self._frames.check(frame)
        except ParameterError as error:
            self._push.hear(self._clock(), str(error))
        else:
            self._take_push(frame, list(wrench))

    def on_torques(self, names: Sequence[str], effort: Sequence[float]) -> None:
        """Those that come from outside."""
        try:
            self._take_push("", self._torque_order.pick(names, effort, "efforts"))
        except ParameterError as error:
            self._push.hear(self._clock(), str(error))

    def on_solids(
        self, kind: str, solids: Mapping[str, Solid | None], whole: bool = False, fault: str = ""
    ) -> None:
        """Of "obstacles" or "people". None removes one, and `whole` all that are not named. A
        `fault` says why the message could not be read."""
        tracker, now = self._trackers[kind], self._clock()
        try:
            if not fault:
                tracker.update(solids, whole, now)
        except ParameterError as error:
            fault = str(error)
        tracker.stream.hear(now, fault)

    def watch(self) -> None:
        """Call this at least once a period. While states fail, it brakes without them."""
        now = self._clock()
        if now - self._watched > self._joints.timeout / 2:
            self._awake_since = now  # this process stood still, and messages may be waiting
        self._watched = now
        if self.enabled and self._is_blind(now):
            due = max(self._stepped + self._period, now - self._period)
            if now >= due:
                push = self._unknown if self._sensing == "observer" else self._sensed_push(now)
                self._step(self._unknown, None, push, None, now)
                self._stepped = due

    def problem(self) -> str:
        """Why the messages do not allow the arm to move, if so."""
        return self._problem(self._clock())

    def enable(self) -> None:
        """Send a command for each state from now on. Raises Refusal."""
        if self.command and self.command.cause:
            raise Refusal(f"The arm is stopped until a reset. {self.command.cause}")
        self._require_messages()
        self.enabled = True

    def stop(self, cause: str) -> None:
        if self.enabled:
            self._controller.stop(cause)

    def reset(self) -> None:
        """End a stop. A tracker that has deleted all and left is forgotten. Raises Refusal."""
        for tracker in self._trackers.values():
            if not (tracker or tracker.stream.needed):
                tracker.stream.heard, tracker.stream.fault = None, ""
        if not self.enabled:
            raise Refusal("The arm has not been enabled yet.")
        self._require_messages()
        self._controller.reset()

    def tare(self) -> None:
        """Take the push of late for that on an arm that nobody touches. Raises Refusal."""
        if self.enabled and not (self.command and self.command.cause):
            raise Refusal("Stop the arm first.")
        self._require_messages()
        controller, frames = self._controller, self._frames
        if self._sensing != "wrench":
            controller.tare()
        elif controller.sensor is None:
            raise Refusal("There is no wrist sensor to tare. Describe it, or tare in its driver.")
        elif len(self._readings) < _AVERAGED or not np.isfinite(self._readings).all():
            raise Refusal(f"Too few good readings have come on {self._push.name} of late.")
        else:
            reading = self._as_taken(np.mean(self._readings, axis=0).tolist())
            turn = frames.pose(frames.tool)[:3, :3]
            controller.sensor = controller.sensor.tared(turn, reading, frames.gravity)

    def leave(self, cause: str) -> None:
        """Stop for good. Keep the messages and `watch` going until `has_left`."""
        self.stop(cause)
        self._leaving_at = self._moved_at = self._controller.reference.time

    @property
    def has_left(self) -> bool:
        return self._leaving_at < math.inf and not self.enabled

    def _require_messages(self) -> None:
        if self._leaving_at < math.inf:
            raise Refusal("The program is ending.")
        if problem := self.problem():
            raise Refusal(problem)

    def _problem(self, now: float) -> str:
        problem = self._joints.problem(now) or self._rate.problem(self._joints.name)
        problem = problem or self._push.problem(now)
        for tracker in self._trackers.values():
            problem = problem or tracker.problem(now)
        return problem

    def _excused(self, now: float) -> float:
        """The time by which to judge silence. Just after a pause of ours, nothing counts as it."""
        return -math.inf if now - self._awake_since < self._joints.timeout / 2 else now

    def _is_blind(self, now: float) -> bool:
        slow = (self._rate.interval or 0.0) > _USELESS * self._period
        return slow or bool(self._joints.problem(self._excused(now)))

    def _take_push(self, frame: str, reading: list[float]) -> None:
        usable = self.enabled or math.isfinite(sum(reading))  # afterwards the controller sees to it
        self._push.hear(self._clock(), "" if usable else f"{reading} is not finite.")
        if frame != self._frame:
            self._readings.clear()
        self._frame = frame
        self._readings.append(reading)

    def _sensed_push(self, now: float) -> Sequence[float]:
        if self._push.problem(self._excused(now)):
            return [math.nan] * len(self._readings[-1])
        return self._as_taken(self._readings[-1])

    def _as_taken(self, reading: list[float]) -> list[float]:
        """In the frame in which the controller takes it."""
        if self._sensing != "wrench":
            return reading
        wrench = self._frames.wrench_on_tool(self._frame, reading)
        if sensor := self._controller.sensor:  # which takes its own frame
            return np.linalg.solve(sensor.to_link, self._frames.in_tool_axes(wrench)).tolist()
        return wrench

    def _step(
        self,
        position: Sequence[float],
        velocity: Sequence[float] | None,
        push: Sequence[float] | None,
        stamp: float | None,
        now: float,
    ) -> None:
        if problem := self._problem(self._excused(now)):
            self._controller.stop(problem)
        self._controller.senses.encoders.absence = problem if position is self._unknown else ""
        command, self._stepped = self._controller.step(position, velocity, push, stamp), now
        if command is self.command:  # states come faster than the drive needs
            return
        self.command, output = command, command.output
        if self._leaving_at < math.inf and self._has_settled(command):
            self.enabled = False
            if self._controller.drive.kind == "velocity":  # its last command holds for ever
                output = [0.0] * len(output)
        self._send(output)

    def _has_settled(self, command: Command) -> bool:
        time, drive = self._controller.reference.time, self._controller.drive
        if max(map(abs, command.setpoint.velocity)) > _STILL:
            self._moved_at = time
        settled = time - self._moved_at > drive.delay + 3 * drive.lag + drive.period
        return settled or time - self._leaving_at > _LONGEST_BRAKING

    def _rehearse(self) -> None:
        """The first obstacle and body part would have their loops compiled while the arm moves."""
        far = np.eye(4)
        far[:3, 3] = 100.0
        solid = Solid(self._frames.root, far, radius=0.1, region="hand")
        self._controller.people = ()
        for tracker in self._trackers.values():
            with suppress(ParameterError):  # this arm cannot have people; a message will say so
                tracker.update({"a rehearsal": solid}, True, 0.0)
            tracker.update({}, True, 0.0)


def _if_given(
    order: JointOrder, names: Sequence[str], values: Sequence[float], what: str
) -> list[float] | None:
    picked = order.pick(names, values, what) if len(values) else [math.nan]
    return None if any(map(math.isnan, picked)) else picked
