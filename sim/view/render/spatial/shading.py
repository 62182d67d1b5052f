"""Lights meshes and sends their front faces to the rasteriser."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from controllers.vectors import Array
from sim.view.render.camera import Camera
from sim.view.render.canvas import Canvas
from sim.view.render.palette import Colour
from sim.view.render.spatial.meshes import Mesh
from sim.view.render.spatial.rasteriser import paint

_LIGHT = np.array([-0.42, 0.66, 0.62])  # towards it, in the camera's axes
_AMBIENT, _DIFFUSE = 0.7, 0.3
_NEAREST = 4.0  # the most that perspective may enlarge a triangle that is drawn


class Instance(NamedTuple):
    """A mesh in the world."""

    mesh: Mesh
    rotation: Array  # (3, 3)
    origin: Array  # (3,) m
    materials: np.ndarray  # (T,)
    tones: Array | float = 1.0  # (3, T)


def brightness(normals: Array, camera: Camera) -> Array:
    """Of world normals (…, 3). The light moves with the camera, so no side is ever dark."""
    return _AMBIENT + normals @ _light(camera)


def draw_solids(
    canvas: Canvas, camera: Camera, instances: Sequence[Instance], colours: Sequence[Colour]
) -> None:
    light, world, lit, corners, count = _light(camera), [], [], [], 0
    for mesh, rotation, origin, _, tones in instances:
        world.append(mesh.vertices @ rotation.T + origin)
        # Not `@`: BLAS would start threads, which spin on the core that the physics needs.
        lit.append(tones * (_AMBIENT + np.einsum("i,ict->ct", light @ rotation, mesh.normals)))
        corners.append(mesh.corners + count)
        count += len(mesh.vertices)
    points, triangles = np.concatenate(world), np.concatenate(corners, axis=1)
    nearness = camera.magnification(camera.to_camera(points)) / _NEAREST  # linear on the screen
    screen = np.vstack([camera.project(points).T * canvas.scale, nearness])

    x, y, near = screen.take(triangles, axis=1)
    facing = (x[1] - x[0]) * (y[2] - y[0]) < (x[2] - x[0]) * (y[1] - y[0])
    front = np.flatnonzero(facing & (near.max(axis=0) < 1))
    shades = np.concatenate(lit, axis=1).take(front, axis=1)
    placed = screen.take(triangles.take(front, axis=1), axis=1)
    materials = np.concatenate([each.materials for each in instances])[front]
    paint(canvas.surface, np.concatenate([placed, shades[None]]), materials, colours)


def _light(camera: Camera) -> Array:
    return _DIFFUSE * _LIGHT / np.linalg.norm(_LIGHT) @ camera.axes
