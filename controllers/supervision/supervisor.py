"""Decides whether the arm runs, gives way, brakes or stops. docs/safety.md has its table."""

import math
from collections import deque
from dataclasses import dataclass

from controllers.sensing.measurement import Measurement
from controllers.supervision.status import Status

_BRAKING_TIME = 0.3  # s, after a restart: the default gains take 98 % off the speed in it
_GIVING_WAY_TIME = 0.3  # s, for which giving way fades after its cause; switching would jolt
_FOLLOWING_TIME = 0.1  # s, for which the reference follows the arm after its cause
_SLOWING_TIME = 0.1  # s, for which it brakes after a conflict
_MOST_RESTARTS, _RESTART_SPAN = 3, 5.0  # that many within so many s end in a stop
_SAME_RESTART = 0.1  # s; one blow can take the arm off course more than once
# An enum's members are slow to look up.
_RECOVERING, _CONFLICT, _OVERPOWERED = Status.RECOVERING, Status.CONFLICT, Status.OVERPOWERED


@dataclass(frozen=True, slots=True)
class Order:
    """What the reference is to do in one cycle."""

    brake: bool = False  # ignore the admittance, and come to rest
    hold: bool = False  # and let no barrier set it moving
    give_way: float = 0.0  # the share of the objective that is for an overpowered arm
    restart: bool = False  # first start again from where the arm is
    follow: bool = False  # go on from where the arm is, and leave the tracker out


_RUN = Order()


class Supervisor:
    """Each cycle it gives an order before the step, and reviews what came of it.

    Args:
        may_follow: the drive takes torques, so the reference can be left to follow the arm.
        slows: brake while barriers are in conflict. A gap that curves shut has no gradient for its
            row to act on until it is too late, and only a lower speed meets such a row.

    Attributes:
        cause: why the arm is stopped, as a sentence; empty while it is not.
    """

    def __init__(self, may_follow: bool = False, slows: bool = False) -> None:
        self.cause, self._may_follow, self._slows = "", may_follow, slows
        self._slowing_until = -math.inf  # s
        self._requests: deque[str] = deque()  # from any thread: a cause to stop, or "" to go on
        self._braking_until = self._giving_way_until = self._following_until = -math.inf  # s
        self._braking_for, self._must_restart = Status.FREE, False
        self._was_reset = False  # since the arm was last seen
        self._restarts: deque[float] = deque(maxlen=_MOST_RESTARTS)

    def stop(self, cause: str) -> None:
        self._requests.append(cause)

    def reset(self) -> None:
        self._requests.append("")

    def decide(self, time: float, measured: Measurement) -> Order:
        """For the cycle that starts at `time` [s]."""
        while self._requests:
            if cause := self._requests.popleft():
                self.cause = self.cause or cause
            elif self.cause:
                self._go_on()
        # The first cause stands, as later ones mostly follow from it. But lost encoders call for
        # the brakes, so that has to be said.
        if measured.cause and not (self.cause and measured.state_valid):
            self.cause = measured.cause
        if measured.tick.long_gap:
            self._restart(time, Status.LATE, "The control loop keeps pausing.")
        restart = self._must_restart or measured.moved or measured.resumed
        self._must_restart = restart and not measured.state_valid  # until the arm is seen again
        if self._was_reset and measured.state_valid:
            measured.resumed, self._was_reset = True, False
        # An arm that braked within a hard surface would go on pressing, so it may bounce off first.
        brake = measured.fault or (time < self._braking_until and not measured.pressing)
        brake = brake or self._giving_way_until <= time < self._slowing_until
        return self.order(time, brake, restart and measured.state_valid)

    def order(self, time: float, brake: bool, restart: bool = False) -> Order:
        brake = brake or bool(self.cause)
        if not (brake or restart or time < self._giving_way_until):
            return _RUN
        give_way = min(max((self._giving_way_until - time) / _GIVING_WAY_TIME, 0.0), 1.0)
        follow = bool(give_way) and time < self._following_until
        return Order(brake, bool(self.cause), give_way, restart, follow)

    def thrown(self, time: float) -> None:
        """If the arm is giving way, stop tracking it for a while: a tracker would fight it."""
        if self._may_follow and time < self._giving_way_until:
            self._following_until = time + _FOLLOWING_TIME

    def off_course(self, time: float, joint: str, left_tube: bool) -> None:
        """`joint` is not where the reference takes it to be."""
        cause = (
            f"{joint} keeps straying from its planned motion. A brake may be closed, the arm may "
            "be blocked, an encoder may be stuck, or the drive may be slower or softer than stated."
        )
        self._restart(time, Status.OFF_TRACK if left_tube else None, cause)
        self.thrown(time)

    def review(self, time: float, planned: Status, fault: bool) -> Status:
        """The status of the step that ends at `time` [s], whose barriers reported `planned`."""
        if planned is _OVERPOWERED or (time < self._giving_way_until and planned >= _RECOVERING):
            self._giving_way_until = time + _GIVING_WAY_TIME
        if planned is _CONFLICT and self._slows:
            self._slowing_until = time + _SLOWING_TIME
        if self.cause:
            planned = Status.STOPPED
        elif fault:
            planned = Status.FAULT
        elif time <= self._braking_until and planned is not _OVERPOWERED:
            planned = self._braking_for
        return planned

    def _go_on(self) -> None:
        self.cause, self._braking_until = "", -math.inf
        self._must_restart = self._was_reset = True
        self._restarts.clear()

    def _restart(self, time: float, status: Status | None, cause: str) -> None:
        """With a `status` it also brakes. An overpowered arm is known to stray."""
        self._must_restart, restarts = True, self._restarts
        if status:
            self._braking_until, self._braking_for = time + _BRAKING_TIME, status
        if time >= self._giving_way_until and not (
            restarts and time < restarts[-1] + _SAME_RESTART
        ):
            restarts.append(time)
            if len(restarts) == _MOST_RESTARTS and time - restarts[0] < _RESTART_SPAN:
                self.cause = self.cause or cause
