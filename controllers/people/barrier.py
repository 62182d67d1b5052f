"""Bounds the speed of every link at every part of the people around the arm."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from controllers.barriers import Barrier
from controllers.barriers.links import bounded_axes, solid_table
from controllers.barriers.table import RowTable
from controllers.collision import Hulls
from controllers.collision.gjk import SIMPLEX
from controllers.models import ArmMotion
from controllers.paths import Path
from controllers.people import rows
from controllers.people.clamping import SHAPE_COLUMNS, SHAPE_RADIUS
from controllers.people.law import Law
from controllers.people.sighting import Sighting
from controllers.sensing.mounted_sensor import MountedSensor
from controllers.shapes.solids import Slab
from controllers.vectors import Array, norm


class PeopleBarrier(Barrier):
    """No row asks a link to move, so standing still always meets them all. It reads the rows
    of the drive's limits, so it must come after those barriers.

    Args:
        hulls: the arm's geometry, with anything that it carries.
        sightings: of the body parts.
        obstacles: that a part may be clamped against, each with its motion.
        law: how quickly the arm can slow down.
        braking: (n,) the joints' decelerations to plan with [rad/s²].
        mounted: the wrist sensor, whose tool is not in the arm's model.
    """

    def __init__(
        self,
        hulls: Hulls,
        sightings: Sequence[Sighting],
        obstacles: Sequence[tuple[Slab, Path | None]],
        law: Law,
        braking: Array,
        mounted: MountedSensor | None = None,
    ) -> None:
        self._hulls, self.joint_count, self._law, self._mounted = hulls, hulls.joints, law, mounted
        self._names = [each.part.name for each in sightings]
        self.feeds = {
            name + f" ({index})" * (name in self._names[:index]): sightings[index]
            for index, name in enumerate(self._names)
        }
        self._moving = [(index, path) for index, (_, path) in enumerate(obstacles) if path]
        parts = np.zeros((len(sightings), len(sightings[0].row)))
        for index, sighting in enumerate(sightings):
            sighting.move_to(parts, index)
        vertices, solids = solid_table(hulls, [])
        pairs, slabs = (len(solids), len(sightings)), [slab for slab, _ in obstacles]
        self._shapes = np.zeros((len(slabs), SHAPE_COLUMNS))
        self._shapes[:, SHAPE_RADIUS] = [slab.radius for slab in slabs]
        self._most = rows.MOST_ROWS * pairs[0] * pairs[1] + 4 * hulls.joints
        self._constants: tuple[Any, ...] = (
            np.vstack([vertices, np.zeros(3)]),  # two spare rows, for a part's axis
            solids,
            np.array([_ends(hull.vertices) for hull in hulls.parts]),
            parts,
            np.zeros((*pairs, *SIMPLEX)),
            np.array([bounded_axes(slab) for slab in slabs]).reshape(-1, 3, 5),
            self._shapes,
            np.minimum(braking, 1e6),
            np.zeros((hulls.joints + rows.SCRATCH, hulls.joints)),
        )

    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        for index, path in self._moving:
            position, velocity, _ = path.at(arm.time)
            self._shapes[index, :SHAPE_RADIUS] = (*position, norm(velocity))
        mass = arm.mass_matrix + self._mounted.inertia(arm) if self._mounted else arm.mass_matrix
        motion = arm.frames, arm.twists, arm.velocity, arm.acceleration, mass
        arguments: Any = *motion, *self._constants, table.reserve(self._most), table.count
        table.count = rows.fill_rows(arm.time, self._law, *arguments)

    def link_of(self, source: int) -> str:
        return self._hulls.parts[source // len(self._names)].link

    def name_of(self, source: int) -> str:
        return self._names[source % len(self._names)]


def _ends(vertices: Array) -> Array:
    """(6,): two vertices that are about as far apart as any."""
    first = vertices[np.linalg.norm(vertices - vertices.mean(axis=0), axis=1).argmax()]
    return np.append(first, vertices[np.linalg.norm(vertices - first, axis=1).argmax()])
