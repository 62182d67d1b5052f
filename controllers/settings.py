"""What a `SafeController` is told about the arm's drive, limits and sensors, and about safety."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Literal

from controllers import checks
from controllers.barriers.law import GAINS
from controllers.errors import ParameterError
from controllers.vectors import Array, Floats

DRIVES = ("torque", "position", "velocity")
SENSINGS = ("wrench", "joint_torque", "observer")
_TORQUE_NOISE = 0.05  # N·m
JOINT_LIMITS = ("joint_speed", "torque", "torque_rate", "joint_acceleration", "joint_jerk")
PUSH_LIMITS = ("push", "push_torque")


@dataclass(frozen=True)
class Drive:
    """How the arm takes commands.

    Attributes:
        kind: "torque" [N·m], "position" [rad] or "velocity" [rad/s]; N, m and m/s for a joint
            that slides.
        period: between two commands [s].
        lag: the time constant with which a position or velocity drive follows its command [s].
        delay: the dead time until a command begins to act [s].
        gravity_compensated: the drive adds the torque that holds the URDF's arm up, so the command
            leaves that out. It is taken not to know of a carried part or a sensor's tool.
        stiffness: of position servos that are springs [N·m/rad], one or one for each joint. The
            command then makes up for their sag.
    """

    kind: str = "torque"
    period: float = 1e-3
    lag: float = 0.0
    delay: float = 0.0
    gravity_compensated: bool = False
    stiffness: float | Floats | None = None

    def __post_init__(self) -> None:
        _choose("kind", self.kind, DRIVES)
        _store(self, period=checks.positive("period", self.period))
        _store_not_negative(self, "lag", "delay")
        if self.gravity_compensated not in (True, False):
            raise ParameterError(
                f"gravity_compensated must be True or False, got {self.gravity_compensated!r}"
            )
        if self.stiffness is not None:
            if self.kind != "position":
                raise ParameterError(
                    f"only a position drive has a stiffness, not a {self.kind} one"
                )
            _store(self, stiffness=tuple(checks.per_joint("stiffness", self.stiffness).tolist()))

    @property
    def is_servo(self) -> bool:
        return self.kind != "torque"

    @property
    def needs_inertias(self) -> bool:
        return not self.is_servo or self.stiffness is not None

    @property
    def delay_periods(self) -> float:
        return round(self.delay / self.period, 9)


@dataclass(frozen=True)
class Limits:
    """What the arm may do. A limit on the joints is one number, or one for each joint.

    Attributes:
        tool_speed: [m/s].
        joint_speed: [rad/s]; by default the URDF's.
        torque: [N·m]; by default the URDF's.
        torque_rate: of a torque drive's command [N·m/s].
        joint_acceleration: [rad/s²]; by default 10 for a position or velocity drive.
        joint_jerk: [rad/s³].
        torque_reserve: the share of the torque that is left to the tracker.
        load: the share of the torque that holding a steady push may take.
        braking: the tool's deceleration to plan with [m/s²]; by default found from the limits.
        manipulability: the least allowed, as a share of the arm's best.
        enabled: false makes the controller ignore all of these, and the joints' travel.
        push: the force on the tool that the arm must be able to hold, in any direction and in
            every pose that it goes to [N].
        push_torque: likewise, the torque on the tool [N·m].
    """

    tool_speed: float = 1.0
    joint_speed: float | Floats | None = None
    torque: float | Floats | None = None
    torque_rate: float | Floats | None = None
    joint_acceleration: float | Floats | None = None
    joint_jerk: float | Floats | None = None
    torque_reserve: float = 0.1
    load: float = 0.7
    braking: float | None = None
    manipulability: float = 0.25
    enabled: bool = True
    push: float | None = None
    push_torque: float | None = None

    def __post_init__(self) -> None:
        for name in JOINT_LIMITS:
            if (given := getattr(self, name)) is not None:
                _store(self, **{name: tuple(checks.per_joint(name, given).tolist())})
        _store(self, tool_speed=checks.positive("tool_speed", self.tool_speed, or_infinite=True))
        for name in PUSH_LIMITS:
            if (given := getattr(self, name)) is not None:
                _store(self, **{name: checks.positive(name, given)})
        if self.braking is not None:
            _store(self, braking=checks.positive("braking", self.braking, or_infinite=True))
        _store_not_negative(self, "torque_reserve", "load", "manipulability")
        if not (self.torque_reserve < 1 and 0 < self.load <= 1 and self.manipulability < 1):
            raise ParameterError("torque_reserve, load and manipulability are shares, from 0 to 1")


@dataclass(frozen=True)
class Noise:
    """The sensors' errors. Stating any noise has the controller estimate what it measures.

    Attributes:
        position: the standard deviation of each encoder [rad].
        velocity: that of each joint speed [rad/s].
        force: that of each axis of the force [N].
        position_bias: the most by which an encoder is off [rad]; it adds to a computed margin.
        torque: the standard deviation of each joint's torque sensor [N·m]; by default 0.05 if any
            other noise is stated.
    """

    position: float = 0.0
    velocity: float = 0.0
    force: float = 0.0
    position_bias: float = 0.0
    torque: float | None = None

    def __post_init__(self) -> None:
        _store_not_negative(self, "position", "velocity", "force", "position_bias")
        if self.torque is not None:
            _store_not_negative(self, "torque")

    @property
    def joint_torque(self) -> float:
        """`torque`, with its default."""
        usual = _TORQUE_NOISE * any((self.position, self.velocity, self.force))
        return usual if self.torque is None else self.torque


_OBSERVER_BAND = 0.6  # N·m; a tare may catch a friction of 0.3 N·m at either of its extremes
_OBSERVER_MASS_ERROR = 0.1


@dataclass(frozen=True)
class Sensing:
    """How the push is sensed, and so what the third argument of `step` is.

    Attributes:
        kind: "wrench" on the tool; "joint_torque" for the (n,) torques from outside; "observer"
            for the motors' (n,) measured torques, or None for those that were commanded.
        dead_band: joint torque that is ignored [N·m], one or one for each joint. Make it twice
            the joints' friction. By default 0.6 for the observer, and else none.
        mass_error: the share by which the model's masses may be wrong. The dead band grows by
            that share of the change in gravity torque since the tare. By default 0.1 for the
            observer, and else none.
        bandwidth: of the observer [rad/s], whose estimate is 1 / bandwidth late.
    """

    kind: str = "wrench"
    dead_band: float | Floats | None = None
    mass_error: float | None = None
    bandwidth: float = 60.0

    def __post_init__(self) -> None:
        _choose("sensing", self.kind, SENSINGS)
        _store(self, bandwidth=checks.positive("bandwidth", self.bandwidth))
        if (band := self.dead_band) is not None:
            bands = checks.numbers("dead_band", [band] if isinstance(band, Real) else band)
            checks.require_positive("dead_band", *bands, or_zero=True)
            _store(self, dead_band=tuple(bands))
        if self.mass_error is not None:
            _store_not_negative(self, "mass_error")
        if self.kind == "wrench" and not (band is None and self.mass_error is None):
            raise ParameterError(
                "dead_band and mass_error are for joint torques. A wrench has its filter for that"
            )

    def errors(self, joints: int) -> tuple[list[float], float]:
        """The (n,) dead band and the mass error, with their defaults."""
        observes = self.kind == "observer"
        given = [_OBSERVER_BAND * observes] if self.dead_band is None else self.dead_band
        band = checks.numbers("dead_band", given, *sorted({1, joints}))
        share = _OBSERVER_MASS_ERROR * observes if self.mass_error is None else self.mass_error
        return band * (joints // len(band)), share


@dataclass(frozen=True)
class Safety:
    """The distances to keep, and what keeps them.

    Attributes:
        safe_distance: from every obstacle [m].
        margin: what the controller adds for its own errors [m]. "auto" derives it.
        protect: "arm" for every link and the tool point, or "tool" for that point alone.
        tool_radius: of a ball around the tool point [m].
        self_distance: between the arm's own links [m].
        self_gains: the barrier gains (k1 [1/s²], k2 [1/s]) for self-collision and the limits.
        barrier: the barriers' form, "distance" or "squared".
        recovery_speed: of the return from outside the safe set [m/s].
        exempt_links: links that are not protected at all.
        exempt_pairs: pairs of links that may touch each other.
        enabled: false ignores obstacles and self-collision, but not the limits.
    """

    safe_distance: float = 0.03
    margin: float | Literal["auto"] = 0.005
    protect: str = "arm"
    tool_radius: float = 0.0
    self_distance: float = 0.005
    self_gains: Sequence[float] = GAINS
    barrier: str = "distance"
    recovery_speed: float = 0.15
    exempt_links: Sequence[str] = ()
    exempt_pairs: Sequence[Sequence[str]] = ()
    enabled: bool = True

    def __post_init__(self) -> None:
        _choose("protect", self.protect, ("arm", "tool"))
        _choose("barrier", self.barrier, ("distance", "squared"))
        _store(self, recovery_speed=checks.positive("recovery_speed", self.recovery_speed))
        _store_not_negative(self, "safe_distance", "tool_radius", "self_distance")
        if not (isinstance(self.margin, str) and self.margin == "auto"):
            _store_not_negative(self, "margin")
        pairs = [checks.items("a pair", p) for p in checks.items("exempt_pairs", self.exempt_pairs)]
        if any(len(pair) != 2 for pair in pairs):
            raise ParameterError(f"each of exempt_pairs needs two links, got {pairs}")
        _store(
            self,
            self_gains=tuple(checks.numbers("self_gains", self.self_gains, 2)),
            exempt_links=checks.items("exempt_links", self.exempt_links),
            exempt_pairs=tuple(pairs),
        )


_SERVO_ACCELERATION = 10.0  # rad/s²; undoing a servo's lag needs some bound on the acceleration


@dataclass(frozen=True, eq=False)
class RateLimits:
    """The limits on how fast a command changes, each (n,) and infinite where none applies."""

    torque_rate: Array
    acceleration: Array
    jerk: Array

    @property
    def any(self) -> bool:
        return min(*self.torque_rate, *self.acceleration, *self.jerk) < math.inf

    @classmethod
    def of(cls, limits: Limits, drive: Drive, joints: int) -> "RateLimits":
        def spread(name: str, default: float = math.inf, applies: bool = True) -> Array:
            given = getattr(limits, name) if applies and limits.enabled else math.inf
            return checks.per_joint(name, default if given is None else given, joints)

        return cls(
            spread("torque_rate", applies=not drive.is_servo),
            spread("joint_acceleration", _SERVO_ACCELERATION if drive.is_servo else math.inf),
            spread("joint_jerk"),
        )


def _choose(name: str, value: str, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ParameterError(f"unknown {name} {value!r}. Choose from: {', '.join(choices)}.")


def _store(settings: object, **values: object) -> None:
    for name, value in values.items():
        object.__setattr__(settings, name, value)


def _store_not_negative(settings: object, *names: str) -> None:
    for name in names:
        _store(settings, **{name: checks.positive(name, getattr(settings, name), or_zero=True)})
