"""Bounds the speed of every link at every part of the people around the arm."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from controllers.barriers import Barrier
from controllers.barriers.condition import FASTEST
from controllers.barriers.links import bounded_axes, solid_table
from controllers.barriers.table import RowTable
from controllers.collision import Hulls
from controllers.collision.gjk import SIMPLEX
from controllers.drives.servo import LAG_ERROR
from controllers.models import ArmMotion
from controllers.paths import Path
from controllers.people import rows
from controllers.people.clamping import SHAPE_COLUMNS, SHAPE_RADIUS
from controllers.people.contact import Law
from controllers.people.sighting import Sighting
from controllers.sensing.mounted_sensor import MountedSensor
from controllers.settings import Drive
from controllers.shapes.solids import Slab
from controllers.vectors import Array, norm

_APPROACH = 50.0  # 1/s, the most at which a speed closes on its bound
_HARDEST = 8.0  # m/s², the most braking that is planned with
_SETTLING = 2.5  # times the lag of that law, after which a speed is on its bound


class PeopleBarrier(Barrier):
    """No row asks a link to move, so standing still always meets them all. It reads the rows
    of the drive's limits, so it must come after those barriers.

    Args:
        hulls: the arm's geometry, with anything that it carries.
        sightings: of the body parts.
        obstacles: that a part may be clamped against, each with its motion.
        braking: the decelerations to plan with: the tool's [m/s²], and (n,) the joints' [rad/s²].
        drive: how the arm takes commands.
        mounted: the wrist sensor, whose tool is not in the arm's model.
    """

    def __init__(
        self,
        hulls: Hulls,
        sightings: Sequence[Sighting],
        obstacles: Sequence[tuple[Slab, Path | None]],
        braking: tuple[float, Array],
        drive: Drive,
        mounted: MountedSensor | None = None,
    ) -> None:
        self._mounted = mounted
        self._hulls, self.joint_count, self._drive = hulls, hulls.joints, drive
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
        self._braking = min(braking[0], _HARDEST)
        self._constants: tuple[Any, ...] = (
            np.vstack([vertices, np.zeros(3)]),  # two spare rows, for a part's axis
            solids,
            np.array([_ends(hull.vertices) for hull in hulls.parts]),
            parts,
            np.zeros((*pairs, *SIMPLEX)),
            np.array([bounded_axes(slab) for slab in slabs]).reshape(-1, 3, 5),
            self._shapes,
            np.minimum(braking[1], 1e6),
            np.zeros((hulls.joints + rows.SCRATCH, hulls.joints)),
        )
        self._smoothing = 0.0  # that `_law` is for

    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        for index, path in self._moving:
            position, velocity, _ = path.at(arm.time)
            self._shapes[index, :SHAPE_RADIUS] = (*position, norm(velocity))
        if arm.smoothing != self._smoothing:
            self._smoothing, self._law = arm.smoothing, self._law_for(arm)
        mass = arm.mass_matrix + self._mounted.inertia(arm) if self._mounted else arm.mass_matrix
        motion = arm.frames, arm.twists, arm.velocity, arm.acceleration, mass
        arguments = *motion, *self._constants, table.reserve(self._most), table.count
        table.count = rows.fill_rows(arm.time, self._law, *arguments)

    def link_of(self, source: int) -> str:
        return self._hulls.parts[source // len(self._names)].link

    def name_of(self, source: int) -> str:
        return self._names[source % len(self._names)]

    def _law_for(self, arm: ArmMotion) -> Law:
        drive = self._drive
        rate = min(_APPROACH, FASTEST / drive.period, arm.smoothing)
        reaction = _SETTLING * (1 / rate + 1 / arm.smoothing) + LAG_ERROR * drive.lag
        return rate, arm.memory, drive.period, reaction, self._braking, drive.delay + drive.period


def _ends(vertices: Array) -> Array:
    """(6,): two vertices that are about as far apart as any."""
    first = vertices[np.linalg.norm(vertices - vertices.mean(axis=0), axis=1).argmax()]
    return np.append(first, vertices[np.linalg.norm(vertices - first, axis=1).argmax()])
