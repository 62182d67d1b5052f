"""Control of an arm that takes torques: a tracking law, inverse dynamics, and limits."""

import math
from collections.abc import Sequence
from itertools import repeat
from operator import add, gt, sub, truediv

from controllers import checks
from controllers.drives.base import DelayLine, State, Tracking
from controllers.drives.estimator import StateEstimator
from controllers.drives.rotors import RotorLearner
from controllers.drives.stall import StallWatch
from controllers.models import Model
from controllers.models.base import joint_names, weight_of
from controllers.references import Setpoint
from controllers.sensing.measurement import Measurement
from controllers.supervision.supervisor import Order
from controllers.trackers import FxTISMC, Tracker
from controllers.trackers.delay import DelayPredictor
from controllers.vectors import Floats, floats

_OFF_COURSE = 0.01  # rad, by which saturated motors may let the arm stray
_ABSURD = 2.0  # times a torque limit; only a blow, as on a hard stop, has a tracker ask for more
_NEAR_EDGE = 0.5  # of its tube, beyond which a joint's gain is far above the others'
_RATE_SHARE = 0.999  # of the limit on the torque's rate, so that rounding cannot cross it


class TorqueControl:
    """Adds the tracker's correction to the reference's acceleration, and finds the torque for it.

    Args:
        model: the arm, with its torque limits.
        tracker: the tracking law; by default `FxTISMC`. If it has a `tube`, that is watched.
        period: of control [s].
        delay: the number of periods until a torque acts.
        estimator: takes the noise off the measured state.
        torque_rate: (n,) the most that the output may change [N·m/s].
        noise: the standard deviation of each encoder [rad].
        held: the arm whose weight the drive holds up itself, if any.
        rotors: finds the inertia of the rotors, if that is not known.
    """

    def __init__(
        self,
        model: Model,
        tracker: Tracker | None,
        period: float,
        delay: float,
        estimator: StateEstimator | None = None,
        torque_rate: Floats | None = None,
        noise: float = 0.0,
        held: Model | None = None,
        rotors: RotorLearner | None = None,
    ) -> None:
        self.delay = checks.positive("delay", delay, or_zero=True)
        self.model, self._period, self._estimator = model, period, estimator
        steps, self._rotors = round(self.delay), rotors
        tracker = tracker or FxTISMC(timestep=period, delay=steps)
        checks.require_methods("the tracker", tracker, "step", "restart")
        self._tube = list(getattr(tracker, "tube", ()))
        predicts = steps and not estimator
        self._tracker = DelayPredictor(tracker, steps, period) if predicts else tracker
        self._line, self._limits = DelayLine(self.delay), floats(model.torque_limits)
        rates = [math.inf] if torque_rate is None else floats(torque_rate)
        self._steps = (
            [_RATE_SHARE * period * rate for rate in rates] if min(rates) < math.inf else []
        )
        self._absurd = [_ABSURD * limit for limit in self._limits]
        self._saturates = min(self._limits) < math.inf
        # A drive that holds the arm up has had zeros so far. Any other's last torque is unknown.
        self._held, self._output = held, [0.0] * len(self._limits) if held else []
        self._stall = StallWatch(self._tracker, len(self._limits), noise)
        self._names = joint_names(model) if model.coordinates == "joint" else ["The tool"] * 3
        if isinstance(tracker, FxTISMC):  # leave no compiling for the control loop
            rest = [0.0] * len(self._limits)
            FxTISMC().step(rest, rest)

    def track(self, setpoints: list[Setpoint], measured: Measurement, order: Order) -> Tracking:
        setpoint, due = setpoints[-1], self._line.due(setpoints)
        if measured.tick.cycles > 1:
            self._tracker.restart()
        if measured.state_valid and not order.follow:
            state, error, correction = self._correct(setpoint, due, measured)
        else:
            state, error, correction = self._open_loop(due)
        acceleration = [*map(add, setpoint.acceleration, correction)]
        torque = self.model.torque(state[0], state[1], acceleration, measured.load)
        if measured.link_load:
            torque = list(map(sub, torque, measured.link_load))
        saturated = self._saturates and any(map(gt, map(abs, torque), self._limits))
        watched = self._tube and self._line.is_full
        tube = max(map(truediv, map(abs, error), self._tube), default=0.0) if watched else 0.0
        applied = self._limit(torque, saturated, state[0], tube > _NEAR_EDGE)
        if self._rotors:
            self._learn(self._rotors, measured, applied, error)
        strays = tube > 1.0 or (saturated and math.hypot(*error) > _OFF_COURSE)
        if error and self._saturates:
            strays = self._stall.step(self.model, measured.position, error, correction, strays)
        stray = self._worst(error) if strays else ""
        disturbance = self._tracker.disturbance
        if saturated and self._estimator and error:  # it still learns, so the plan asks less
            disturbance = self._estimator.disturbance
        return Tracking(torque, self._output, due.tool, tube, stray, disturbance, applied)

    def resume(self, measured: Measurement, order: Order) -> State:
        if order.follow:
            self._forget()
        self._line.clear()
        self._tracker.restart()
        lead = self.delay * self._period if self._estimator else 0.0
        position = _less(measured.position, -lead, measured.velocity)
        return self.model.observe(position, measured.velocity, self._period)

    def _worst(self, error: list[float]) -> str:
        shares = list(map(truediv, map(abs, error), self._tube or repeat(1.0)))
        return self._names[shares.index(max(shares))]

    def _correct(
        self, setpoint: Setpoint, due: Setpoint, measured: Measurement
    ) -> tuple[State, list[float], list[float]]:
        """The joint state for the dynamics, the present error, and the tracker's answer."""
        tick = measured.tick
        if self._estimator:
            if tick.long_gap:
                self._estimator.restart()
            now, ahead = self._estimator.step(measured, measured.load, tick.cycles)
            errors = (ahead - (setpoint.position, setpoint.velocity)).tolist()
            error = list(map(sub, now[0].tolist(), due.position))
            return (ahead[0], ahead[1]), error, self._tracker.step(*errors)
        state = measured.position, measured.velocity
        position, velocity = self.model.observe(state[0], state[1], self._period)
        error, rate = [*map(sub, position, due.position)], [*map(sub, velocity, due.velocity)]
        if tick.lateness:
            rate = _less(rate, tick.lateness, due.acceleration)
        return state, error, self._tracker.step(error, rate)

    def _open_loop(self, due: Setpoint) -> tuple[State, list[float], list[float]]:
        """With no measured state, or a reference that follows it, the arm is on its reference."""
        self._tracker.restart()
        if self._estimator:
            self._estimator.restart()
        correction = [-value for value in self._tracker.disturbance] or [0.0] * len(self._limits)
        return self.model.joint_state(due.position, due.velocity), [], correction

    def _limit(
        self, torque: list[float], saturated: bool, position: Floats, near_edge: bool
    ) -> list[float]:
        """Sets the command, and gives the whole torque. The motors' limits are on both, as a
        Franka's are, and that on the rate is on the command."""
        wanted = list(map(_near, torque, repeat(0.0), self._limits)) if saturated else torque
        weight = weight_of(self._held, position) if self._held else None
        output = wanted = list(map(sub, wanted, weight)) if weight else wanted
        if weight and any(map(gt, map(abs, output), self._limits)):
            output = list(map(_near, output, repeat(0.0), self._limits))
        if self._steps and self._output:
            output = self._limit_rate(output, near_edge and not saturated)
        if saturated or output != wanted:
            self._tracker.restart()
        if saturated and any(map(gt, map(abs, torque), self._absurd)):
            self._forget()
        applied = list(map(add, output, weight)) if weight else output
        if self._estimator:
            self._estimator.send(applied)
        self._output = output.copy()
        return applied

    def _limit_rate(self, wanted: list[float], near_edge: bool) -> list[float]:
        """Mostly this only clips noise, joint by joint. Near the edge of the tube it binds for many
        cycles, and a torque that is clipped so would throw the other joints off, and ring."""
        change = list(map(sub, wanted, self._output))
        if (excess := max(map(truediv, map(abs, change), self._steps))) <= 1.0:
            return wanted
        if not near_edge:
            return list(map(_near, wanted, self._output, self._steps))
        return _less(self._output, -1 / excess, change)

    def _forget(self) -> None:
        """What a tracker learns from a blow would keep the motors saturated, and they then teach
        it nothing better."""
        if isinstance(learnt := self._tracker.disturbance, list):
            learnt[:] = [0.0] * len(learnt)

    def _learn(
        self, rotors: RotorLearner, measured: Measurement, applied: list[float], error: list[float]
    ) -> None:
        """A new inertia changes the acceleration that stands for the same unmodelled torque."""
        if measured.fault or not error or measured.tick.cycles > 1:
            rotors.restart()
            return
        torque = list(map(add, applied, measured.link_load)) if measured.link_load else applied
        if (change := rotors.step(measured.position, torque, measured.load, error)) is not None:
            self._tracker.restart()
            self._stall.restart()
            if isinstance(learnt := self._tracker.disturbance, list):
                learnt[:] = change.dot(learnt).tolist()
            if self._estimator:
                self._estimator.rescale(change)


def _near(value: float, center: float, reach: float) -> float:
    low, high = center - reach, center + reach
    return low if value < low else high if value > high else value  # quicker than min and max


def _less(values: Sequence[float], time: float, rates: Sequence[float]) -> list[float]:
    return [value - time * rate for value, rate in zip(values, rates)]
