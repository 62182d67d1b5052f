"""How fast the reference may approach a boundary."""

import math
from dataclasses import dataclass

from controllers import checks
from controllers.barriers.condition import FASTEST, Condition, least_acceleration
from controllers.errors import ParameterError

GAINS, OBSTACLE_GAINS = (500.0, 50.0), (700.0, 70.0)  # the defaults: k1 [1/s²] and k2 [1/s]


@dataclass(frozen=True)
class BarrierLaw:
    """How the reference may approach a boundary.

    Attributes:
        gains: (k1 [1/s²], k2 [1/s]). The roots of s² + k2 s + k1 must be real.
        form: "squared" is the paper's h = ρ² − r², and "distance" is h = ρ − r.
        braking: the deceleration to plan with [m/s²]; less starts braking earlier.
        recovery_speed: the speed of return from outside the safe set [m/s].
    """

    gains: tuple[float, float] = GAINS
    form: str = "distance"
    braking: float = math.inf
    recovery_speed: float = 0.15

    def __post_init__(self) -> None:
        object.__setattr__(self, "gains", tuple(checks.numbers("gains", self.gains, 2)))
        checks.require_positive("gains", *self.gains)
        for name in ("braking", "recovery_speed"):
            value = checks.positive(name, getattr(self, name), or_infinite=name == "braking")
            object.__setattr__(self, name, value)
        if self.form not in ("squared", "distance"):
            raise ParameterError(f"unknown form '{self.form}'. Choose from: squared, distance.")
        k1, k2 = self.gains
        if k2 * k2 < 4 * k1 * (1 - 1e-12):
            raise ParameterError(
                f"gains [{k1:g}, {k2:g}] have complex roots and would overshoot the boundary; "
                f"k2² must be at least 4 k1. Try [{k1:g}, {math.ceil(2 * math.sqrt(k1))}] "
                f"or [{_round_down(k2 * k2 / 4):g}, {k2:g}]."
            )

    def check_unless_default(self, timestep: float) -> None:
        """Default gains are slowed to suit any timestep. Others are refused if too fast."""
        if self.gains not in (GAINS, OBSTACLE_GAINS):
            self.check_timestep(timestep)

    def check_timestep(self, timestep: float) -> None:
        """Raise ParameterError if the gains are too fast to be sampled every `timestep` [s]."""
        k1, k2 = self.gains
        if k2 * timestep > FASTEST:
            limit = _round_down(FASTEST / timestep)
            raise ParameterError(
                f"gains [{k1:g}, {k2:g}] are too fast for a timestep of {timestep:g} s; k2 may be "
                f"at most {limit:g}. Try [{_round_down(limit**2 / 5):g}, {limit:g}], or a timestep "
                f"of {_round_down(FASTEST / k2):g} s."
            )

    def least_acceleration(self, value: float, rate: float, drift: float, timestep: float) -> float:
        """The least ∇h · a that meets the law, given h, ḣ, and ḧ without acceleration."""
        return least_acceleration(self.condition(), value, rate, drift, timestep)

    def condition(self, radius: float = 0.0) -> Condition:
        """The constants for a boundary at `radius` [m]; the squared form needs it above zero."""
        k1, k2 = self.gains
        fast = (k2 + math.sqrt(max(k2 * k2 - 4 * k1, 0.0))) / 2
        slow = k1 / fast
        curvature = 1 / radius if self.form == "squared" and radius > 0 else 0.0
        braking_scale, deepest = 2 * slow * slow / self.braking, -self.recovery_speed * k2 / k1
        return Condition(k1, slow, fast, braking_scale, deepest, curvature)


def _round_down(value: float) -> float:
    """To three significant digits, so that a suggested gain passes the check as printed."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 2)
    return math.floor(value / unit + 1e-9) * unit
