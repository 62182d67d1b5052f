"""Covers an arm's collision geometry with spheres."""

from functools import lru_cache
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import ConvexHull, HalfspaceIntersection, QhullError

from controllers.errors import ModelError
from controllers.models.base import Cover
from controllers.models.geometry import Part
from controllers.vectors import Array, require_positive

if TYPE_CHECKING:
    from controllers.models.urdf_arm import UrdfArm

_SKIN = 0.001  # m; PyBullet pads every convex mesh by this much
_MOST_SPHERES = 12  # for one part
_POSES = 1500  # sampled to find out which spheres can meet
_NEAR = 0.02  # m


def cover_arm(model: "UrdfArm", tolerance: float) -> Cover:
    require_positive("the cover's tolerance", tolerance)
    spheres = []
    for part in model.description.collisions:
        body, pose = model.link_placement(part.link)
        for *center, radius in cover_part(part, tolerance):
            spheres.append((body, *(pose[:3, :3] @ center + pose[:3, 3]), radius))
    if not any(body for body, *_ in spheres):
        raise ModelError(
            f"{model.description.path}: no moving link has a <collision> element, so only the "
            'tool can be protected. Add them, or protect the tool alone (safety.protect = "tool").'
        )
    table = np.array(sorted(spheres, key=lambda sphere: sphere[0]))
    fields = model.joints, table[:, 0].astype(int), table[:, 1:4], table[:, 4]
    return Cover(*fields, _meeting_pairs(model, Cover(*fields, np.zeros((0, 2), int))))


def cover_part(part: Part, tolerance: float) -> Array:
    """(k, 4) centres in the link's frame and radii of spheres that contain the part's hull."""
    if part.kind == "sphere":
        return np.array([[*part.pose[:3, 3], part.size[0]]])
    return _cover_hull(part.mesh()[0].tobytes(), tolerance)


@lru_cache(maxsize=256)
def _cover_hull(vertex_bytes: bytes, tolerance: float) -> Array:
    """Cut the hull into ever more convex cells. A ball around a cell's corners contains it."""
    vertices = np.frombuffer(vertex_bytes).reshape(-1, 3)
    try:
        hull = ConvexHull(vertices)
    except QhullError:  # flat
        hull = ConvexHull(
            (vertices[:, None] + _SKIN * np.vstack([np.eye(3), -np.eye(3)])).reshape(-1, 3)
        )
    inner = _fill(hull)
    tried = []
    for count in range(1, _MOST_SPHERES + 1):
        seeds = _spread(inner, count)
        balls = np.array([_enclose(_cell(hull, seeds, index)) for index in range(count)])
        depth = -(balls[:, :3] @ hull.equations[:, :3].T + hull.equations[:, 3]).max(axis=1)
        tried.append(((balls[:, 3] - depth).max(), balls))
        if tried[-1][0] <= tolerance:
            break
    # Blunt ends keep some overhang however they are cut; many more spheres then buy little.
    enough = max(tolerance, 1.2 * min(overhang for overhang, _ in tried))
    balls = next(balls for overhang, balls in tried if overhang <= enough)
    return balls + np.array([0.0, 0.0, 0.0, _SKIN])


def _fill(hull: ConvexHull, count: int = 1500) -> Array:
    """Points spread evenly through the hull, from tetrahedra on its faces."""
    middle = hull.points[hull.vertices].mean(axis=0)
    faces = hull.points[hull.simplices] - middle
    volumes = np.abs(np.linalg.det(faces))
    random = np.random.default_rng(0)
    chosen = faces[random.choice(len(faces), count, p=volumes / volumes.sum())]
    return middle + np.einsum("pv,pvi->pi", random.dirichlet(np.ones(4), count)[:, :3], chosen)


def _spread(points: Array, count: int) -> Array:
    """Lloyd's k-means, started from slices along the longest axis."""
    axis = np.linalg.eigh(np.cov(points.T))[1][:, -1]
    slices = np.array_split(points[np.argsort(points @ axis)], count)
    seeds = np.array([piece.mean(axis=0) for piece in slices])
    for _ in range(20):
        nearest = (np.sum(seeds**2, axis=1) - 2 * points @ seeds.T).argmin(axis=1)
        for index in np.unique(nearest):
            seeds[index] = points[nearest == index].mean(axis=0)
    return seeds


def _cell(hull: ConvexHull, seeds: Array, index: int) -> Array:
    """The corners of the part of the hull that is nearest to one seed."""
    seed, others = seeds[index], np.delete(seeds, index, axis=0)
    between = np.column_stack([others - seed, (seed @ seed - np.sum(others**2, axis=1)) / 2])
    return HalfspaceIntersection(
        np.vstack([hull.equations, between]), seed, qhull_options="QJ"
    ).intersections


def _enclose(points: Array) -> Array:
    """Nearly the smallest ball around the points, by stepping towards the farthest one."""
    center = (points.min(axis=0) + points.max(axis=0)) / 2
    squares = np.sum(points**2, axis=1)
    for step in range(8, 160):
        center += (points[(squares - 2 * points.dot(center)).argmax()] - center) / step
    return np.append(center, np.linalg.norm(points - center, axis=1).max())


def _meeting_pairs(model: "UrdfArm", cover: Cover) -> np.ndarray:
    """Spheres on bodies that are not neighbours, and that come near in some poses but not most.

    Spheres that are nearly always near sit on either side of a joint, whose travel protects them.
    """
    pairs = np.array(list(combinations(range(len(cover.radii)), 2)), int).reshape(-1, 2)
    first, second = pairs[cover.bodies[pairs[:, 1]] - cover.bodies[pairs[:, 0]] > 1].T
    poses = model.sample_poses(_POSES)
    centers = np.array([model.at_rest(pose).frames[:3] @ cover.placing for pose in poses])
    distance = np.linalg.norm(centers[:, :, first] - centers[:, :, second], axis=1)
    near = (distance < cover.radii[first] + cover.radii[second] + _NEAR).mean(axis=0)
    return np.column_stack([first, second])[(near > 0) & (near < 0.5)]
