"""Finds the inertia of rotors that the controller was not told of, or that a URDF overstates."""

import math
from collections.abc import Sequence

import numpy as np

from controllers.models import UrdfArm
from controllers.vectors import Array, Floats

_SPACING = 0.008  # s between samples
_SAMPLES, _FEWEST = 64, 10  # that are fitted
_WIDTHS = 0.1, 0.7, 2.0, 4.0  # samples, of the Gaussians that smooth them, for ever slower motion
_TROUBLE, _GRAVE = 0.15, 0.5  # shares of the tube; a smaller error than the first is left alone
_CREEP = 0.1  # rad/s², RMS; less may be friction giving way, and counts only if the error is grave
_CLEAR = 6.0  # times the noise's variance, above which a motion is real
_GOOD_FIT = 0.9  # the share of the missing torque's variance that a rotor must explain
_SHARE = 0.8  # of what is found; too little inertia only slows the tracker, and too much shakes it
_FIRST, _FURTHER = 2.0, 0.3  # times a joint's inertia: the least that is worth adding
_MOST = 2.0  # likewise, the most that one sample adds
_KEPT = 0.25  # of the URDF's rotors, at least: jitter in the readings makes any rotor look light


class RotorLearner:
    """A rotor can have a thousand times the inertia of a wrist's link. A tracker that does not
    know it has that much less gain, and rings.

    So when a joint strays, the torque that the model lacks is fitted to its acceleration, apart
    from a constant and friction. A good fit changes the model's `armature`. So does a motion too
    quick for the URDF's rotors, since a drive with its own torque loop hides much of them.

    Args:
        model: the arm.
        period: of control [s].
        delay: the number of periods until a torque acts.
        tube: (n,) the errors that the joints should stay within [rad].
        noise: the standard deviation of each encoder [rad].
    """

    def __init__(
        self, model: UrdfArm, period: float, delay: float, tube: Floats, noise: float
    ) -> None:
        self._model, self._tube, self._least = model, np.array(tube), _KEPT * model.armature
        self._stride = stride = max(round(_SPACING / period), 1)
        self._weights = _weights(stride, period, delay)
        self._cycles = np.zeros((self._weights.shape[1], 2 * model.joints + 6))
        self._samples = np.zeros((_SAMPLES, 4, model.joints))  # q̈, missing torque, q̇, its sign
        self._smoothers = [_smoother(width) for width in _WIDTHS]
        scatter = max(noise, 1e-8) / (stride * period) ** 2 / math.sqrt(stride)
        curvatures = (np.convolve(rows[0], [1, -2, 1]) for rows in self._smoothers)
        self._noises = [scatter**2 * each.dot(each) for each in curvatures]  # variances of q̈
        self._rising = np.zeros(model.joints, bool)
        self.restart()

    def restart(self) -> None:
        """The next cycle does not follow from those so far."""
        self._new: list[list[float]] = []
        self._count = -math.ceil(len(self._cycles) / self._stride)

    def step(
        self, position: list[float], torque: list[float], load: list[float], error: Sequence[float]
    ) -> Array | None:
        """Take one cycle's position, motor torque, (6,) load and tracking error.

        If the model has changed, gives the (n, n) matrix that turns an acceleration of the old one
        into that of the new one under the same torque.
        """
        self._new.append(position + torque + load)
        if len(self._new) < self._stride:
            return None
        self._sample()
        shares = np.abs(error) / self._tube
        troubled = (shares > _TROUBLE) | self._rising
        if self._count < _FEWEST or not troubled.any():
            return None
        model, mass = self._model, self._model.at_rest(position).mass_matrix
        known, own = model.armature, 1 / np.diag(np.linalg.inv(mass))
        fitted, most = self._fit(_CREEP * ((shares < _GRAVE) & ~self._rising))
        most = np.maximum(most, self._least)
        lack = _SHARE * np.minimum(fitted, most) - known
        self._rising = troubled & (lack > np.where(known, _FURTHER, _FIRST) * own)
        change = np.where(self._rising, np.minimum(lack, _MOST * own), np.minimum(most - known, 0))
        if not change.any():
            return None
        model.armature = known + change
        return np.linalg.solve(mass + np.diag(change), mass)

    def _sample(self) -> None:
        model, joints, cycles, samples = (
            self._model,
            self._model.joints,
            self._cycles,
            self._samples,
        )
        cycles[: -self._stride] = cycles[self._stride :]
        cycles[-self._stride :], self._new = self._new, []
        means = self._weights.dot(cycles)
        position, velocity, acceleration = means[:3, :joints].tolist()
        explained = model.torque(position, velocity, acceleration, means[0, -6:].tolist())
        missing = means[3, joints:-6] - explained + model.armature * acceleration
        samples[:-1] = samples[1:]
        samples[-1] = acceleration, missing, velocity, np.sign(velocity)
        self._count = min(self._count + 1, _SAMPLES)

    def _fit(self, least: Array) -> tuple[Array, Array]:
        """(n,) the armature, or zero where no rotor explains an acceleration of `least` or more;
        and an upper bound on it.

        Any disturbance looks like a rotor at the frequencies at which the tracker answers it. The
        bound tells them apart, because a true rotor also resists the quickest motion.
        """
        count, fitted, most = self._count, np.zeros(len(least)), np.full(len(least), np.inf)
        samples = self._samples[-count:].reshape(count, -1)
        for width, smoother, noise in zip(_WIDTHS, self._smoothers, self._noises):
            rows = smoother[: max(count - _SAMPLES + len(smoother), 0), :count]
            if len(rows) < 6 * width + 2:  # anything fits so few
                break
            smooth = rows.dot(samples).reshape(len(rows), 4, -1)
            smooth -= smooth.mean(axis=0)
            products = np.einsum("kaj,kbj->abj", smooth, smooth) / len(rows)
            xx, yy = products[0, 0], products[1, 1]
            seen = xx > _CLEAR * noise
            most[seen] = np.minimum(most[seen], np.sqrt(yy[seen] / xx[seen]))
            for friction in (3, 2):  # take out what that explains
                shared = products[friction] / np.sqrt(abs(products[friction, friction]) + 1e-12)
                products = products - shared * shared[:, None]
            (xx, xy), (_, yy) = products[:2, :2]
            good = (xx > least**2) & (xy > 0) & (xy**2 > _GOOD_FIT * xx * yy)
            fitted[good] = xy[good] / xx[good]
        return fitted, most


def _weights(stride: int, period: float, delay: float) -> Array:
    """(4, k), on the last k cycles: for a smoothed value, its first and second derivatives, and
    the torque that acted meanwhile. They difference the means of three blocks of cycles."""
    block, spacing = np.full(stride, 1 / stride), stride * period
    spline = np.pad(np.convolve(np.convolve(block, block), block), 1)
    rates = np.kron([[-0.5, 0, 0.5], [1, -2, 1]], block) / [[spacing], [spacing**2]]
    whole, part = divmod(delay, 1)
    late = np.convolve(spline, [part, 1 - part, *[0.0] * int(whole)])
    return np.vstack([np.pad(np.vstack([spline, rates]), ((0, 0), (int(whole) + 1, 0))), late])


def _smoother(width: float) -> Array:
    """Each row is a Gaussian that ends one sample after that of the row before."""
    reach = math.ceil(2.5 * width)
    bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
    rows = _SAMPLES - 2 * reach
    return np.array([np.pad(bell, (row, rows - 1 - row)) for row in range(rows)]) / bell.sum()
