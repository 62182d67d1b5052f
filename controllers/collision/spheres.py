"""Covers an arm's hulls with spheres, for users' own barriers. The built-in ones use the hulls."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from controllers.checks import require_positive
from controllers.collision.hulls import TOOL, Hull, Hulls
from controllers.vectors import Array

if TYPE_CHECKING:
    from scipy.spatial import ConvexHull

_THICKNESS = 0.001  # m, given to a flat hull
_MOST_SPHERES = 12  # for one hull
_NEAR = 0.02  # m


@dataclass(frozen=True, eq=False)
class Cover:
    """P spheres that together contain the arm's collision geometry, ordered from the base out."""

    joints: int  # n
    bodies: np.ndarray  # (P,), the number of joints between the base and each sphere
    centers: Array  # (P, 3) m, in the frame of that body's joint
    radii: Array  # (P,) m
    pairs: np.ndarray  # (K, 2), the spheres that can meet
    hulls: Hulls | None = field(default=None, init=False)  # what they cover, unless changed by hand

    @cached_property
    def fixed(self) -> int:
        """How many of the first spheres belong to the base."""
        return int(np.count_nonzero(self.bodies == 0))

    @cached_property
    def placing(self) -> Array:
        """(4 (n + 1), P): `ArmMotion.frames` times this gives the centres in the world."""
        placing = np.zeros((len(self.radii), self.joints + 1, 4))
        homogeneous = np.column_stack([self.centers, np.ones(len(self.radii))])
        placing[np.arange(len(self.radii)), self.bodies] = homogeneous
        return placing.reshape(len(self.radii), -1).T

    def spheres_as_hulls(self) -> Hulls:
        """Each sphere as a hull of one vertex, with only `pairs` to be kept apart."""
        spheres = enumerate(zip(self.bodies, self.centers, self.radii))
        parts = tuple(Hull(f"sphere {i}", body, at[None], r) for i, (body, at, r) in spheres)
        listed = set(map(frozenset, self.pairs.tolist()))
        others = (p for p in combinations(range(len(parts)), 2) if frozenset(p) not in listed)
        return Hulls(self.joints, parts).without_pairs((parts[i].link for i in p) for p in others)


def cover_hulls(hulls: Hulls, tolerance: float, frames: Array) -> Cover:
    """`frames` (k, 4, 4 (n + 1)) are sampled poses, which show the spheres that can meet."""
    require_positive("the cover's tolerance", tolerance)
    table = np.array(
        [
            (part.body, *center, radius + part.radius + 1e-9)
            for part in hulls.parts
            if part.link != TOOL
            for *center, radius in _cover_hull(part.vertices.tobytes(), tolerance)
        ]
    )
    fields = hulls.joints, table[:, 0].astype(int), table[:, 1:4], table[:, 4]
    cover = Cover(*fields, _meeting_pairs(Cover(*fields, np.zeros((0, 2), int)), frames))
    object.__setattr__(cover, "hulls", hulls)
    return cover


@lru_cache(maxsize=256)
def _cover_hull(vertex_bytes: bytes, tolerance: float) -> Array:
    """Cut the hull into ever more convex cells. A ball around a cell's corners contains it."""
    from scipy.spatial import ConvexHull, QhullError

    vertices = np.frombuffer(vertex_bytes).reshape(-1, 3)
    if len(vertices) == 1:
        return np.array([[*vertices[0], 0.0]])
    try:
        hull = ConvexHull(vertices)
    except QhullError:  # flat
        hull = ConvexHull(
            (vertices[:, None] + _THICKNESS * np.vstack([np.eye(3), -np.eye(3)])).reshape(-1, 3)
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
    return next(balls for overhang, balls in tried if overhang <= enough)


def _fill(hull: "ConvexHull", count: int = 1500) -> Array:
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


def _cell(hull: "ConvexHull", seeds: Array, index: int) -> Array:
    """The corners of the part of the hull that is nearest to one seed."""
    from scipy.spatial import HalfspaceIntersection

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


def _meeting_pairs(cover: Cover, frames: Array) -> np.ndarray:
    """Spheres on bodies that are not neighbours, and that come near in some poses but not most.

    Spheres that are nearly always near sit on either side of a joint, whose travel protects them.
    """
    pairs = np.array(list(combinations(range(len(cover.radii)), 2)), int).reshape(-1, 2)
    first, second = pairs[cover.bodies[pairs[:, 1]] - cover.bodies[pairs[:, 0]] > 1].T
    centers = frames[:, :3] @ cover.placing
    distance = np.linalg.norm(centers[:, :, first] - centers[:, :, second], axis=1)
    near = (distance < cover.radii[first] + cover.radii[second] + _NEAR).mean(axis=0)
    return np.column_stack([first, second])[(near > 0) & (near < 0.5)]
