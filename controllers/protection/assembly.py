"""Assembles the barriers that protect an arm."""

from collections.abc import Sequence

import numpy as np

from controllers.barriers import (
    BarrierLaw,
    JointSpeedBarrier,
    JointTravelBarrier,
    LinkBarrier,
    LoadBarrier,
    ReachBarrier,
    SelfCollisionBarrier,
    ShapeBarrier,
    SingularityBarrier,
    TorqueBarrier,
)
from controllers.barriers.rates import JointAccelerationBarrier, TorqueRateBarrier
from controllers.barriers.torque import available_braking
from controllers.models import TwoLinkArm, UrdfArm
from controllers.protection.exemptions import Exemptions
from controllers.protection.obstacle import Obstacle
from controllers.references.base import Barrier
from controllers.settings import Drive, Limits, RateLimits, Safety
from controllers.vectors import Array

# Shares of the rate limits that the reference plans with. The rest is for the tracker, if any.
_TORQUE_RATE_SHARE, _TRACKED_SHARE, _SERVO_SHARE = 0.7, 0.8, 0.97


class Protection:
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
        model: UrdfArm | TwoLinkArm,
        start: Array,
        obstacles: Sequence[Obstacle],
        safety: Safety,
        margin: float,
        limits: Limits,
        drive: Drive,
    ) -> None:
        self._model, self._margin, self._limits, self._drive = model, margin, limits, drive
        self._rates = rates = RateLimits.of(limits, drive, len(start))
        self.is_rate_limited = np.isfinite(
            [rates.torque_rate, rates.acceleration, rates.jerk]
        ).any()
        braking, self._joint_braking = np.inf, np.full(len(start), np.inf)
        self.exemptions = None
        if isinstance(model, UrdfArm):
            braking, self._joint_braking = available_braking(
                model.at_rest(start), model.torque_limits, rates.acceleration, model.axes
            )
            if safety.protect == "arm":
                self.exemptions = Exemptions(model, start, obstacles, safety, margin)
        self._braking = limits.braking or braking
        self._own_law = self._law(safety, safety.self_gains, "distance")
        self._for_limits = self._limit_barriers() if limits.enabled else []
        self._between_links: list[Barrier] = []
        if exemptions := self.exemptions:
            distance, law = safety.self_distance + margin, self._own_law
            hulls = exemptions.hulls_to_keep_apart(distance)
            if len(hulls.pairs):
                self._between_links = [
                    SelfCollisionBarrier(hulls, distance, law, closer=exemptions.closer)
                ]

    def barriers(self, obstacles: Sequence[Obstacle], safety: Safety) -> list[Barrier]:
        """Those for the limits, the obstacles and self-collision."""
        barriers, model, exemptions = list(self._for_limits), self._model, self.exemptions
        if not safety.enabled:
            return barriers
        if isinstance(model, TwoLinkArm) or not (exemptions or self.is_rate_limited):
            return [*barriers, *self.shape_barriers(obstacles, safety, safety.tool_radius)]
        hulls = exemptions.hulls if exemptions else model.tool_hull
        hulls = hulls.with_tool_radius(safety.tool_radius)
        if shapes := self.shape_barriers(obstacles, safety, 0.0):
            barriers.append(LinkBarrier(hulls, shapes))
        return barriers + self._between_links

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
            )
            for index, obstacle in enumerate(obstacles)
            if obstacle.enforced
        ]

    def _law(self, safety: Safety, gains: Sequence[float], form: str) -> BarrierLaw:
        return BarrierLaw((gains[0], gains[1]), form, self._braking, safety.recovery_speed)

    def _limit_barriers(self) -> list[Barrier]:
        model, limits, law, rates = self._model, self._limits, self._own_law, self._rates
        if isinstance(model, TwoLinkArm):
            return [ReachBarrier(model.base, *model.reach(limits.manipulability), law)]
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
