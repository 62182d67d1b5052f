"""Random shapes, for the property tests."""

import numpy as np
from hypothesis import strategies as st

from controllers.shapes import Box, Capsule, HalfSpace, Sphere

randoms = st.integers(0, 2**32).map(np.random.default_rng)
KINDS = ("sphere", "capsule", "box", "half_space")


def random_shape(random, kind):
    center = random.uniform(-0.3, 0.3, 3)
    if kind == "sphere":
        return Sphere(center, random.uniform(0, 0.1))
    if kind == "capsule":
        return Capsule(center, center + random.uniform(-0.3, 0.3, 3), random.uniform(0, 0.1))
    if kind == "box":
        return Box(center, random.uniform(0.05, 0.5, 3), random.uniform(-3, 3, 3))
    return HalfSpace(center, random.standard_normal(3))
