"""Our safety filters, written for frax, cbfpy and CVXPY. Those work in continuous time."""

import os
from collections.abc import Callable

import numpy as np

from controllers.vectors import Array
from sim import Scene

Filter = Callable[[Array, Array], Array]
"""From the position and velocity, in one array, and the wanted acceleration to a safe input."""


def _barriers(scene: Scene) -> tuple[Array, Array, Array, float]:
    """h_i = |masks_i · (x − points_i)|² − radius², with its gains."""
    room, obstacle = scene.workspace, scene.obstacles[0]
    assert room is not None
    points = np.array([room.min, room.max, room.min, room.max, obstacle.center])
    masks = np.array([[1, 0], [1, 0], [0, 1], [0, 1], [1, 1]], dtype=float)
    gains = np.array([room.gains] * 4 + [obstacle.gains])
    return points, masks, gains, scene.safety.safe_distance + scene.safety.margin


def _configure_jax() -> None:
    """64 bits on one thread, as the manuals of cbfpy and frax advise."""
    os.environ.update(
        JAX_ENABLE_X64="1",
        JAX_PLATFORMS="cpu",
        XLA_FLAGS="--xla_cpu_multi_thread_eigen=false "
        "--xla_cpu_scheduler_type=CPU_SCHEDULER_TYPE_MEMORY_OPTIMIZED",
        OPENBLAS_NUM_THREADS="1",
    )


def frax_filter(scene: Scene) -> Filter:
    """frax's Panda and its spheres, in cbfpy with ElastiQP, compiled as one function.

    From the joint state and a wanted acceleration to a torque that keeps the spheres from the
    scene's balls and from each other, within the joints' travel, speed and torque.
    """
    _configure_jax()
    import jax
    import jax.numpy as jnp
    from cbfpy import CBF, CBFConfig
    from frax import load_panda

    robot, safety = load_panda(), scene.safety
    centers = np.array([ball.center for ball in scene.obstacles])
    reach = (
        np.array([ball.radius for ball in scene.obstacles]) + safety.safe_distance + safety.margin
    )
    lower, upper = (
        np.array(robot.actuated_joint_lower_limits),
        np.array(robot.actuated_joint_upper_limits),
    )
    speed, strength = (
        np.array(robot.actuated_joint_max_velocities),
        np.array(robot.actuated_joint_max_forces),
    )
    slow, fast = np.sort(-np.roots([1, *scene.obstacles[0].gains[::-1]]))

    class Panda(CBFConfig):
        """The dynamics are worked out once and passed in, so that none of it is differentiated."""

        def f(self, z, inverse_mass, bias):
            return jnp.concatenate([z[7:], -inverse_mass @ bias])

        def g(self, z, inverse_mass, bias):
            return jnp.vstack([jnp.zeros((7, 7)), inverse_mass])

        def h_1(self, z, *_):
            return jnp.concatenate([speed - z[7:], speed + z[7:]])

        def h_2(self, z, *_):
            points, radii = robot.link_collision_data(z[:7])
            apart = jnp.linalg.norm(points[:, None] - centers, axis=2) - radii[:, None] - reach
            own = robot._self_collision_distances_from_link_data(points, radii)
            return jnp.concatenate([apart.ravel(), own, z[:7] - lower, upper - z[:7]])

        def alpha_2(self, h, *_):
            return slow * h

        def alpha(self, h, *_):
            return fast * h

    options = {"backend": "elastiqp", "solver_tol": 1e-5, "init_args": (np.eye(7), np.zeros(7))}
    barrier = CBF.from_config(Panda(n=14, m=7, u_min=-strength, u_max=strength, **options))

    @jax.jit
    def step(state, wanted):
        mass, bias = robot.mass_matrix(state[:7]), robot.nonlinear_bias(state[:7], state[7:])
        torque = mass @ wanted + bias
        return barrier.safety_filter(state, torque, robot.mass_matrix_inverse(mass), bias)

    first = np.array([*scene.robot.q0, *np.zeros(7)]), np.zeros(7)
    compiled = step.lower(*first).compile()
    return lambda state, wanted: np.asarray(compiled(state, wanted))


def cbfpy_filter(scene: Scene, **options: object) -> Filter:
    """`paper_both`'s filter, compiled."""
    _configure_jax()
    import jax.numpy as jnp
    from cbfpy import CBF, CBFConfig

    points, masks, gains, radius = _barriers(scene)
    slow, fast = np.array([np.sort(-np.roots([1, k2, k1])) for k1, k2 in gains]).T

    class DoubleIntegrator(CBFConfig):
        def f(self, z):
            return jnp.concatenate([z[2:], jnp.zeros(2)])

        def g(self, z):
            return jnp.vstack([jnp.zeros((2, 2)), jnp.eye(2)])

        def h_2(self, z):
            return jnp.sum((masks * (z[:2] - points)) ** 2, axis=1) - radius**2

        def alpha_2(self, h):
            return slow * h

        def alpha(self, h):
            return fast * h

    barrier = CBF.from_config(DoubleIntegrator(n=4, m=2, **options))
    barrier.safety_filter(np.zeros(4), np.zeros(2))
    return lambda state, wanted: np.asarray(barrier.safety_filter(state, wanted))


def cvxpy_filter(scene: Scene) -> Filter:
    """Stated once with parameters, which is the fastest way to use it."""
    import cvxpy

    points, masks, gains, radius = _barriers(scene)
    acceleration, target = cvxpy.Variable(2), cvxpy.Parameter(2)
    matrix, lower = cvxpy.Parameter((5, 2)), cvxpy.Parameter(5)
    cost = cvxpy.Minimize(cvxpy.sum_squares(acceleration - target))
    problem = cvxpy.Problem(cost, [matrix @ acceleration >= lower])

    def solve(state: Array, wanted: Array) -> Array:
        offset, velocity = masks * (state[:2] - points), masks * state[2:]
        value, rate = np.sum(offset**2, axis=1) - radius**2, 2 * offset @ state[2:]
        matrix.value, target.value = 2 * offset, wanted
        lower.value = -2 * np.sum(velocity**2, axis=1) - gains[:, 1] * rate - gains[:, 0] * value
        problem.solve(solver=cvxpy.CLARABEL, warm_start=False)
        return acceleration.value

    return solve
