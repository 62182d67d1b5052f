import numpy as np
from scipy.spatial import ConvexHull

from controllers.collision.hulls import simplify


def test_a_simplified_hull_with_its_radius_contains_the_whole_and_little_more():
    random = np.random.default_rng(0)
    points = random.standard_normal((3000, 3))
    points *= [0.2, 0.05, 0.05] / np.linalg.norm(points, axis=1, keepdims=True)
    kept, radius = simplify(points[ConvexHull(points).vertices])
    directions = random.standard_normal((3, 5000))
    directions /= np.linalg.norm(directions, axis=0)
    beyond = (kept @ directions).max(axis=0) + radius - (points @ directions).max(axis=0)
    assert len(kept) < 600
    assert 0 <= beyond.min() <= beyond.max() < 0.001
