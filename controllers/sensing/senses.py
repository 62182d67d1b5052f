"""The first step of a control cycle."""

from collections.abc import Callable, Sequence

from controllers.sensing.clock import Clock
from controllers.sensing.contact import ContactWatch
from controllers.sensing.encoders import Encoders
from controllers.sensing.force_filter import ForceConditioning
from controllers.sensing.force_watch import ForceWatch
from controllers.sensing.measurement import Measurement, check_measurement
from controllers.settings import Noise
from controllers.vectors import Floats, Vec3


class Senses:
    """From the readings and the clock to a checked state and push, or a named fault.

    Args:
        names: of the joints.
        period: of control [s].
        noise: of the sensors.
        force: turns the force's reading into the person's push.
        offset: how far joint positions are from the reference's [rad or m].
        contact: notices hard surfaces.

    Attributes:
        push: (6,) the last wrench that moved the admittance.
    """

    def __init__(
        self,
        names: Sequence[str],
        period: float,
        noise: Noise,
        force: ForceConditioning,
        offset: Callable[[list[float]], float],
        contact: ContactWatch,
    ) -> None:
        self._joints, self._period, self.force = len(names), period, force
        self._clock, self.encoders = Clock(period), Encoders(names, period, noise, offset)
        self.force_watch, self._contact = ForceWatch(), contact
        self.push = [0.0] * 6

    def reset(self) -> None:
        self.encoders.reset()

    def read(
        self,
        position: Floats,
        velocity: Floats | None,
        wrench: Floats | None,
        time: float | None,
        tool: tuple[Vec3, Vec3],
    ) -> Measurement | None:
        """None for a cycle that has been answered already. `tool` is its position [m] and velocity
        [m/s], as they were last planned."""
        measured = check_measurement(self._joints, position, velocity, self.force.clean(wrench))
        measured.tick = tick = self._clock.tick(time, measured.position)
        if not tick.cycles:
            return None
        elapsed = tick.cycles * self._period
        self.encoders.check(measured, elapsed, time is not None)
        self.force_watch.check(measured, elapsed)
        if tick.lateness:
            measured.take_back(tick.lateness)
        self.force.step(measured, elapsed)
        self.force_watch.bridge(measured, elapsed)
        self.push = measured.push
        struck = self._contact.step(measured, tool[0], tool[1], elapsed)
        measured.cause = measured.cause or tick.cause or struck
        return measured
