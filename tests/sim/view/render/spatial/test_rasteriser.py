import numpy as np
import pygame
import pytest
import trimesh

from sim.view.render import Camera
from sim.view.render.spatial.meshes import Mesh
from sim.view.render.spatial.rasteriser import Rasteriser

SIZE = (203, 181)  # px; no whole number of tiles
BALL = trimesh.creation.icosphere(4, radius=0.5)
CENTRES = np.array([[0.0, -0.25, 0.0], [0.2, 0.25, 0.1]])  # m; the balls pass through each other
RED, BLUE = (255, 0, 0), (0, 0, 255)


@pytest.fixture
def camera():
    camera = Camera(np.vstack([BALL.vertices + centre for centre in CENTRES]), planar=False)
    camera.area = pygame.FRect((0, 0), SIZE)
    return camera


def paint(rasteriser, triangles=BALL.faces, centres=CENTRES):
    """The pixels as (x, y, RGB), on green."""
    for centre, colour in zip(centres, (RED, BLUE)):
        pose = trimesh.transformations.translation_matrix(centre)
        rasteriser.add(Mesh.of(BALL.vertices, triangles), pose, colour)
    surface = pygame.Surface(SIZE, 0, 32)
    surface.fill((0, 255, 0))
    rasteriser.paint(surface)
    return pygame.surfarray.array3d(surface).astype(int)


def ray_traced(camera):
    """The index of the strongest colour channel in each pixel, from exact spheres."""
    right, down = (np.indices(SIZE).T + 0.5 - camera.area.center).T / camera.scale
    rays = np.stack([right, -down, np.full(SIZE, -camera.distance)], axis=-1) @ camera.axes
    rays /= np.linalg.norm(rays, axis=-1, keepdims=True)
    offsets = CENTRES - camera.eye
    along = rays @ offsets.T
    inside = 0.25 - (offsets**2).sum(axis=1) + along**2
    red, blue = np.moveaxis(np.where(inside > 0, along - np.sqrt(abs(inside)), np.inf), -1, 0)
    return np.argmin([red, np.full(SIZE, 1e9), blue], axis=0)


@pytest.mark.parametrize("samples", [1, 2])
@pytest.mark.parametrize("zoom", [1.0, 4.0], ids=["whole", "past the edges"])
def test_it_agrees_with_ray_tracing(camera, samples, zoom):
    camera.zoom(zoom, camera.area.center)
    drawn = paint(Rasteriser(camera, SIZE, 1.0, samples)).argmax(axis=2)
    assert min((drawn == 0).sum(), (drawn == 2).sum()) > 2000
    assert (drawn != ray_traced(camera)).mean() < 0.005


@pytest.mark.parametrize("share", [0.5, 1.0], ids=["at random", "inside out"])
def test_a_wrongly_wound_mesh_looks_the_same(camera, share):
    flipped = np.random.default_rng(0).random((len(BALL.faces), 1)) < share
    rasteriser = Rasteriser(camera, SIZE, 1.0, 2)
    wrong = paint(rasteriser, np.where(flipped, BALL.faces[:, ::-1], BALL.faces))
    assert (np.abs(wrong - paint(rasteriser)).max(axis=2) > 10).mean() < 0.002


def test_a_frame_leaves_nothing_in_the_next(camera):
    used, fresh = (Rasteriser(camera, SIZE, 1.0, 2) for _ in range(2))
    paint(used)
    assert (paint(used, centres=CENTRES[1:]) == paint(fresh, centres=CENTRES[1:])).all()
