"""Measures clearance from the joints' readings, with the library's geometry and no PyBullet."""

import math
from collections.abc import Sequence

from controllers.barriers import LinkBarrier, SelfCollisionBarrier, ShapeBarrier
from controllers.collision import CARRIED, Hull
from controllers.models import ArmMotion
from controllers.paths import PathPoint
from controllers.protection.exemptions import Exemptions
from controllers.vectors import ZERO, Vec3
from sim.assembly import Arm, Stage
from sim.world.bounds import NOTHING
from sim.world.witness import Clearance


class _Displacement:
    position = ZERO

    def at(self, time: float) -> PathPoint:
        return PathPoint(self.position)


class JointWitness:
    """It measures the same pairs as a simulation's witness, and a carried part against shapes."""

    def __init__(
        self, stage: Stage, arm: Arm, exemptions: Exemptions | None, carried: Sequence[Hull] = ()
    ) -> None:
        scene, self._boundaries = stage.scene, stage.boundaries
        self._safety = safety = scene.safety
        exemptions = exemptions if scene.measures_arm else None
        hulls = exemptions.hulls if exemptions else arm.model.tool_hull
        motions = [_Displacement() if each.motion else None for each in stage.boundaries]
        self._motions = list(filter(None, motions))
        shapes = [
            ShapeBarrier(
                each.shape,
                safety.safe_distance,
                motion=motion,
                exempt=exemptions.links(each) if exemptions else each.exempt,
            )
            for each, motion in zip(stage.boundaries, motions)
        ]
        loaded = hulls.carrying(() if CARRIED in safety.exempt_links else carried)
        self._to_shapes = LinkBarrier(
            loaded.with_tool_radius(scene.robot.tool_radius),
            shapes,
            exemptions.idle if exemptions else (),
        )
        self._to_links = SelfCollisionBarrier(hulls, safety.self_distance)

    def measure(self, arm: ArmMotion, moved: Sequence[Vec3]) -> Clearance:
        """`moved` has the displacement [m] of each boundary that has a motion."""
        for motion, position in zip(self._motions, moved):
            motion.position = position
        clearance = Clearance(math.inf, NOTHING, False)
        if self._to_shapes.names:
            gaps = self._to_shapes.gaps(arm)
            least, (link, index) = float(gaps.min()), self._to_shapes.names[gaps.argmin()]
            touches = least + self._safety.safe_distance <= 0 and self._boundaries[index].enforced
            clearance = Clearance(least, index, touches, link)
        if self._to_links.names:
            gaps = self._to_links.gaps(arm)
            pair = self._to_links.names[gaps.argmin()]
            clearance.between_links, clearance.pair = float(gaps.min()), pair
        return clearance
