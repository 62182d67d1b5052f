"""paper_both's safety filter, written for cbfpy and for CVXPY. Both work in continuous time."""

import os
from collections.abc import Callable

import numpy as np

from controllers.vectors import Array
from sim import Scene

Filter = Callable[[Array, Array], Array]
"""From the state (x, y, vx, vy) and the wanted acceleration to the safe one."""


def _barriers(scene: Scene) -> tuple[Array, Array, Array, float]:
    """h_i = |masks_i · (x − points_i)|² − radius², with its gains."""
    room, obstacle = scene.workspace, scene.obstacles[0]
    assert room is not None
    points = np.array([room.min, room.max, room.min, room.max, obstacle.center])
    masks = np.array([[1, 0], [1, 0], [0, 1], [0, 1], [1, 1]], dtype=float)
    gains = np.array([room.gains] * 4 + [obstacle.gains])
    return points, masks, gains, scene.safety.safe_distance + scene.safety.margin


def cbfpy_filter(scene: Scene, **options: object) -> Filter:
    """In 64 bits on one thread, as its manual advises, and compiled."""
    os.environ.update(
        JAX_ENABLE_X64="1",
        JAX_PLATFORMS="cpu",
        XLA_FLAGS="--xla_cpu_multi_thread_eigen=false",
        OPENBLAS_NUM_THREADS="1",
    )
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
