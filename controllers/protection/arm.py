"""The barriers that protect a whole arm."""

import warnings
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
from controllers.barriers.push import INERTIA, PushBarrier, Strength
from controllers.barriers.rates import JointAccelerationBarrier, TorqueRateBarrier, available_jerk
from controllers.barriers.torque import available_braking
from controllers.collision import CARRIED, Hull
from controllers.errors import ParameterError
from controllers.models import UrdfArm
from controllers.people.barrier import PeopleBarrier
from controllers.people.law import law_for
from controllers.people.sighting import Sighting
from controllers.protection.carried import apart_from_links
from controllers.protection.exemptions import Exemptions
from controllers.protection.obstacle import Obstacle
from controllers.protection.tool import ToolProtection
from controllers.sensing.mounted_sensor import MountedSensor
from controllers.settings import Drive, Limits, RateLimits, Safety
from controllers.vectors import Array, Floats

# Shares of the rate limits that the reference plans with. The rest is for the tracker, if any.
_TORQUE_RATE_SHARE, _TRACKED_SHARE, _SERVO_SHARE = 0.7, 0.8, 0.97


def strength_of(model: UrdfArm, limits: Limits, drive: Drive) -> Strength:
    rate = RateLimits.of(limits, drive, model.joints).torque_rate
    return Strength(model, limits.torque_reserve, _TORQUE_RATE_SHARE * rate)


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
        self._start, self._safety = start, safety
        self._rates = RateLimits.of(limits, drive, len(start))
        braking, self._joint_braking = self._available_braking()
        super().__init__(safety, margin, braking)
        self._carried: list[Hull] = []
        self._around_carried: list[Barrier] = []
        if safety.protect == "arm":
            self.exemptions = Exemptions(model, start, obstacles, safety, margin)
            self.notes = list(self.exemptions.notes)
        self._for_limits = self._limit_barriers(start) if limits.enabled else []
        self._between_links: list[Barrier] = []
        if exemptions := self.exemptions:
            distance, law = safety.self_distance + margin, self._own_law
            hulls = exemptions.hulls_to_keep_apart(distance)
            if len(hulls.pairs):
                self._between_links = [
                    SelfCollisionBarrier(hulls, distance, law, closer=exemptions.closer)
                ]

    def people_barrier(
        self,
        sightings: Sequence[Sighting],
        obstacles: Sequence[Obstacle],
        safety: Safety,
        mounted: MountedSensor | None,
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
        rates = _TORQUE_RATE_SHARE * self._rates.torque_rate, _TRACKED_SHARE * self._rates.jerk
        jerk = available_jerk(self._model.at_rest(self._start), *rates, self._model.axes)
        speed = self._limits.tool_speed if self._limits.enabled else np.inf
        law = law_for(self._drive, speed, self._braking, jerk)
        return PeopleBarrier(hulls, sightings, solids, law, self._joint_braking, mounted)

    def carry(self, position: Floats, margin: float) -> None:
        """Have the next barriers cover what the model carries now.

        Args:
            position: (n,) of the joints.
            margin: that the part needs [m], which is more than the arm's if it sticks out.
        """
        model, safety = self._model, self._safety
        padding = max(margin - self._margin, 0.0)
        self._carried = [part._replace(radius=part.radius + padding) for part in model.carried]
        self._braking, self._joint_braking = self._available_braking()
        self._around_carried, notes = [], list[str]()
        if self.exemptions and CARRIED in safety.exempt_links:
            self._carried = []
        if self.exemptions and self._carried:
            hulls = self.exemptions.hulls.carrying(self._carried)
            law = self._law(safety, safety.self_gains, "distance")
            self._around_carried, notes = apart_from_links(
                hulls, model.at_rest(position), safety.self_distance + self._margin, law
            )
        self.notes[:] = [*(self.exemptions.notes if self.exemptions else ()), *notes]

    def _available_braking(self) -> tuple[float, Array]:
        model = self._model
        tool, joints = available_braking(
            model.at_rest(self._start), model.torque_limits, self._rates.acceleration, model.axes
        )
        return self._limits.braking or tool, joints

    def _for_distances(self, obstacles: Sequence[Obstacle], safety: Safety) -> list[Barrier]:
        # A tool barrier knows only a ball, and its rows are not smoothed.
        if not (self.exemptions or self._rates.any or self._carried):
            return super()._for_distances(obstacles, safety)
        hulls = self.exemptions.hulls if self.exemptions else self._model.tool_hull
        hulls = hulls.carrying(self._carried).with_tool_radius(safety.tool_radius)
        shapes = self.shape_barriers(obstacles, safety, 0.0)
        own = [*self._between_links, *self._around_carried]
        return [LinkBarrier(hulls, shapes), *own] if shapes else own

    def _limit_barriers(self, start: Array) -> list[Barrier]:
        model, limits, law, rates = self._model, self._limits, self._own_law, self._rates
        barriers: list[Barrier] = []
        if limits.manipulability:
            barriers.append(SingularityBarrier(model, limits.manipulability, law))
        if np.isfinite(model.lower).any():
            barriers.append(JointTravelBarrier(model.lower, model.upper, self._joint_braking, law))
        if np.isfinite(model.speed_limits).any():
            barriers.append(JointSpeedBarrier(model.speed_limits))
        if np.isfinite(model.torque_limits).any():
            heavier = INERTIA if limits.push or limits.push_torque else 1.0
            barriers.append(TorqueBarrier(model.torque_limits, limits.torque_reserve, heavier))
            barriers += self._load_barriers(start)
        elif limits.push or limits.push_torque:
            warnings.warn(
                "limits.push has no effect, as the arm has no torque limits.", stacklevel=1
            )
        if np.isfinite(rates.torque_rate).any():
            barriers.append(TorqueRateBarrier(_TORQUE_RATE_SHARE * rates.torque_rate))
        if np.isfinite([rates.acceleration, rates.jerk]).any():
            servo = self._drive.is_servo
            share, lag = (_SERVO_SHARE, self._drive.lag) if servo else (_TRACKED_SHARE, 0.0)
            barriers.append(
                JointAccelerationBarrier(share * rates.acceleration, share * rates.jerk, lag)
            )
        return barriers

    def _load_barriers(self, start: Array) -> list[Barrier]:
        """A start that is too weak lowers the push, as the arm must not set off by itself."""
        model, limits, law = self._model, self._limits, self._own_law
        force, torque = limits.push or 0.0, limits.push_torque or 0.0
        if not (force or torque):
            return [LoadBarrier(model, limits.load, law)]
        strength = strength_of(model, limits, self._drive)
        share, joint = strength.holdable(start, force, torque)
        if share < 1:
            warnings.warn(
                f"the first pose holds a push of only {_push(share * force, share * torque)}, not "
                f"the stated {_push(force, torque)}, because of {joint}. The arm is kept to poses "
                "that hold that much. Lower limits.push, or start nearer to the base.",
                stacklevel=1,
            )
            force, torque = share * force, share * torque
        load = LoadBarrier(model, max(limits.load, strength.share), law)
        return [load, PushBarrier(strength, force, torque, law)] if share else [load]


def _push(force: float, torque: float) -> str:
    sizes = ((force, "N"), (torque, "N·m"))
    return " or ".join(f"{size:.3g} {unit}" for size, unit in sizes if size) or "0 N"
