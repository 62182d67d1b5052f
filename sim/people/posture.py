"""Poses of an adult of 1.75 m, in their own frame: x ahead, y left, and z up from the floor."""

import math
from typing import NamedTuple

import numpy as np

from controllers.vectors import Array, Vec3, add, dot, norm, scaled, subtract

# Lengths [m]. The spine's are from the hips to the chest, the shoulders, the chin and the crown.
SPINE = 0.44, 0.5, 0.66, 0.71
THIGH, SHIN, HAND, HALF_HIPS, ANKLE = 0.43, 0.43, 0.1, 0.085, 0.055
_UPPER_ARM, _FOREARM, _HALF_SHOULDERS, _HIPS = 0.3, 0.26, 0.185, 0.91
_TO_FACE = (SPINE[2] + SPINE[3]) / 2
_EASY_REACH = 0.6  # m, from the shoulder to the fingers
_MOST_LEAN, _MOST_CROUCH = 1.25, 0.55  # rad and m
_IDLE = (0.07, 0.23, -0.13)  # m, the left fingers from the pelvis


class Posture(NamedTuple):
    """Any mix of two postures is a posture."""

    x: float = 0.0  # m, where they have stepped to
    y: float = 0.0
    crouch: float = 0.0  # m
    lean: float = 0.0  # rad, forwards from the hips
    stride: float = 0.0  # m, by which the left foot and the right hand are ahead
    reach: float = 0.0  # from 0, where the right hand is idle, to 1, where it is at the place below
    hand_x: float = 0.0  # m, from its shoulder
    hand_y: float = 0.0
    hand_z: float = 0.0

    def towards(self, other: "Posture", share: float) -> "Posture":
        return Posture(*(a + share * (b - a) for a, b in zip(self, other)))

    def pose(self) -> Array:
        pelvis = self._pelvis()
        chest, _, chin, crown = (add(pelvis, self._spine(), length) for length in SPINE)
        points = [pelvis, chest, chin, crown]
        for side in (1.0, -1.0):
            shoulder, hip = self.shoulder(side), add(pelvis, (0.0, side * HALF_HIPS, 0.0))
            goal = add(pelvis, (_IDLE[0] - side * self.stride, side * _IDLE[1], _IDLE[2]))
            if side < 0:
                goal = add(goal, subtract(add(shoulder, self[-3:]), goal), self.reach)
            elbow, forearm = _bend(shoulder, goal, _UPPER_ARM, _FOREARM + HAND, (-1, side, -1))
            foot = self.x + side * self.stride, self.y + side * HALF_HIPS, ANKLE
            knee, shin = _bend(hip, foot, THIGH, SHIN, (1.0, 0.0, 0.0))
            wrist, fingers = add(elbow, forearm, _FOREARM), add(elbow, forearm, _FOREARM + HAND)
            points += [shoulder, elbow, wrist, fingers, hip, knee, add(knee, shin, SHIN)]
        return np.array(points)

    def shoulder(self, side: float) -> Vec3:
        """`side` is 1 for the left, and −1 for the right."""
        middle = add(self._pelvis(), self._spine(), SPINE[1])
        return add(middle, (0.0, side * _HALF_SHOULDERS, 0.0))

    def _pelvis(self) -> Vec3:
        return self.x, self.y, _HIPS - self.crouch

    def _spine(self) -> Vec3:
        return math.sin(self.lean), 0.0, math.cos(self.lean)


def reaching(point: Vec3) -> Posture:
    """With the right fingers at `point`. They lean before they step, and stoop for what is low."""
    x, _, z = point
    crouch = _within(_HIPS - 0.15 - z, 0.0, _MOST_CROUCH)
    lean = _within(1.6 * (x - 0.35) + 0.8 * max(1.15 - z, 0.0), 0.0, 0.9)
    dx, dy, dz = subtract(point, Posture(crouch=crouch, lean=lean).shoulder(-1.0))
    level, most = math.hypot(dx, dy), math.sqrt(max(_EASY_REACH**2 - dz * dz, 0.04))
    kept = min(most / max(level, 1e-9), 1.0)
    step = (1 - kept) * dx, (1 - kept) * dy
    return Posture(*step, crouch, lean, 0.0, 1.0, kept * dx, kept * dy, dz)


def peering(point: Vec3) -> Posture:
    """With the middle of the head at `point`, or as near as its height allows."""
    x, y, z = point
    lean = min(math.acos(_within((z - _HIPS) / _TO_FACE, 0.0, 1.0)), _MOST_LEAN)
    crouch = _within(_HIPS + _TO_FACE * math.cos(lean) - z, 0.0, _MOST_CROUCH)
    return Posture(x - _TO_FACE * math.sin(lean), y, crouch, lean)


def _within(value: float, least: float, most: float) -> float:
    return min(max(value, least), most)


def _bend(root: Vec3, goal: Vec3, first: float, second: float, out: Vec3) -> tuple[Vec3, Vec3]:
    """The middle joint of a limb of two lengths, bent towards `out`, and its second's direction."""
    line = subtract(goal, root)
    along = scaled(line, 1 / max(norm(line), 1e-9))
    span = _within(norm(line), abs(first - second) + 0.01, first + second)
    near = (first * first - second * second + span * span) / (2 * span)
    aside = add(out, along, -dot(out, along))
    height = math.sqrt(max(first * first - near * near, 0.0)) / max(norm(aside), 1e-9)
    joint = add(add(root, along, near), aside, height)
    return joint, scaled(subtract(add(root, along, span), joint), 1 / second)


READY = reaching((0.25, -0.2, 1.15))
"""With the hand held above a bench."""
