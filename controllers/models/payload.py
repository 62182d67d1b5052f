"""A part that the arm carries."""

from itertools import product
from typing import NamedTuple

import numpy as np
from typing_extensions import Self

from controllers import checks
from controllers.errors import ParameterError
from controllers.shapes import Shape
from controllers.vectors import Array


class Payload(NamedTuple):
    """All points within `radius` of the convex hull of `vertices`, in the tool link's frame."""

    vertices: Array  # (V, 3) m
    radius: float  # m
    mass: float  # kg
    center: Array  # (3,) m, of mass
    inertia: Array  # (3, 3) kg·m², about that centre

    @classmethod
    def of(cls, shape: Shape, mass: float) -> Self:
        """With the mass spread evenly. A capsule's inertia is somewhat too small."""
        checks.require_methods("the carried part", shape, "slab")
        mass = checks.positive("the carried part's mass", mass, or_zero=True)
        origin, axes, lower, upper, radius = shape.slab()
        if not np.isfinite([lower, upper]).all():
            raise ParameterError("a carried part must have an end. Use a Sphere, Capsule or Box.")
        vertices = np.array(list(product(*map(set, zip(lower, upper))))) @ axes + origin
        spread = np.subtract(upper, lower) ** 2 / 12 + radius**2 / 5  # m², along each axis
        inertia = mass * axes.T @ np.diag(spread.sum() - spread) @ axes
        return cls(vertices, radius, mass, vertices.mean(axis=0), inertia)
