"""Meshes ready for shading: smoothed, simplified, or made from a shape."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from controllers.models.geometry import Part
from controllers.shapes.solids import Slab
from controllers.vectors import Array
from sim.view.render.robot import BodyMesh

_CREASE = 0.6  # faces whose normals have a smaller cosine meet in a sharp edge
_WELD = 1e-5  # m
_PROBES = 20_000


class Mesh(NamedTuple):
    vertices: Array  # (V, 3) m
    corners: np.ndarray  # (3, T), the vertices of each triangle, anticlockwise from outside
    normals: Array  # (3, 3, T): x, y and z at those corners


class Skin(NamedTuple):
    """A mesh's colours. The hue is a triangle's, but the tone blends from corner to corner."""

    hues: np.ndarray  # (T, 3), RGB at full brightness
    tones: Array  # (3, T), 0 to 1


def faithful(part: BodyMesh) -> tuple[Mesh, Skin]:
    """The part as it is."""
    points, triangles, kept = _merged(part, _WELD)
    hues, tones = _hues_and_tones(part.colours[kept])
    return _smoothed(points, triangles), Skin(hues, np.tile(tones, (3, 1)))


def simplified(part: BodyMesh, cell: float) -> tuple[Mesh, Skin]:
    """The part with all vertices in each cube of side `cell` [m] merged."""
    if cell < _WELD:
        return faithful(part)
    points, triangles, _ = _merged(part, cell)
    if len(triangles) < 8:  # it is smaller than a cell
        return simplified(part, cell / 4)
    lowest_first = (triangles.argmin(axis=1)[:, None] + np.arange(3)) % 3
    triangles = np.unique(np.take_along_axis(triangles, lowest_first, axis=1), axis=0)
    # Outer and inner shells have merged, so take the colours that are seen from outside.
    normals, areas = _face_normals(points, triangles)
    outside = points[triangles].mean(axis=1) + 0.4 * cell * normals
    hues, tones = _hues_and_tones(_colours_near(part, outside))
    weights = np.repeat(areas + 1e-30, 3)
    shared = np.bincount(triangles.ravel(), weights * np.repeat(tones, 3))[triangles.T]
    shared /= np.bincount(triangles.ravel(), weights)[triangles.T]
    return _smoothed(points, triangles), Skin(hues, shared)


def solid(slab: Slab, sides: int) -> Mesh:
    """A box, a ball or a capsule, in the slab's own axes."""
    lower, upper = np.array(slab.lower), np.array(slab.upper)
    if (upper > lower).all():
        vertices, triangles = Part("", np.eye(4), "box", tuple(upper - lower)).mesh()
        return _smoothed(vertices + (lower + upper) / 2, triangles)
    north = np.linspace(1e-9, np.pi / 2, sides // 4 + 1)  # the equator comes twice, to stretch
    latitude, longitude = np.meshgrid(
        np.append(-north[::-1], north), np.arange(sides) * 2 * np.pi / sides, indexing="ij"
    )
    level = np.cos(latitude)
    outward = np.stack([level * np.cos(longitude), level * np.sin(longitude), np.sin(latitude)])
    outward = outward.reshape(3, -1).T
    here = np.arange(len(outward) - sides)
    east = here - here % sides + (here + 1) % sides
    corners = np.hstack([[here, east, east + sides], [here, east + sides, here + sides]])
    vertices = np.where(outward > 0, upper, lower) + slab.radius * outward
    return Mesh(vertices, corners, outward.T[:, corners].copy())


def _merged(part: BodyMesh, cell: float) -> tuple[Array, np.ndarray, np.ndarray]:
    """One point for each cube with vertices in it, the triangles left, and which those were."""
    cubes = np.floor(part.vertices / cell)
    merged = np.unique(cubes, axis=0, return_inverse=True)[1].ravel()
    a, b, c = (triangles := merged[part.triangles]).T
    kept = np.flatnonzero((a != b) & (b != c) & (c != a))
    return _best_points(part.vertices, part.triangles, merged), triangles[kept], kept


def _hues_and_tones(colours: np.ndarray) -> tuple[np.ndarray, Array]:
    brightest = colours.max(axis=1, keepdims=True) + 1
    return (colours + 1) * 255 // brightest, brightest[:, 0] / 256


def _face_normals(vertices: Array, triangles: np.ndarray) -> tuple[Array, Array]:
    """Unit normals, and twice the areas."""
    a, b, c = vertices[triangles.T]
    normals = np.cross(b - a, c - a)
    areas = np.linalg.norm(normals, axis=1)
    return normals / np.maximum(areas, 1e-30)[:, None], areas


def _colours_near(part: BodyMesh, points: Array) -> np.ndarray:
    """The colour of the part's surface where it is nearest to each point."""
    if (part.colours == part.colours[0]).all():
        return np.tile(part.colours[0], (len(points), 1))
    random, areas = np.random.default_rng(0), _face_normals(part.vertices, part.triangles)[1]
    faces = random.choice(len(areas), _PROBES, p=areas / areas.sum())
    weights = random.dirichlet(np.ones(3), _PROBES)
    probes = np.einsum("pc,pci->pi", weights, part.vertices[part.triangles[faces]])
    return part.colours[faces[KDTree(probes).query(points)[1]]]


def _best_points(vertices: Array, triangles: np.ndarray, merged: np.ndarray) -> Array:
    """For each group of vertices, the point nearest to the planes of their faces.

    Unlike their mean, it keeps edges sharp and round parts from shrinking.
    """
    count = merged.max() + 1
    means = np.zeros((count, 3))
    np.add.at(means, merged, vertices / np.bincount(merged)[merged, None])
    normals, areas = _face_normals(vertices, triangles)
    planes = areas[:, None, None] * normals[:, :, None] * normals[:, None, :]
    stiffness, pull = np.zeros((count, 3, 3)), np.zeros((count, 3, 1))
    for corner in triangles.T:
        np.add.at(stiffness, merged[corner], planes)
        offsets = vertices[corner] - means[merged[corner]]
        np.add.at(pull, merged[corner], planes @ offsets[:, :, None])
    tether = 0.02 * np.trace(stiffness, axis1=1, axis2=2) + 1e-30  # holds it where planes do not
    return means + np.linalg.solve(stiffness + tether[:, None, None] * np.eye(3), pull)[:, :, 0]


def _smoothed(vertices: Array, triangles: np.ndarray) -> Mesh:
    """Give each corner the mean normal of the faces around it, up to any crease."""
    normals, areas = _face_normals(vertices, triangles)
    corners = np.ascontiguousarray(triangles.T)
    faces = np.tile(np.arange(len(triangles)), 3)
    shape = len(vertices), len(triangles)
    around = csr_array((np.sqrt(areas)[faces], (corners.ravel(), faces)), shape)[corners.ravel()]
    own = np.repeat(faces, np.diff(around.indptr))
    around.data *= np.einsum("ij,ij->i", normals[own], normals[around.indices]) > _CREASE
    mean = around @ normals
    mean /= np.maximum(np.linalg.norm(mean, axis=1, keepdims=True), 1e-30)
    return Mesh(vertices, corners, mean.T.reshape(3, 3, -1).copy())
