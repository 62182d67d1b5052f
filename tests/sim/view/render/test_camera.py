import numpy as np
import pytest

from sim.view.render import Camera


@pytest.mark.parametrize("planar", [True, False])
def test_unproject_undoes_project(planar):
    points = np.random.default_rng(0).normal(size=(20, 3))
    camera = Camera(points, planar)
    camera.orbit((80, 30))
    camera.zoom(2.0, (10, 10))
    for point in points:
        np.testing.assert_allclose(camera.unproject(camera.project(point), point), point)
        *scaled, w = camera.projection @ [*point, 1.0]
        np.testing.assert_allclose(np.divide(scaled, w), camera.project(point))
