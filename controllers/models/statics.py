"""The torques that hold an arm still, and how they change with its pose.

`weights` (n + 1, 4) has gravity [m/s²] in its first row, and then each body's centre of mass [m],
in its joint's frame, and its mass [kg].
"""

from controllers.collision.gaps import body_pose
from controllers.collision.gjk import place, vector_at
from controllers.vectors import ZERO, Array, Vec3, add, cross, dot, scaled


def column(matrix: Array, first: int, j: int) -> Vec3:
    return matrix[first, j], matrix[first + 1, j], matrix[first + 2, j]


def lever_slope(jacobian: Array, j: int, i: int) -> Vec3:
    """∂J_j/∂q_i for the linear part of J. The inner of the two joints turns the outer's column."""
    return cross(column(jacobian, 3, min(i, j)), column(jacobian, 0, max(i, j)))


def gravity_torque(weights: Array, frames: Array, twists: Array, load: Array) -> None:
    """Write G into the last row of `load` (n + 1, n), and ∂G_j/∂q_i into the others at [j, i]."""
    gravity, mass, moment = vector_at(weights, 0, 0), 0.0, ZERO
    for j in range(len(weights) - 2, -1, -1):
        center = place(body_pose(frames, j + 1), vector_at(weights, j + 1, 0))
        mass, moment = mass + weights[j + 1, 3], add(moment, center, weights[j + 1, 3])
        momentum = add(scaled(column(twists, 0, j), mass), cross(column(twists, 3, j), moment))
        load[-1, j] = -dot(gravity, momentum)
        for i in range(j + 1):
            load[i, j] = load[j, i] = -dot(gravity, cross(column(twists, 3, i), momentum))


def static_torque(
    weights: Array, frames: Array, twists: Array, jacobian: Array, wrench: Array, load: Array
) -> None:
    """The same for G − Jᵀ f."""
    gravity_torque(weights, frames, twists, load)
    force, moment = (wrench[0], wrench[1], wrench[2]), (wrench[3], wrench[4], wrench[5])
    for j in range(len(weights) - 1):
        axis = column(jacobian, 3, j)
        load[-1, j] -= dot(force, column(jacobian, 0, j)) + dot(moment, axis)
        for i in range(len(weights) - 1):
            load[j, i] -= dot(force, lever_slope(jacobian, j, i))
            if i < j:
                load[j, i] -= dot(moment, cross(column(jacobian, 3, i), axis))
