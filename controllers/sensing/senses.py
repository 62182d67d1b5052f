"""The first step of a control cycle."""

from collections.abc import Callable, Sequence

from controllers.sensing.clock import Clock
from controllers.sensing.contact import ContactWatch
from controllers.sensing.encoders import Encoders
from controllers.sensing.force_filter import ForceConditioning
from controllers.sensing.measurement import Measurement, check_measurement
from controllers.sensing.repeats import Repeats
from controllers.settings import Noise
from controllers.vectors import Floats, Vec3

_FORCE_PATIENCE, _MISSED_READINGS = 0.06, 6  # s and readings, for a force that has frozen
_LEAST_FORCE = 1.0  # N; a smaller reading may be a dead band's, and hardly moves the arm


class Senses:
    """From the readings and the clock to a checked state and push, or a named fault.

    Args:
        names: of the joints.
        period: of control [s].
        noise: of the sensors.
        force: turns the force's reading into the person's push.
        offset: how far joint positions are from the reference's [rad or m].

    Attributes:
        watches_force: false takes any steady reading for a steady force, as a simulator's is.
    """

    def __init__(
        self,
        names: Sequence[str],
        period: float,
        noise: Noise,
        force: ForceConditioning,
        offset: Callable[[list[float]], float],
    ) -> None:
        self._joints, self._period, self.force = len(names), period, force
        self._clock, self._encoders = Clock(period), Encoders(names, period, noise, offset)
        self._readings, self._contact = Repeats(), ContactWatch()
        self._time, self.watches_force = 0.0, True

    def reset(self) -> None:
        self._encoders.reset()

    def read(
        self,
        position: Floats,
        velocity: Floats | None,
        wrench: Floats | None,
        time: float | None,
        tool: Vec3,
        troubled: bool,
    ) -> Measurement | None:
        """None for a cycle that has been answered already. `tool` is where the last step had the
        tool [m], and `troubled` whether its barriers or the motors could not cope."""
        measured = check_measurement(self._joints, position, velocity, self.force.clean(wrench))
        measured.tick = tick = self._clock.tick(time, measured.position)
        if not tick.cycles:
            return None
        elapsed = tick.cycles * self._period
        self._time += elapsed
        self._encoders.check(measured, time is not None)
        if self._readings.step(measured.wrench, elapsed) > _FORCE_PATIENCE:
            self._check_force(measured)
        if tick.lateness:
            measured.take_back(tick.lateness)
        self.force.step(measured, elapsed)
        x, y, z = measured.load[:3]
        struck = self._contact.step(self._time, (x, y, z), tool, troubled)
        measured.cause = measured.cause or tick.cause or struck
        return measured

    def _check_force(self, measured: Measurement) -> None:
        if self.watches_force and self.force.size(measured.wrench) > _LEAST_FORCE:
            noisy, interval = self._readings.noise()
            if noisy and self._readings.silence > _MISSED_READINGS * interval:
                measured.wrench, measured.force_valid = [0.0] * 6, False
                measured.cause = measured.cause or "The force sensor's reading has frozen."
