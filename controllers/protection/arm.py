"""The barriers that protect a whole arm."""

from collections.abc import Sequence

import numpy as np

from controllers import checks
from controllers.barriers import (
    Barrier,
    JointSpeedBarrier,
    JointTravelBarrier,
    LinkBarrier,
    LoadBarrier,
    SelfCollisionBarrier,
    SingularityBarrier,
    TorqueBarrier,
)
from controllers.barriers.rates import JointAccelerationBarrier, TorqueRateBarrier
from controllers.barriers.torque import available_braking
from controllers.errors import ParameterError
from controllers.models import UrdfArm
from controllers.people.barrier import PeopleBarrier
from controllers.people.sighting import Sighting
from controllers.protection.exemptions import Exemptions
from controllers.protection.obstacle import Obstacle
from controllers.protection.tool import ToolProtection
from controllers.settings import Drive, Limits, RateLimits, Safety
from controllers.vectors import Array

# Shares of the rate limits that the reference plans with. The rest is for the tracker, if any.
_TORQUE_RATE_SHARE, _TRACKED_SHARE, _SERVO_SHARE = 0.7, 0.8, 0.97


class ArmProtection(ToolProtection):
    """Works out once what the arm can brake with and what is exempt, and then makes barriers.

    Args:
        model: the arm, with its limits on travel, speed and torque.
        start: (n,) its first pose.
        obstacles: as they are at the start.
        safety: the distances to keep.
        margin: on top of them [m].
        limits: on the arm's motion.
        drive: how the arm takes commands.
    """

    def __init__(
        self,
        model: UrdfArm,
        start: Array,
        obstacles: Sequence[Obstacle],
        safety: Safety,
        margin: float,
        limits: Limits,
        drive: Drive,
    ) -> None:
        self._model, self._limits, self._drive = model, limits, drive
        self._rates = rates = RateLimits.of(limits, drive, len(start))
        braking, self._joint_braking = available_braking(
            model.at_rest(start), model.torque_limits, rates.acceleration, model.axes
        )
        super().__init__(safety, margin, limits.braking or braking)
        if safety.protect == "arm":
            self.exemptions = Exemptions(model, start, obstacles, safety, margin)
            self.notes = list(self.exemptions.notes)
        self._for_limits = self._limit_barriers() if limits.enabled else []
        self._between_links: list[Barrier] = []
        if exemptions := self.exemptions:
            distance, law = safety.self_distance + margin, self._own_law
            hulls = exemptions.hulls_to_keep_apart(distance)
            if len(hulls.pairs):
                self._between_links = [
                    SelfCollisionBarrier(hulls, distance, law, closer=exemptions.closer)
                ]

    def people_barrier(
        self, sightings: Sequence[Sighting], obstacles: Sequence[Obstacle], safety: Safety
    ) -> Barrier:
        """It covers every link, also those that are exempt from the obstacles."""
        if not self._model.has_dynamics and any(each.part.rule == "force" for each in sightings):
            raise ParameterError(
                "people: force limiting needs the arm's inertias, which this model lacks. Give "
                'each link an <inertial>, or each part rule="separation".'
            )
        hulls = self._model.hulls.with_tool_radius(safety.tool_radius)
        for obstacle in obstacles:
            checks.require_methods("with people, an obstacle's shape", obstacle.shape, "slab")
        solids = [(obstacle.shape.slab(), obstacle.motion) for obstacle in obstacles]
        braking = self._braking, self._joint_braking
        return PeopleBarrier(hulls, sightings, solids, braking, self._drive)

    def _for_distances(self, obstacles: Sequence[Obstacle], safety: Safety) -> list[Barrier]:
        if not (self.exemptions or self._rates.any):  # a tool barrier's rows are not smoothed
            return super()._for_distances(obstacles, safety)
        hulls = self.exemptions.hulls if self.exemptions else self._model.tool_hull
        hulls = hulls.with_tool_radius(safety.tool_radius)
        shapes = self.shape_barriers(obstacles, safety, 0.0)
        return [LinkBarrier(hulls, shapes), *self._between_links] if shapes else self._between_links

    def _limit_barriers(self) -> list[Barrier]:
        model, limits, law, rates = self._model, self._limits, self._own_law, self._rates
        barriers: list[Barrier] = []
        if limits.manipulability:
            barriers.append(SingularityBarrier(model, limits.manipulability, law))
        if np.isfinite(model.lower).any():
            barriers.append(JointTravelBarrier(model.lower, model.upper, self._joint_braking, law))
        if np.isfinite(model.speed_limits).any():
            barriers.append(JointSpeedBarrier(model.speed_limits))
        if np.isfinite(model.torque_limits).any():
            barriers.append(TorqueBarrier(model.torque_limits, limits.torque_reserve))
            barriers.append(LoadBarrier(model, limits.load, law))
        if np.isfinite(rates.torque_rate).any():
            barriers.append(TorqueRateBarrier(_TORQUE_RATE_SHARE * rates.torque_rate))
        if np.isfinite([rates.acceleration, rates.jerk]).any():
            servo = self._drive.is_servo
            share, lag = (_SERVO_SHARE, self._drive.lag) if servo else (_TRACKED_SHARE, 0.0)
            barriers.append(
                JointAccelerationBarrier(share * rates.acceleration, share * rates.jerk, lag)
            )
        return barriers
