import numpy as np
import pygame

from sim.view.render.spatial.rasteriser import paint


def test_the_rasteriser_shades_and_lets_triangles_pass_through_each_other():
    x, y = [-50, 250, -50], [-50, -50, 250]
    rising, level = [x, y, [0.0, 0.9, 0.0], [0.0, 1.0, 0.0]], [x, y, [0.3] * 3, [1.0] * 3]
    surface = pygame.Surface((100, 80), 0, 32)
    paint(surface, np.dstack([rising, level]), np.array([0, 1]), [(255, 0, 0), (0, 0, 255)])
    row = pygame.surfarray.array3d(surface)[:, 40].astype(int)
    assert (row[:49, 2] > 250).all()
    assert not row[51:, 2].any()
    np.testing.assert_allclose(row[52:, 0], 255 * (np.arange(52, 100) + 50.5) / 300, atol=3)
