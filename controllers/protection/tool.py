"""The barriers that keep a tool from obstacles."""

from collections.abc import Sequence

from controllers.barriers import Barrier, BarrierLaw, ReachBarrier, ShapeBarrier
from controllers.errors import ParameterError
from controllers.people.sighting import Sighting
from controllers.protection.exemptions import Exemptions
from controllers.protection.obstacle import Obstacle
from controllers.sensing.mounted_sensor import MountedSensor
from controllers.settings import Safety
from controllers.vectors import Floats


class ToolProtection:
    """Makes barriers for each new set of obstacles.

    Args:
        safety: the distances to keep.
        margin: on top of them [m].
        braking: the tool's deceleration to plan with [m/s²].

    Attributes:
        exemptions: of the links, if those are protected.
        notes: sentences on what is not protected.
    """

    def __init__(self, safety: Safety, margin: float, braking: float) -> None:
        self._margin, self._braking = margin, braking
        self._own_law = self._law(safety, safety.self_gains, "distance")
        self._for_limits: list[Barrier] = []
        self.exemptions: Exemptions | None = None
        self.notes: list[str] = []

    def keep_within(self, base: Floats, inner: float, outer: float) -> None:
        """Keep the tool between these distances [m] from `base`."""
        self._for_limits.append(ReachBarrier(base, inner, outer, self._own_law))

    def carry(self, position: Floats, margin: float) -> None:
        """Have the next barriers cover what the arm carries now, if they cover links."""

    def barriers(self, obstacles: Sequence[Obstacle], safety: Safety) -> list[Barrier]:
        """Those for the limits and the distances."""
        return self._for_limits + (self._for_distances(obstacles, safety) if safety.enabled else [])

    def people_barrier(
        self,
        sightings: Sequence[Sighting],
        obstacles: Sequence[Obstacle],
        safety: Safety,
        mounted: MountedSensor | None,
    ) -> Barrier:
        raise ParameterError("TwoLinkArm has no links to keep from people. Give its URDF instead.")

    def shape_barriers(
        self, obstacles: Sequence[Obstacle], safety: Safety, radius: float
    ) -> list[ShapeBarrier]:
        """For a ball of `radius` [m]. Each is labelled with its obstacle's index."""
        return [
            ShapeBarrier(
                obstacle.shape,
                safety.safe_distance + self._margin + radius,
                self._law(safety, obstacle.gains, safety.barrier),
                motion=obstacle.motion,
                priority=obstacle.priority,
                label=index,
                exempt=self.exemptions.links(obstacle) if self.exemptions else (),
                name=obstacle.name,
            )
            for index, obstacle in enumerate(obstacles)
            if obstacle.enforced
        ]

    def _for_distances(self, obstacles: Sequence[Obstacle], safety: Safety) -> list[Barrier]:
        return [*self.shape_barriers(obstacles, safety, safety.tool_radius)]

    def _law(self, safety: Safety, gains: Sequence[float], form: str) -> BarrierLaw:
        return BarrierLaw((gains[0], gains[1]), form, self._braking, safety.recovery_speed)
