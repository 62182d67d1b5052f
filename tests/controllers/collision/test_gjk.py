import coal
import numpy as np
import pytest
from hypothesis import given
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from controllers.collision.gjk import SIMPLEX, closest_points
from tests.controllers.strategies import randoms


def convex(points):
    hull = ConvexHull(points)
    vertices, faces = coal.StdVec_Vec3s(), coal.StdVec_Triangle()
    vertices.extend(points[hull.vertices])
    index = {old: new for new, old in enumerate(hull.vertices)}
    faces.extend(coal.Triangle(*(index[corner] for corner in face)) for face in hull.simplices)
    return coal.Convex(vertices, faces)


@given(random=randoms)
def test_distances_match_coal_also_when_warm_started(random):
    a, b = random.uniform(-0.1, 0.1, (2, 12, 3))
    simplex, shapes = np.zeros(SIMPLEX), (convex(a), convex(b))
    fixed = (12, 24, (*map(tuple, np.eye(3)), (0.0, 0.0, 0.0)))
    for _ in range(4):
        turn, at = Rotation.random(None, random).as_matrix(), random.uniform(-0.25, 0.25, 3)
        moved = (0, 12, (*map(tuple, turn.T), tuple(at)))
        guess = tuple(at / np.linalg.norm(at))
        distance, normal, point = closest_points(np.vstack([a, b]), moved, fixed, simplex, guess)
        poses, answer = (coal.Transform3s(turn, at), coal.Transform3s()), coal.DistanceResult()
        exact = coal.distance(
            shapes[0], poses[0], shapes[1], poses[1], coal.DistanceRequest(), answer
        )
        if exact <= 0:
            assert distance <= exact + 1e-6
        else:
            assert distance == pytest.approx(exact, abs=1e-6)
            assert (point - distance * np.array(normal)) @ normal == pytest.approx(
                (b @ normal).max()
            )
