"""The fixed-time integral sliding-mode tracker. docs/method.md derives this form of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from math import copysign

from controllers.checks import require_positive
from controllers.errors import ParameterError

_NOMINAL_SHARE = 0.4  # of the switching loop's bandwidth that the nominal law may use
_STEEPEST_SURFACE = 0.2  # the most speed that the surface asks for, per error / timestep


@dataclass(frozen=True)
class SlidingGains:
    """The paper's gains, and two that it leaves open.

    Attributes:
        lambdas: λ1, λ2, λ3 of the nominal law.
        kappas: κ1, κ2 of the sliding surface and κ3, κ4 of the reaching law.
        low_power: α = m = p, between 1/2 and 1.
        high_power: β = n = q, above 1.
        bound: ρ + ε, the largest disturbance to reject [m/s² or rad/s²]. Zero leaves the
            nominal law alone.
        response: the time constant of the switching loop [s], in steps of at least 0.8.
    """

    lambdas: tuple[float, float, float] = (3.0, 20.0, 50.0)
    kappas: tuple[float, float, float, float] = (20.0, 50.0, 20.0, 50.0)
    low_power: float = 5 / 7
    high_power: float = 5 / 3
    bound: float = 1000.0
    response: float = 0.0008

    def __post_init__(self) -> None:
        require_positive("lambdas, kappas and response", *self.lambdas, *self.kappas, self.response)
        require_positive("bound", self.bound, or_zero=True)
        if not 0.5 < self.low_power < 1 < self.high_power:
            raise ParameterError(
                "the powers need 0.5 < low_power < 1 < high_power, "
                f"got {self.low_power:g} and {self.high_power:g}"
            )


class FxTISMC:
    """a = a0 + as on each axis: a nominal fixed-time law, and a sliding part that keeps the
    error on the nominal law's course whatever the disturbance.

    `delay` [steps] softens both, so that they do not ring when the motors answer late.
    """

    def __init__(
        self, gains: SlidingGains | None = None, timestep: float = 1e-3, delay: int = 0
    ) -> None:
        require_positive("timestep", timestep)
        self._gains, self._timestep = gains or SlidingGains(), timestep
        steps = max(self._gains.response / timestep, 0.8) + 2 * delay
        pole = math.exp(-1 / steps)  # of the switching loop, twice over
        self._switch_gain = (1 - pole**2) / timestep
        self._learn_gain = (1 - pole) ** 2 / timestep
        self._steepest = _NOMINAL_SHARE * (1 - pole) / timestep
        # Below this |z| the low power alone is too steep.
        self._straight = (self._gains.lambdas[1] / self._steepest) ** (
            1 / (1 - self._gains.low_power)
        )
        self._surface_scale = self._gains.kappas[0] ** self._gains.low_power
        # The surface is flat at zero speed, so the speed that holds it is infinitely steep in the
        # error, and the motors would chatter at rest. Below this speed it is a straight line.
        lift = 1 / self._gains.low_power - 1
        flattest = min(timestep * self._surface_scale / _STEEPEST_SURFACE, 0.01**lift)
        self._least_slope = flattest
        self.disturbance: list[float] = []
        self._expected: list[float] = []  # s − σ: where the nominal law alone would have s now

    def restart(self) -> None:
        self._expected = []

    def step(self, error: Sequence[float], error_rate: Sequence[float]) -> list[float]:
        gains, timestep, scale = self._gains, self._timestep, self._surface_scale
        low, high, bound = gains.low_power, gains.high_power, gains.bound
        phi, lift, learn, switch = self._phi, 1 / low - 1, self._learn_gain, self._switch_gain
        slope_floor = self._least_slope
        _, kappa2, kappa3, kappa4 = gains.kappas
        estimates = self.disturbance = self.disturbance or [0.0] * len(error)
        before, self._expected = self._expected, []
        accelerations = []
        for axis, (e, rate) in enumerate(zip(error, error_rate)):
            pull, slope = phi(e)
            nominal = -slope * rate - phi(rate + pull)[0]
            if not bound:
                accelerations.append(nominal)
                continue

            speed = rate + kappa2 * copysign(abs(e) ** high, e)
            lifted = speed * max(abs(speed) ** lift, slope_floor) / scale
            sigma = e + lifted - before[axis] if before else 0.0

            # sign(σ), taken implicitly: the change of speed that would bring σ to zero.
            target = (lifted - sigma) * scale
            excess = speed - copysign(min(abs(target) ** low, abs(target) / slope_floor), target)
            estimate = estimates[axis] + learn * excess
            switching = estimate + switch * excess
            if abs(switching) <= bound:
                estimates[axis] = estimate
            else:
                switching = copysign(bound, switching)
            reaching = copysign(kappa3 * abs(sigma) ** low + kappa4 * abs(sigma) ** high, sigma)
            accelerations.append(nominal - switching - reaching)

            # Step s along the nominal law, so that σ needs no measured acceleration.
            rate += timestep * nominal
            e += timestep * rate
            speed = rate + kappa2 * copysign(abs(e) ** high, e)
            self._expected.append(e + speed * max(abs(speed) ** lift, slope_floor) / scale - sigma)
        return accelerations

    def _phi(self, z: float) -> tuple[float, float]:
        """φ(z) and φ'(z). Where φ is too steep to be sampled, as at zero, it is a straight line."""
        size = abs(z)
        if size <= self._straight:
            return self._steepest * z, self._steepest
        gains = self._gains
        linear, low, high = gains.lambdas
        low *= size ** (gains.low_power - 1)
        high *= size ** (gains.high_power - 1)
        gain = linear + low + high
        if gain > self._steepest:
            return self._steepest * z, self._steepest
        return gain * z, linear + gains.low_power * low + gains.high_power * high
