"""The fixed-time integral sliding-mode tracker. docs/method.md derives this form of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from math import copysign
from typing import Any

import numpy as np

from controllers import checks
from controllers.checks import require_positive
from controllers.compiled import compiled
from controllers.copying import Independent
from controllers.errors import ParameterError
from controllers.trackers.base import paired
from controllers.vectors import Array

_NOMINAL_SHARE = 0.4  # of the switching loop's bandwidth that the nominal law may use
_FEW_AXES = 3  # up to this many, compiling the law gains nothing
_STEEPEST_SURFACE = 0.2  # the most speed that the surface asks for, per error / timestep


@dataclass(frozen=True)
class SlidingGains:
    """The paper's gains, and the choices that it leaves open.

    Attributes:
        lambdas: λ1, λ2, λ3 of the nominal law.
        kappas: κ1, κ2 of the sliding surface and κ3, κ4 of the reaching law.
        low_power: α = m = p, between 1/2 and 1.
        high_power: β = n = q, above 1.
        bound: ρ + ε, the largest disturbance to reject [m/s² or rad/s²]. Zero leaves the
            nominal law alone.
        response: the time constant of the switching loop [s]. It counts as at least 0.8 timesteps.
        smooth_surface: false keeps the paper's surface down to zero speed, where it chatters.
    """

    lambdas: tuple[float, float, float] = (3.0, 20.0, 50.0)
    kappas: tuple[float, float, float, float] = (20.0, 50.0, 20.0, 50.0)
    low_power: float = 5 / 7
    high_power: float = 5 / 3
    bound: float = 1000.0
    response: float = 0.0008
    smooth_surface: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "lambdas", tuple(checks.numbers("lambdas", self.lambdas, 3)))
        object.__setattr__(self, "kappas", tuple(checks.numbers("kappas", self.kappas, 4)))
        for name in ("low_power", "high_power", "bound", "response"):
            (value,) = checks.numbers(name, [getattr(self, name)], finite=name != "bound")
            object.__setattr__(self, name, value)
        require_positive("lambdas, kappas and response", *self.lambdas, *self.kappas, self.response)
        require_positive("bound", self.bound, or_zero=True)
        if not 0.5 < self.low_power < 1 < self.high_power:
            raise ParameterError(
                "the powers need 0.5 < low_power < 1 < high_power, "
                f"got {self.low_power:g} and {self.high_power:g}"
            )


class FxTISMC(Independent):
    """a = a0 + as on each axis: a nominal fixed-time law, and a sliding part that keeps the
    error on the nominal law's course whatever the disturbance.

    Args:
        gains: by default the paper's.
        timestep: of control [s].
        delay: the number of timesteps until a command acts. It softens both parts, so that they
            do not ring.
    """

    def __init__(
        self, gains: SlidingGains | None = None, timestep: float = 1e-3, delay: int = 0
    ) -> None:
        gains, timestep = gains or SlidingGains(), checks.positive("timestep", timestep)
        steps = max(gains.response / timestep, 0.8) + 2 * checks.positive("delay", delay, True)
        pole, low = math.exp(-1 / steps), gains.low_power  # of the switching loop, twice over
        steepest, scale = _NOMINAL_SHARE * (1 - pole) / timestep, gains.kappas[0] ** low
        # The surface is flat at zero speed, so the speed that holds it is infinitely steep in the
        # error, and the motors would chatter at rest. This is the least slope that it is given.
        flattest = min(timestep * scale / _STEEPEST_SURFACE, 0.01 ** (1 / low - 1))
        # Below this |z| the nominal law's low power alone is too steep.
        straight = (gains.lambdas[1] / steepest) ** (1 / (1 - low))
        self._nominal = (*gains.lambdas, low, gains.high_power, steepest, straight)
        self._sliding = (
            *gains.kappas[1:],
            scale,
            flattest if gains.smooth_surface else 1e-300,
            gains.bound,
            (1 - pole) ** 2 / timestep,
            (1 - pole**2) / timestep,
            timestep,
        )
        self.disturbance: list[float] = []
        self._expected: list[float] = []  # s − σ: where the nominal law alone would have s now
        self._follows = False  # whether that holds

    def restart(self) -> None:
        self._follows = False

    def step(self, error: Sequence[float], error_rate: Sequence[float]) -> list[float]:
        lists = type(error) is type(error_rate) is list
        if not (lists and len(error) == len(error_rate) == len(self._expected)):
            error, error_rate = paired(error, error_rate, len(self._expected))
            if not self._expected:
                self.disturbance, self._expected = [0.0] * len(error), [0.0] * len(error)
                self._table = np.zeros((5, len(error)))  # the same, for the compiled law
        follows, self._follows = self._follows, True
        if len(error) <= _FEW_AXES:
            answer = [0.0] * len(error)
            rows = error, error_rate, self.disturbance, self._expected, answer
            _track(self._nominal, self._sliding, follows, rows)
            return answer
        self._table[:3] = error, error_rate, self.disturbance
        _track_compiled(self._nominal, self._sliding, follows, self._table)
        self.disturbance, answer = self._table[2::2].tolist()
        return answer


def _track(
    nominal: tuple[float, ...], sliding: tuple[float, ...], follows: bool, table: Any
) -> None:
    """The law. From the table's first two rows, the errors and their rates, it updates the other
    three: the disturbances, the expected s, and the accelerations."""
    kappa2, kappa3, kappa4, scale, flattest, bound, learn, switch, timestep = sliding
    low, high, lift = nominal[3], nominal[4], 1 / nominal[3] - 1
    errors, rates, estimates, expected, answer = table[0], table[1], table[2], table[3], table[4]
    for axis in range(len(errors)):
        e, rate = errors[axis], rates[axis]
        pull, slope = _phi(nominal, e)
        answer[axis] = wanted = -slope * rate - _phi(nominal, rate + pull)[0]
        if not bound:
            continue

        speed = rate + kappa2 * copysign(abs(e) ** high, e)
        steep = abs(speed) ** lift
        lifted = speed * (steep if steep > flattest else flattest) / scale
        sigma = e + lifted - expected[axis] if follows else 0.0

        # sign(σ), taken implicitly: the change of speed that would bring σ to zero.
        target = (lifted - sigma) * scale
        curved, straight = abs(target) ** low, abs(target) / flattest
        excess = speed - copysign(curved if curved < straight else straight, target)
        estimate = estimates[axis] + learn * excess
        switching = estimate + switch * excess
        if abs(switching) <= bound:
            estimates[axis] = estimate
        else:
            switching = copysign(bound, switching)
        reaching = copysign(kappa3 * abs(sigma) ** low + kappa4 * abs(sigma) ** high, sigma)
        answer[axis] = wanted - switching - reaching

        # Step s along the nominal law, so that σ needs no measured acceleration.
        rate += timestep * wanted
        e += timestep * rate
        speed = rate + kappa2 * copysign(abs(e) ** high, e)
        steep = abs(speed) ** lift
        expected[axis] = e + speed * (steep if steep > flattest else flattest) / scale - sigma


@compiled
def _track_compiled(
    nominal: tuple[float, ...], sliding: tuple[float, ...], follows: bool, table: Array
) -> None:
    _track(nominal, sliding, follows, table)


def _phi(nominal: tuple[float, ...], z: float) -> tuple[float, float]:
    """φ(z) and φ'(z). Where φ is too steep to be sampled, as at zero, it is a straight line."""
    size, steepest = abs(z), nominal[5]
    if size <= nominal[6]:
        return steepest * z, steepest
    linear, low, high, low_power, high_power, _, _ = nominal
    low *= size ** (low_power - 1)
    high *= size ** (high_power - 1)
    gain = linear + low + high
    if gain > steepest:
        return steepest * z, steepest
    return gain * z, linear + low_power * low + high_power * high
