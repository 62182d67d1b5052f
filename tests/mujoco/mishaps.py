"""What a lab's own loop meets. Each function lets one mishap befall a `Loop` that is running.

It goes on under the `push` so far, and `size` is between 0 and 1.
"""

import math

import numpy as np

from controllers import Obstacle
from controllers.paths import Measured
from controllers.shapes import Box, Sphere
from tests.mujoco.arms import BLOCK

AFTER = 0.5  # s, for which a mishap's effect is watched
_LOCKED = 1e9  # N·m·s/rad


def _one_joint(loop, size):
    return np.arange(loop.model.nv) == int(size * 0.999 * loop.model.nv)


def brakes_close(loop, push, size):
    loop.run(0.05 + size, push, braked=True).run(AFTER, push)


def one_brake_closes(loop, push, size):
    damping, joint = loop.model.dof_damping, _one_joint(loop, size)
    free, damping[joint] = damping[joint], _LOCKED
    loop.data.qvel[joint] = 0
    loop.run(AFTER, push)
    damping[joint] = free
    loop.run(AFTER, push)


def jogged_in_a_pause(loop, push, size):
    loop.data.qpos[0] += 0.4 * size**2
    loop.run(0.3, push, paused=True).run(AFTER, push)


def late_cycle(loop, push, size):
    loop.run(0.002 + 0.04 * size, push, late=True).run(AFTER, push)


def clock_stalls(loop, push, size):
    stamp = loop.time
    loop.run(AFTER, push, read=lambda q, v, f, t: (q, v, f, stamp))


def angle_wraps(loop, push, size):
    turn = math.tau * _one_joint(loop, size)
    loop.run(AFTER, push, read=lambda q, v, f, t: (q - turn, v, f, t))


def _freezing(spoil):
    """`spoil(first, reading)` mixes the first reading into the later ones."""
    first = []

    def read(*reading):
        first[:] = first or reading
        return spoil(first, reading)

    return read


def encoders_freeze(loop, push, size):
    """The loop closes the brakes as soon as it is told to stop."""
    read = _freezing(lambda first, now: (*first[:2], *now[2:]))
    loop.run(AFTER, push, read=read, brakes_on_stop=True)


def one_encoder_freezes(loop, push, size):
    frozen = _one_joint(loop, size)
    read = _freezing(lambda first, now: (*np.where(frozen, first[:2], now[:2]), *now[2:]))
    loop.run(AFTER, push, read=read, brakes_on_stop=True)


def driver_freezes(loop, push, size):
    """It hands out its last packet for ever, with that packet's timestamp."""
    loop.run(AFTER, push, read=_freezing(lambda first, now: first), brakes_on_stop=True)


def encoder_jumps(loop, push, size):
    """For a few readings only."""
    slip = np.eye(loop.model.nv)[1] * (0.1 + 4 * size)
    loop.run(0.008, push, read=lambda q, v, f, t: (q + slip, v, f, t)).run(AFTER, push)


def force_freezes(loop, push, size):
    """The person lets go, or pushes on."""
    read = _freezing(lambda first, now: (*now[:2], first[2], now[3]))
    loop.run(AFTER, np.multiply(push, size > 0.5), read=read)


def force_drops_out(loop, push, size):
    loop.run(0.004 + 0.3 * size, push, read=lambda q, v, f, t: (q, v, f * np.nan, t))
    loop.run(AFTER, push)


def tracker_dies(loop, push, size):
    seen = Measured((2, 0, 0.5), timeout=0.2)
    head = Obstacle(Sphere((0, 0, 0), 0.1), "a head", motion=seen)
    loop.controller.protect([Box(loop.block, BLOCK), head])
    seen.update((2, 0, 0.5), (0.1, 0, 0))
    loop.run(AFTER, push)


def speed_slider(loop, push, size):
    """The pendant's slider is low, so the servos take many times as long as they should."""
    loop.model.dof_damping[:] *= 4 + 8 * size
    loop.run(2 * AFTER, push)


def unknown_surface(loop, push, size):
    loop.surface = loop.tool[2] - 0.001 - 0.05 * size
    loop.run(2 * AFTER, push)


def stop_is_asked(loop, push, size):
    loop.controller.stop()
    loop.run(AFTER, push)


MISHAPS = (
    brakes_close,
    one_brake_closes,
    jogged_in_a_pause,
    late_cycle,
    clock_stalls,
    angle_wraps,
    encoders_freeze,
    one_encoder_freezes,
    driver_freezes,
    encoder_jumps,
    force_freezes,
    force_drops_out,
    tracker_dies,
    speed_slider,
    unknown_surface,
    stop_is_asked,
)
