"""The mass-spring-damper that the arm imitates."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from typing_extensions import Self

from controllers import checks
from controllers.errors import ParameterError
from controllers.paths import PathPoint
from controllers.vectors import ZERO, Floats, Vec3, add, subtract

_HOLD_RATE = 20.0  # rad/s, of the critically damped spring on an axis that does not yield
_ONES = (1.0, 1.0, 1.0)


def _per_axis(name: str, value: float | Floats, or_zero: bool = True) -> Vec3:
    single = np.isscalar(value) or getattr(value, "shape", None) == ()
    values = [checks.number(name, value)] * 3 if single else checks.numbers(name, value, 2, 3)
    checks.require_positive(name, *values, or_zero=or_zero)
    return (values[0], values[1], values[-1])


class Admittance:
    """m ë + b ė + k e = f on each world axis, for the offset e from the desired path.

    Each gain is one number, or one for each axis.

    Args:
        mass: m [kg], or for rotation [kg·m²].
        damping: b [N·s/m], or [N·m·s/rad].
        stiffness: k [N/m], or [N·m/rad]. With none, the tool stays where it is left.
        axes: those of "x", "y" and "z" that yield. The others are locked: they ignore force.
    """

    def __init__(
        self,
        mass: float | Floats,
        damping: float | Floats,
        stiffness: float | Floats,
        axes: Iterable[str] = "xyz",
    ) -> None:
        self.mass = _per_axis("mass", mass, or_zero=False)
        self.damping = _per_axis("damping", damping)
        self.stiffness = _per_axis("stiffness", stiffness)
        self.axes = tuple(axes) if isinstance(axes, str) else checks.items("axes", axes)
        if not all(isinstance(axis, str) and axis in ("x", "y", "z") for axis in self.axes):
            raise ParameterError(f"axes are chosen from x, y and z, got {list(self.axes)}")
        self._set_gains()

    def _set_gains(self) -> None:
        self._gains = [
            (1 / m, b / m, k / m) if axis in self.axes else (0.0, 2 * _HOLD_RATE, _HOLD_RATE**2)
            for axis, m, b, k in zip("xyz", self.mass, self.damping, self.stiffness)
        ]

    @classmethod
    def from_damping_ratio(
        cls,
        mass: float | Floats,
        damping_ratio: float | Floats,
        stiffness: float | Floats,
        axes: Iterable[str] = "xyz",
    ) -> Self:
        """b = 2 ζ √(m k), where the `damping_ratio` ζ = 1 is critical damping."""
        masses, springs = _per_axis("mass", mass), _per_axis("stiffness", stiffness)
        gains = zip(masses, _per_axis("damping_ratio", damping_ratio), springs)
        return cls(masses, [2 * ratio * math.sqrt(m * k) for m, ratio, k in gains], springs, axes)

    def _heavier(self, mass: float, damping: float) -> "Admittance":
        """With that much more on each axis. It skips the checks, as it runs in every step."""
        new = object.__new__(Admittance)
        new.mass, new.damping = add(self.mass, _ONES, mass), add(self.damping, _ONES, damping)
        new.stiffness, new.axes = self.stiffness, self.axes
        new._set_gains()
        return new

    def acceleration(
        self, desired: PathPoint, position: Vec3, velocity: Vec3, force: Sequence[float]
    ) -> Vec3:
        """ẍ for the state (x, ẋ) under the force f, where e = x − x_desired."""
        (mx, bx, kx), (my, by, ky), (mz, bz, kz) = self._gains
        (x, y, z), (vx, vy, vz), (ax, ay, az) = desired
        return (
            ax + mx * force[0] - bx * (velocity[0] - vx) - kx * (position[0] - x),
            ay + my * force[1] - by * (velocity[1] - vy) - ky * (position[1] - y),
            az + mz * force[2] - bz * (velocity[2] - vz) - kz * (position[2] - z),
        )

    def check_timestep(self, timestep: float) -> None:
        """Raise ParameterError if steps of `timestep` [s] would make the motion grow for ever."""
        for axis, mass, (_, damping, stiffness) in zip("xyz", self.mass, self._gains):
            if (growth := (2 * damping + stiffness * timestep) * timestep / 4) >= 1:
                fix = f"a mass of {2 * growth * mass:.3g} or more, or " * (axis in self.axes)
                raise ParameterError(
                    f"the admittance is unstable on {axis} at a timestep of {timestep:g} s. Use "
                    f"{fix}a shorter timestep."
                )


class LiveAdmittance:
    """An admittance whose gains and axes may change while it moves.

    An axis that becomes locked holds the offset that it has at that moment.

    Attributes:
        target: the admittance that was last asked for.
        gains: the one in use, which differs from it during a blend, and by what `add` adds.
    """

    def __init__(self, admittance: Admittance, timestep: float) -> None:
        self._timestep = timestep
        self.target = self.gains = self._plain = self._checked(admittance)
        self._added = (0.0, 0.0)
        self._seen = ZERO, ZERO  # the last position, and the desired one
        self._held = ZERO  # the locked axes' offsets from the desired path
        self._freedom = _freedom(admittance)  # of each axis, from 0 if locked to 1
        self._blend: tuple[Admittance, Vec3, int] | None = None  # from what, in how many steps
        self._blended = 0

    def change(self, admittance: Admittance, duration: float = 0.0) -> None:
        """Go over to `admittance` within `duration` [s]."""
        axes = zip("xyz", subtract(*self._seen), self._held)
        x, y, z = (now if axis in self.target.axes else held for axis, now, held in axes)
        self.target = self._checked(admittance)
        locked = [free < 1 for free in map(min, self._freedom, _freedom(admittance))]
        self._held = (x * locked[0], y * locked[1], z * locked[2])
        self._blend, self._blended = (
            (self._plain, self._freedom, round(duration / self._timestep)),
            0,
        )
        if not self._blend[2]:
            self._continue_blend(*self._blend)

    def hold_at(self, position: Vec3, desired: Vec3) -> None:
        """Let the locked axes hold this position from now on."""
        offsets, self._seen = subtract(position, desired), (position, desired)
        x, y, z = (offset * (free < 1) for offset, free in zip(offsets, self._freedom))
        self._held = (x, y, z)

    def upcoming(self) -> Admittance:
        """The gains of the next `acceleration`, without what `add` adds."""
        if not self._blend:
            return self._plain
        return _between(self._blend[0], self.target, self._blended / self._blend[2])

    def add(self, mass: float, damping: float) -> None:
        """Use this much more mass [kg] and damping [N·s/m] on each axis, until the next call."""
        self._added = (mass, damping)
        self._use(self._plain)

    def _use(self, plain: Admittance) -> None:
        self._plain = plain
        self.gains = plain._heavier(*self._added) if any(self._added) else plain

    def acceleration(
        self, desired: PathPoint, position: Vec3, velocity: Vec3, force: Sequence[float]
    ) -> Vec3:
        """As `Admittance.acceleration`. Each call is one timestep of a blend."""
        self._seen = position, desired[0]
        if self._blend:
            self._continue_blend(*self._blend)
        free = self.gains.acceleration(desired, position, velocity, force)
        if not self._blend and self._held == ZERO:
            return free
        locked = _LOCKED.acceleration(desired, subtract(position, self._held), velocity, force)
        x, y, z = map(_weigh, self._freedom, free, locked)
        return x, y, z

    def _continue_blend(self, old: Admittance, freedom: Vec3, steps: int) -> None:
        new, share = self.target, self._blended / steps if steps else 1.0
        self._blended += 1
        self._freedom = _mix(freedom, _freedom(new), share)
        if share >= 1.0:
            x, y, z = (held * (free < 1) for held, free in zip(self._held, self._freedom))
            self._blend, self._held = None, (x, y, z)
            self._use(new)
            return
        self._use(_between(old, new, share))

    def _checked(self, admittance: Admittance) -> Admittance:
        if not isinstance(admittance, Admittance):
            raise ParameterError(f"expected an Admittance, got {admittance!r}")
        admittance.check_timestep(self._timestep)
        return admittance


def _weigh(share: float, first: float, second: float) -> float:
    return share * first + (1 - share) * second


def _mix(before: Vec3, after: Vec3, share: float) -> Vec3:
    return add(before, subtract(after, before), share)


def _between(old: Admittance, new: Admittance, share: float) -> Admittance:
    mass, damping = _mix(old.mass, new.mass, share), _mix(old.damping, new.damping, share)
    stiffness = _mix(old.stiffness, new.stiffness, share)
    return Admittance(mass, damping, stiffness, {*old.axes, *new.axes})


def _freedom(admittance: Admittance) -> Vec3:
    x, y, z = (float(axis in admittance.axes) for axis in "xyz")
    return x, y, z


_LOCKED = Admittance(1.0, 0.0, 0.0, axes=())
