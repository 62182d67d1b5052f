"""The compiled kinematics of a serial chain.

Pinocchio computes all of this too, and the tests hold these loops against it. But fetching each
pose and Jacobian from it costs Python several times what computing them does.

A `chain` (n + 1, 5, 3) has a row for each joint and one for the tool: the x, y and z axes and the
origin of its frame in the frame before, and its own axis, which is (0, 0, 0) for the tool.
`damping` (2, n) has the torque that each joint loses per unit of speed, and of acceleration.
"""

import math

import numpy as np

from controllers.collision.gaps import body_pose, point_velocity, relative_motion
from controllers.collision.gjk import Pose, place, vector_at
from controllers.compiled import compiled
from controllers.vectors import ZERO, Array, Vec3, add, cross, dot, norm, scaled, subtract

Six = tuple[float, float, float, float, float, float]


def _turn(pose: Pose, vector: Vec3) -> Vec3:
    return add(add(scaled(pose[0], vector[0]), pose[1], vector[1]), pose[2], vector[2])


def _about(axis: Vec3, angle: float, vector: Vec3) -> Vec3:
    """Rodrigues's rotation."""
    cosine = math.cos(angle)
    turned = add(scaled(vector, cosine), cross(axis, vector), math.sin(angle))
    return add(turned, axis, (1 - cosine) * dot(axis, vector))


def _place_bodies(chain: Array, slides: np.ndarray, position: Array, frames: Array) -> Pose:
    """Write each joint's pose into `frames` (4, 4 (n + 1)), after the base's; the tool's pose."""
    pose = body_pose(frames, 0)
    for joint in range(len(chain)):
        own = chain[joint]
        x, y = _turn(pose, vector_at(own, 0, 0)), _turn(pose, vector_at(own, 1, 0))
        pose = x, y, cross(x, y), place(pose, vector_at(own, 3, 0))
        if joint == len(position):
            break
        axis = _turn(pose, vector_at(own, 4, 0))
        if slides[joint]:
            pose = x, y, pose[2], add(pose[3], axis, position[joint])
        else:
            x, y = _about(axis, position[joint], x), _about(axis, position[joint], y)
            pose = x, y, cross(x, y), pose[3]
        for column in range(4):
            for row in range(3):
                frames[row, 4 * joint + 4 + column] = pose[column][row]
    return pose


def _tool_column(
    chain: Array, slides: np.ndarray, frames: Array, joint: int, tool: Vec3
) -> tuple[Vec3, Vec3]:
    """The tool's velocity and angular velocity for a unit speed of one joint."""
    pose = body_pose(frames, joint + 1)
    axis = _turn(pose, vector_at(chain[joint], 4, 0))
    return (axis, ZERO) if slides[joint] else (cross(axis, subtract(tool, pose[3])), axis)


def _outer_load(column: tuple[Vec3, Vec3], wrench: Array) -> float:
    force, torque = (wrench[0], wrench[1], wrench[2]), (wrench[3], wrench[4], wrench[5])
    return dot(column[0], force) + dot(column[1], torque)


@compiled
def add_losses(
    chain: Array, slides: np.ndarray, damping: Array, frames: Array, state: Array, torque: Array
) -> None:
    """torque += losses − Jᵀ f, where `state` is q, q̇, q̈ and the (6,) wrench f in a row."""
    joints = len(torque)
    tool = _place_bodies(chain, slides, state[:joints], frames)[3]
    for j in range(joints):
        column = _tool_column(chain, slides, frames, j, tool)
        losses = damping[0, j] * state[joints + j] + damping[1, j] * state[2 * joints + j]
        torque[j] += losses - _outer_load(column, state[3 * joints :])


@compiled
def complete_motion(
    chain: Array,
    slides: np.ndarray,
    damping: Array,
    computed_mass: Array,
    computed_bias: Array,
    position: Array,
    velocity: Array,
    wrench: Array,
    extra_torque: Array,
    frames: Array,
    twists: Array,
    rotation: Array,
    jacobian: Array,
    drift: Array,
    mass: Array,
    coasting: Array,
) -> tuple[Vec3, Six, Vec3]:
    """Fill the last seven arrays, as `ArmMotion` describes them, from the first nine.

    Gives the tool's position, its twist and the linear part of its drift.
    """
    pose = _place_bodies(chain, slides, position, frames)
    for j in range(len(position)):
        linear, angular = column = _tool_column(chain, slides, frames, j, pose[3])
        at_origin = subtract(linear, cross(angular, pose[3]))
        for i in range(3):
            jacobian[i, j], twists[i, j] = linear[i], at_origin[i]
            jacobian[3 + i, j] = twists[3 + i, j] = angular[i]
        losses = damping[0, j] * velocity[j] - _outer_load(column, wrench)
        coasting[j] = computed_bias[j] + losses + extra_torque[j]
        for i in range(len(position)):
            mass[i, j] = computed_mass[i, j]
        mass[j, j] += damping[1, j]
    twist, rate = relative_motion(twists, velocity, 0, len(position))
    speed = point_velocity(twist, pose[3])
    turning = add(point_velocity(rate, pose[3]), cross(twist[1], speed))
    for i in range(3):
        drift[i], drift[3 + i] = turning[i], rate[1][i]
        rotation[i, 0], rotation[i, 1], rotation[i, 2] = pose[0][i], pose[1][i], pose[2][i]
    return pose[3], speed + twist[1], turning


@compiled
def rotation_between(first: Array, second: Array) -> Vec3:
    """The axis times the angle [rad] of second · firstᵀ, for two (3, 3) rotations."""
    sine, cosine = ZERO, -1.0  # twice each
    for k in range(3):
        a, b = (first[0, k], first[1, k], first[2, k]), (second[0, k], second[1, k], second[2, k])
        sine, cosine = add(sine, cross(a, b)), cosine + dot(a, b)
    angle = math.atan2(norm(sine), cosine)
    if cosine > -1.0:
        return scaled(sine, angle / norm(sine)) if angle else ZERO
    # Near a half turn the sine says little. R + Rᵀ − 2 cos I has the axis in every column.
    axis = ZERO
    for k in range(3):
        column = (-cosine * (k == 0), -cosine * (k == 1), -cosine * (k == 2))
        for m in range(3):
            column = add(column, (second[0, m], second[1, m], second[2, m]), first[k, m])
            column = add(column, (first[0, m], first[1, m], first[2, m]), second[k, m])
        axis = column if norm(column) > norm(axis) else axis
    return scaled(axis, math.copysign(angle, dot(axis, sine)) / norm(axis))


@compiled
def move_points(
    points: Array, bodies: np.ndarray, twists: Array, velocity: Array, moved: Array
) -> None:
    """Fill (P, 3, 3 + n) with each of the (3, P) points' position, velocity, J̇ q̇ and J."""
    for index in range(len(bodies)):
        point = points[0, index], points[1, index], points[2, index]
        twist, rate = relative_motion(twists, velocity, 0, bodies[index])
        speed = point_velocity(twist, point)
        turning = add(point_velocity(rate, point), cross(twist[1], speed))
        for i in range(3):
            moved[index, i, 0], moved[index, i, 1], moved[index, i, 2] = (
                point[i],
                speed[i],
                turning[i],
            )
        for j in range(bodies[index]):
            linear = twists[0, j], twists[1, j], twists[2, j]
            column = point_velocity((linear, (twists[3, j], twists[4, j], twists[5, j])), point)
            for i in range(3):
                moved[index, i, 3 + j] = column[i]
