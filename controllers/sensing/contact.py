"""Notices that the tool bounces on something hard, where an admittance would hammer for ever."""

import math

import numpy as np

from controllers.vectors import ZERO, Vec3, dot, norm, scaled, subtract

_ONSET = 1.5  # N in one cycle, against the motion; several times a wrist sensor's noise
_HARD = 2e4  # N/m; twice the stiffest grip of a hand
_FELT = 10.0  # N
_LONGEST, _AGAIN = 0.6, 2.0  # s: the length of a bounce, and the time until the next
_SAME_PLACE = 0.005  # m
_OVER = 0.1  # of its peak, at which the force of a bounce has ended
_AGREEMENT = 0.9  # the least correlation of force and depth
_LIVELY = 0.7  # of a bounce's peak, which the next must reach to count as hammering


class ContactWatch:
    """In a bounce the force rises and falls in step with the depth, and ends where it began.

    A person's shove can look like that by chance, and a light touch dies away by itself. So one
    bounce counts only if it got the controller into trouble, and else it takes a second.
    """

    def __init__(self) -> None:
        self._force, self._tool = ZERO, ZERO
        self._samples: list[tuple[float, float]] = []  # depth [m] and force [N] of this bounce
        self._origin = self._normal = self._base = ZERO
        self._peak = self._began = 0.0
        self._troubled = False
        self._last = (-math.inf, ZERO, 0.0)  # the last bounce's time, place and peak

    def step(self, time: float, force: Vec3, tool: Vec3, troubled: bool) -> str:
        """The cause for a stop, just as the tool leaves the surface; else empty."""
        before, was, self._force, self._tool = self._force, self._tool, force, tool
        if not self._samples:
            if math.dist(force, before) < _ONSET:
                return ""
            change = subtract(force, before)
            if dot(change, subtract(tool, was)) >= 0.0:
                return ""
            self._origin, self._base, self._normal = was, before, scaled(change, 1 / norm(change))
            self._peak, self._began, self._troubled = 0.0, time, False
        pressed = dot(self._normal, subtract(force, self._base))
        self._samples.append((dot(self._normal, subtract(self._origin, tool)), pressed))
        self._peak, self._troubled = max(self._peak, pressed), self._troubled or troubled
        if pressed > _OVER * self._peak and time < self._began + _LONGEST:
            return ""
        samples, self._samples = self._samples, []
        return self._judge(time) if self._peak > _FELT and _is_bounce(np.array(samples)) else ""

    def _judge(self, time: float) -> str:
        (when, where, peak), self._last = self._last, (time, self._origin, self._peak)
        again = time - when < _AGAIN and self._peak > _LIVELY * peak
        again = again and abs(dot(self._normal, subtract(where, self._origin))) < _SAME_PLACE
        if not (again or self._troubled):
            return ""
        place = ", ".join(f"{value:.2f}" for value in self._origin)
        return (
            f"The tool struck something hard at ({place}) m, with {self._peak:.0f} N. Add it to "
            "the obstacles."
        )


def _is_bounce(samples: np.ndarray) -> bool:
    (depth, force), deepest = samples.T, samples[:, 0].max()
    if (
        len(samples) < 5
        or not 0.0 < _HARD * deepest < force.max()
        or force[-1] > _OVER * force.max()
    ):
        return False
    return abs(depth[-1]) < deepest / 2 and np.corrcoef(depth, force)[0, 1] > _AGREEMENT
