import numpy as np
import pytest
from scipy.spatial import ConvexHull

from tests.controllers.arms import ARMS, load


@pytest.mark.parametrize("name", ARMS)
def test_the_cover_contains_the_collision_geometry(name):
    (model, cover), random = load(name), np.random.default_rng(3)
    for part in model.description.collisions:
        body, pose = model.link_placement(part.link)
        vertices = part.mesh()[0]
        if part.kind not in ("mesh", "box"):  # a round part's mesh is a little larger than it is
            vertices = part.pose[:3, 3] + 0.97 * (vertices - part.pose[:3, 3])
        faces = vertices[ConvexHull(vertices).simplices]
        surface = np.einsum("fkv,fvi->fki", random.dirichlet([1, 1, 1], (len(faces), 20)), faces)
        points = (
            np.vstack([vertices, *surface, vertices.mean(axis=0)]) @ pose[:3, :3].T + pose[:3, 3]
        )
        mine = cover.bodies == body
        outside = np.linalg.norm(points[:, None] - cover.centers[mine], axis=2) - cover.radii[mine]
        assert outside.min(axis=1).max() <= 0, part.link
    assert cover.radii.max() < 0.15
