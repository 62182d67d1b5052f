"""Tells the library's `SafeController` what a scene says."""

import math
from collections.abc import Callable, Iterable

from controllers import (
    ForceFilter,
    Limits,
    Noise,
    SafeController,
    stiffest_grip,
)
from controllers.assembly import assembly_for
from controllers.barriers import Barrier
from controllers.barriers.push import Holdable
from controllers.models import UrdfArm
from controllers.protection.arm import strength_of
from controllers.protection.potential_field import PotentialField
from controllers.safe_controller import tube_tracker
from controllers.trackers import ComputedTorque, FxTISMC, Tracker
from controllers.vectors import Array
from sim.assembly.arm import Arm
from sim.assembly.sensor import calibrated_sensor
from sim.assembly.stage import Stage
from sim.people import body_parts
from sim.scene.schema import Scene

TRACKERS: dict[str, Callable[[Scene, Arm], Tracker]] = {
    "fxtismc": lambda scene, arm: FxTISMC(
        scene.tracker.gains(), scene.period, round(scene.plant.delay / scene.period)
    ),
    "computed_torque": lambda scene, arm: ComputedTorque(scene.tracker.bandwidth),
    "barrier_lyapunov": lambda scene, arm: _tube_tracker(scene, arm),
}


def make_controller(scene: Scene, *, barriers: Iterable[Barrier] = ()) -> SafeController:
    """The controller that a simulation of `scene` would use, with any `barriers` of your own."""
    return build_controller(Stage.of(scene), Arm(scene), barriers)


def build_controller(stage: Stage, arm: Arm, barriers: Iterable[Barrier] = ()) -> SafeController:
    scene = stage.scene
    controller = SafeController(
        arm.tracked_model,
        None,
        arm.start,
        stage.boundaries,
        admittance=scene.admittance.build(),
        rotation=scene.admittance.rotation.build(),
        path=None if scene.path.holds_start else scene.path.build(arm.start_tool),
        safety=scene.safety_settings(),
        limits=Limits(**scene.limits.model_dump()),
        drive=scene.drive_settings(),
        noise=_noise(scene),
        tracker=TRACKERS[scene.tracker.kind](scene, arm),
        force_filter=_force_filter(scene),
        sensing=scene.sensing.build(),
        sensor=calibrated_sensor(scene, arm),
        people=body_parts(scene),
        barriers=barriers,
        solver=scene.solver,
        armature=arm.armature,
    )
    update_adaptation(controller, scene)
    _set_field(controller, stage)
    return controller


def update_obstacles(controller: SafeController, stage: Stage) -> None:
    """Give the controller the stage's walls and obstacles, in place of those it had."""
    controller.protect(stage.boundaries, stage.scene.safety_settings())
    _set_field(controller, stage)


def update_adaptation(controller: SafeController, scene: Scene) -> None:
    adaptive, table = controller.adaptive, scene.admittance
    adaptive.enabled, adaptive.relax_time = table.adaptive, table.relax_time
    adaptive.max_damping = table.max_added_damping


def stiffest_grip_of(scene: Scene, grip_damping: float = 0.0) -> float:
    """The stiffness [N/m] above which a hand makes the scene's fixed gains oscillate."""
    table = scene.admittance
    moving = table.model_copy(update={"axes": [a for a in table.axes if a in scene.axes]})
    return stiffest_grip(
        moving.build(),
        scene.drive_settings(),
        _force_filter(scene),
        grip_damping=grip_damping,
        lag_error=scene.plant.lag_error,
    )


def largest_push(scene: Scene, model: UrdfArm, pose: Array, *, torque: bool = False) -> Holdable:
    """The force [N], or else the torque [N·m], that `limits.push` could state for this pose."""
    strength = strength_of(model, Limits(**scene.limits.model_dump()), scene.drive_settings())
    return strength.holdable(pose, float(not torque), float(torque))


def _tube_tracker(scene: Scene, arm: Arm) -> Tracker:
    drive = scene.drive_settings()
    parts = assembly_for(arm.tracked_model, None, scene.safety_settings(), Limits(), drive)
    return tube_tracker(parts.levers(), drive, scene.tracker.tube)


def _set_field(controller: SafeController, stage: Stage) -> None:
    scene, field = stage.scene, stage.scene.potential_field
    if scene.safety.method == "potential_field":
        safety = scene.safety_settings()
        shapes = controller.protection.shape_barriers(stage.boundaries, safety, safety.tool_radius)
        controller.reference.field = PotentialField(
            shapes, field.strength, field.range, field.damping
        )


def _force_filter(scene: Scene) -> ForceFilter | None:
    table = scene.filter
    if not (table.cutoff or table.dead_band or table.torque_dead_band):
        return None
    return ForceFilter(table.cutoff or math.inf, table.dead_band, table.torque_dead_band)


def _noise(scene: Scene) -> Noise:
    """The controller is told what a sensor's data sheet would say."""
    plant = scene.plant
    noise = (plant.position_noise, plant.velocity_noise, plant.force_noise)
    position, velocity, force = noise if scene.estimates else (0.0, 0.0, 0.0)
    return Noise(position, velocity, force, plant.position_bias, plant.torque_noise)
