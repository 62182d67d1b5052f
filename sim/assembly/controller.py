"""Builds the controller that a scene describes."""

import math
from collections.abc import Callable

import numpy as np

from controllers import Compensator, Controller, ForceFilter, JointCompensator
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
from controllers.potential_field import PotentialField
from controllers.references import Reference
from controllers.references.base import Barrier
from controllers.trackers import ComputedTorque, FxTISMC, Tracker
from sim.assembly.arm import Arm
from sim.assembly.stage import Stage
from sim.scene.schema import Scene

TRACKERS: dict[str, Callable[[Scene], Tracker]] = {
    "fxtismc": lambda scene: FxTISMC(scene.tracker.gains(), scene.timestep, scene.delay_steps),
    "computed_torque": lambda scene: ComputedTorque(scene.tracker.bandwidth),
}


def build_controller(stage: Stage, arm: Arm) -> Controller:
    scene, force_filter = stage.scene, None
    if scene.filter.cutoff or scene.filter.dead_band or scene.filter.torque_dead_band:
        bands = scene.filter.dead_band, scene.filter.torque_dead_band
        force_filter = ForceFilter(scene.filter.cutoff or math.inf, *bands)
    controller = Controller(
        arm.closed_form or arm.model,
        _reference(scene, arm),
        TRACKERS[scene.tracker.kind](scene),
        force_filter=force_filter,
        delay=scene.delay_steps,
    )
    guard(controller, stage, arm)
    return controller


def guard(controller: Controller, stage: Stage, arm: Arm) -> None:
    """Give the controller the stage's barriers, in place of those it had."""
    scene, field = stage.scene, stage.scene.potential_field
    barriers = _limit_barriers(scene, arm) if scene.limits.enabled else []
    if scene.safety.method == "potential_field":
        shapes = _shape_barriers(stage, arm, scene.robot.tool_radius)
        controller.field = PotentialField(shapes, field.strength, field.range, field.damping)
    elif scene.safety.protect == "tool":
        barriers += _shape_barriers(stage, arm, scene.robot.tool_radius)
    elif scene.safety.enabled:
        hulls = arm.exemptions.hulls.with_tool_radius(scene.robot.tool_radius)
        if shapes := _shape_barriers(stage, arm, 0.0):
            barriers.append(LinkBarrier(hulls, shapes))
        if len(hulls.pairs):
            distance = scene.safety.self_distance + scene.safety.margin
            law, closer = _own_law(scene, arm), arm.exemptions.closer
            barriers.append(SelfCollisionBarrier(hulls, distance, law, closer=closer))
    controller.reference.barriers = barriers


def _reference(scene: Scene, arm: Arm) -> Reference:
    speed_limit = scene.limits.tool_speed if scene.limits.enabled else math.inf
    if arm.closed_form:
        start = arm.closed_form.tool_position(arm.start.tolist())
        return Compensator(
            scene.admittance.build(),
            [],
            start,
            path=scene.path.build(start),
            timestep=scene.timestep,
            speed_limit=speed_limit,
            solver=scene.solver,
        )
    return JointCompensator(
        arm.model,
        scene.admittance.build(),
        [],
        arm.start,
        rotation=scene.admittance.rotation.build(),
        path=scene.path.build(arm.model.at_rest(arm.start).tool_position),
        timestep=scene.timestep,
        speed_limit=speed_limit,
        solver=scene.solver,
    )


def _shape_barriers(stage: Stage, arm: Arm, radius: float) -> list[ShapeBarrier]:
    safety = stage.scene.safety
    return [
        ShapeBarrier(
            boundary.shape,
            safety.safe_distance + safety.margin + radius,
            BarrierLaw(boundary.gains, safety.barrier, arm.braking[0], safety.recovery_speed),
            motion=boundary.motion,
            priority=boundary.priority,
            exempt=arm.exemptions.links(boundary) if safety.protect == "arm" else (),
            label=index,
        )
        for index, boundary in enumerate(stage.boundaries)
        if boundary.enforced
    ]


def _own_law(scene: Scene, arm: Arm) -> BarrierLaw:
    k1, k2 = scene.safety.self_gains
    return BarrierLaw((k1, k2), "distance", arm.braking[0], scene.safety.recovery_speed)


def _limit_barriers(scene: Scene, arm: Arm) -> list[Barrier]:
    law, least = _own_law(scene, arm), scene.limits.manipulability
    if arm.closed_form:
        return [ReachBarrier(arm.closed_form.base, *arm.closed_form.reach(least), law)]
    barriers: list[Barrier] = []
    if least:
        barriers.append(SingularityBarrier(arm.model, least, law))
    if np.isfinite(arm.lower).any():
        barriers.append(JointTravelBarrier(arm.lower, arm.upper, arm.braking[1], law))
    if np.isfinite(arm.speed_limits).any():
        barriers.append(JointSpeedBarrier(arm.speed_limits))
    if np.isfinite(arm.torque_limits).any():
        barriers.append(TorqueBarrier(arm.torque_limits, scene.limits.torque_reserve))
        barriers.append(LoadBarrier(arm.model, scene.limits.load, law))
    return barriers
