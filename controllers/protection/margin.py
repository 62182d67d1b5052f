"""The margin that covers the arm's distance from its reference. docs/method.md derives it."""

import math

import numpy as np

from controllers.drives.servo import LAG_ERROR
from controllers.errors import ParameterError
from controllers.settings import Drive, Limits, Noise, RateLimits
from controllers.vectors import Array, Floats

_STRAY = 0.007  # m, by which the default tube lets any point of the arm stray
_DIP, _DIP_RATE = 0.0005, 0.25  # m, and m per s of the period: the reference's dip between samples
_SLACK = 1.2  # on a servo's tube, for a drive that is not quite a first-order lag
_LEAST_TUBE = 2e-4  # rad
_ABSURD_SHARE, _ABSURD = 0.05, 0.1  # of the longest lever, and m: a larger margin is warned of


def default_tube(levers: Array) -> Array:
    """(n,) [rad]. Outer joints get wider tubes: they are lighter, and move the arm less."""
    roots = np.sqrt(np.maximum(levers, 0.05 * levers.max()))
    return _STRAY / (roots * roots.sum())


def servo_tube(drive: Drive, acceleration: Array, noise: Noise) -> Array:
    """(n,) [rad]: how far a servo strays from the reference's path, if the reference keeps within
    `acceleration` [rad/s²] and the servo's lag is wrong by up to `LAG_ERROR`."""
    lag, period = drive.lag, drive.period
    squared = LAG_ERROR * (1 + LAG_ERROR) * lag**2 + lag * period / 2 + period**2 / 8
    return _SLACK * acceleration * max(squared, 1e-12) + 6 * noise.position + _LEAST_TUBE


def computed_margin(
    levers: Array, tube: Floats | None, drive: Drive, noise: Noise, obstacle_speed: float
) -> float:
    """[m], for joints that stay within `tube` [rad] and move the arm by `levers` [m/rad]."""
    if tube is None:
        raise ParameterError(
            'a margin of "auto" needs a tracker that keeps a tube. Use the barrier Lyapunov '
            'tracker (tracker.kind = "barrier_lyapunov"), or give the margin in metres.'
        )
    margin = float(levers.dot(np.add(tube, noise.position_bias))) + _DIP + _DIP_RATE * drive.period
    if drive.is_servo:  # a wrong lag makes the arm early or late for an obstacle that moves
        shift = LAG_ERROR * drive.lag
        margin += shift * obstacle_speed
    if not math.isfinite(margin):
        raise ParameterError(
            'a margin of "auto" for a servo needs finite limits on the tool\'s speed and the '
            "joints' acceleration. Enable them, or give the margin in metres."
        )
    return margin


def why_absurd(
    margin: float, levers: Array, tube: Floats, drive: Drive, noise: Noise, limits: Limits
) -> str:
    """A warning that names the main cause of a computed `margin` [m], if that is far too large."""
    if margin <= min(_ABSURD_SHARE * levers.max(), _ABSURD):
        return ""
    bias = f"the encoders' position_bias of {noise.position_bias:g} rad"
    causes = {bias: levers.sum() * noise.position_bias}
    if drive.is_servo:
        acceleration = RateLimits.of(limits, drive, len(levers)).acceleration
        quiet, noisy = (servo_tube(drive, acceleration, each) for each in (Noise(), noise))
        lag, period = f"drive.lag of {drive.lag:g} s", f"drive.period of {drive.period:g} s"
        timing = lag if drive.lag > drive.period else period
        causes |= {
            f"the {timing} at a limits.joint_acceleration of {acceleration.max():g} rad/s²": (
                levers.dot(quiet)
            ),
            f"the {lag} at a limits.tool_speed of {limits.tool_speed:g} m/s": (
                LAG_ERROR * drive.lag * limits.tool_speed
            ),
            f"the encoders' noise of {noise.position:g} rad": levers.dot(noisy - quiet),
            "the sag that drive.stiffness leaves uncertain": levers.dot(tube - noisy),
        }
    else:
        causes[f"the tracker's tube of up to {max(tube):g} rad"] = levers.dot(tube)
    cause = max(causes, key=causes.__getitem__)
    return (
        f'The "auto" margin is {1e3 * margin:.0f} mm, which is far too much for this arm. '
        f"{1e3 * causes[cause]:.0f} mm of it come from {cause}. Check that, or give the margin in "
        "metres."
    )
