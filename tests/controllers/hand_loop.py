"""A hand on a bare reference behind a dead time: the loop that oscillates, with no simulator."""

from collections import deque

import numpy as np

from controllers import AdaptiveAdmittance, Admittance, Compensator
from controllers.admittance.oscillation import OscillationDetector

PERIOD = 0.002


def hand_loop(force, seconds, gains=None, delay=0.01, adaptive=None):
    """Columns by name. `force(time, position, velocity)` gives 3 numbers, and sees the past."""
    reference = Compensator(gains or Admittance(3, 25, 0), [], (0, 0, 0), timestep=PERIOD)
    detector, adaptive = OscillationDetector(PERIOD), adaptive or AdaptiveAdmittance(enabled=False)
    past, rows = deque([((0.0,) * 3,) * 2], round(delay / PERIOD) + 1), []
    for step in range(round(seconds / PERIOD)):
        push, used = list(force(step * PERIOD, *past[0])), reference.admittance
        now = reference.step(push)
        swing = detector.step(push, now.velocity, used)
        adaptive.step(swing, reference.translation, PERIOD)
        past.append((np.add(now.position, np.multiply(now.velocity, PERIOD)), now.velocity))
        rows.append((push[0], now.velocity[0], used.mass[0], used.damping[0], detector.size))
    return dict(zip(("force", "velocity", "mass", "damping", "oscillation"), np.array(rows).T))


def grip(stiffness, strength=100.0):
    """Towards a point 0.5 mm away. `stiffness` is a number, or a function of the time."""

    def force(time, position, velocity):
        now = stiffness(time) if callable(stiffness) else stiffness
        return min(max(now * (5e-4 - position[0]), -strength), strength), 0.0, 0.0

    return force
