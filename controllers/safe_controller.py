"""From a URDF, a first pose and some shapes to the whole protected stack, in one call."""

import math
import os
import warnings
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from controllers import checks
from controllers.admittance.adaptive import AdaptiveAdmittance
from controllers.admittance.gains import Admittance
from controllers.assembly import Assembly, assembly_for
from controllers.controller import Controller
from controllers.errors import ParameterError
from controllers.models import Model, TwoLinkArm, UrdfArm
from controllers.models.payload import Payload
from controllers.models.xacro_file import XacroArgs
from controllers.paths import Path
from controllers.people import BodyPart
from controllers.people.sighting import Sighting, sightings_of
from controllers.protection.margin import computed_margin, default_tube, why_absurd
from controllers.protection.obstacle import Obstacle
from controllers.sensing.force_filter import ForceConditioning, ForceFilter
from controllers.sensing.joint_torques import JointTorques
from controllers.sensing.wrist_sensor import WristSensor
from controllers.settings import Drive, Limits, Noise, Safety, Sensing
from controllers.shapes import Shape
from controllers.solvers import Solver
from controllers.trackers import BarrierLyapunov, Tracker
from controllers.vectors import Array, Floats

_FIXED = ("margin", "protect", "self_distance", "self_gains", "exempt_links", "exempt_pairs")


class SafeController(Controller):
    """A `Controller` that keeps every link from the obstacles and the arm within its limits.

    Args:
        arm: a URDF or xacro file, or a model.
        tool: the link that is pushed; None if the arm has only one end, or is a model.
        start: (n,) the joint positions at which the arm stands still [rad or m].
        obstacles: shapes in the world frame, or an `Obstacle` for one that moves.
        admittance: how the tool yields; by default like 5 kg on a spring of 200 N/m.
        rotation: how the tool of an arm with six joints or more turns; by default it does not.
        path: that the spring pulls towards; by default the tool's first position.
        safety: the distances to keep.
        limits: on the arm's motion, besides the URDF's.
        drive: how the arm takes commands; by default torques at 1 kHz.
        noise: of the sensors.
        tracker: of a torque drive; by default `FxTISMC`, or `BarrierLyapunov` if the margin is
            "auto".
        force_filter: conditions the force that moves the admittance.
        sensing: what `step` is told of the push: "wrench", "joint_torque" or "observer", or a
            `Sensing` with settings. The last two feel a push on any link.
        sensor: the wrist sensor whose readings `step` gets. By default `step` gets the person's
            wrench in the world frame.
        adaptive: adds damping and mass when a stiff grip begins to oscillate.
        people: the body parts to protect, which your tracker updates.
        barriers: your own, besides the built-in ones. They get no margin and no braking but
            what you give them.
        solver: of the barriers' quadratic program.
        armature: the rotors' inertia as the joints feel it [kg·m²], one or (n,); by default the
            URDF's.
        xacro_args: the values of a xacro file's arguments.

    Attributes:
        margin: that is added to the safe distances [m].
        notes: sentences that name the links which are not protected, and why.
        start, obstacles, safety, limits, drive, sensing: as last given, and only to be read.
    """

    def __init__(
        self,
        arm: "str | os.PathLike[str] | UrdfArm | TwoLinkArm",
        tool: str | None,
        start: Floats,
        obstacles: Iterable[Shape | Obstacle] = (),
        *,
        admittance: Admittance | None = None,
        rotation: Admittance | None = None,
        path: Path | None = None,
        safety: Safety | None = None,
        limits: Limits | None = None,
        drive: Drive | None = None,
        noise: Noise | None = None,
        tracker: Tracker | None = None,
        force_filter: ForceFilter | None = None,
        sensing: str | Sensing = "wrench",
        sensor: WristSensor | None = None,
        adaptive: AdaptiveAdmittance | None = None,
        people: Iterable[BodyPart] = (),
        barriers: Iterable[Any] = (),
        solver: str | Solver = "auto",
        armature: float | Floats | None = None,
        xacro_args: XacroArgs | None = None,
    ) -> None:
        safety, limits = safety or Safety(), limits or Limits()
        drive, noise = drive or Drive(), noise or Noise()
        parts = assembly_for(arm, tool, safety, limits, drive, armature, xacro_args)
        shapes = _as_obstacles(obstacles)
        sensing = _checked_sensing(sensing, sensor, drive)
        pose = np.array(checks.numbers("start", start, len(parts.model.torque_limits)))

        if tracker is None and safety.margin == "auto" and not drive.is_servo:
            tracker = tube_tracker(parts.levers(), drive)
        mounted: Any = None if sensor is None else parts.mount(sensor, pose)
        control, tube = parts.drive_control(pose, noise, tracker, mounted)

        self._needed_margin = partial(_margin, parts, tube, safety, drive, noise, limits)
        self.margin = self._needed_margin()
        self._parts, remarks = parts, list(parts.warnings)
        self._payload: Payload | None = None
        if safety.margin == "auto" and tube is not None:
            remarks.append(why_absurd(self.margin, parts.levers(), tube, drive, noise, limits))
        for remark in filter(None, remarks):
            warnings.warn(remark, stacklevel=2)
        self.protection = parts.protection(pose, shapes, self.margin)
        self.notes = self.protection.notes
        admittance = admittance or Admittance.from_damping_ratio(5.0, 1.0, 200.0)
        if sensor is not None:
            _check_sensed_mass(sensor, admittance)
        speed = limits.tool_speed if limits.enabled else math.inf
        options = {"path": path, "timestep": drive.period, "speed_limit": speed, "solver": solver}
        reference = parts.reference(pose, admittance, rotation, **options)
        if sensing.kind == "wrench":
            force = ForceConditioning(force_filter, noise.force, mounted)
        else:
            sensed = parts.model, parts.split(reference, sensing.kind == "observer"), pose.tolist()
            force = JointTorques(sensing, *sensed, drive, noise, force_filter)
        super().__init__(parts.model, reference, drive=control, force=force, noise=noise)
        if adaptive is not None:
            checks.require_methods("adaptive", adaptive, "step")
            self.adaptive = adaptive
        self.safety, self._own_barriers = safety, checks.items("barriers", barriers)
        self.start, self.limits, self.drive, self.sensing = pose, limits, drive, sensing
        self.obstacles, self._sightings = shapes, list[Sighting]()
        self.people = people  # which makes the barriers

    @property
    def people(self) -> Sequence[BodyPart]:
        """They may be replaced between steps, as people come and go."""
        return tuple(each.part for each in self._sightings)

    @people.setter
    def people(self, people: Iterable[BodyPart]) -> None:
        sightings = sightings_of(people, self._sightings)
        self._make_barriers(self.obstacles, self.safety, sightings)

    @property
    def too_fast(self) -> list[str]:
        """The body parts that have moved faster than their `speed` in the last second. Meanwhile
        the arm allows for the speed that was seen."""
        return [each.part.name for each in self._sightings if each.too_fast]

    @property
    def sensor(self) -> WristSensor | None:
        """If it was built with one, that may be replaced between steps, as after taring."""
        mounted = self.senses.force.mounted
        return mounted.sensor if mounted else None

    @sensor.setter
    def sensor(self, sensor: WristSensor) -> None:
        if not self.senses.force.mounted:
            raise ParameterError("this controller was built without a sensor; pass sensor=…")
        self.senses.force.mounted.mount(sensor)

    def carry(self, shape: Shape | None, mass: float = 0.0) -> None:
        """Take a part between steps, in place of any other, or put it down with None.

        It is kept from the obstacles and the links, and the motors allow for its weight. Among
        exempt links its name is "the carried part".

        Args:
            shape: a `Sphere`, `Capsule` or `Box` in the tool link's frame.
            mass: spread evenly over it [kg]. With a `sensor`, it is added to that one's.
        """
        arm = self._parts.carrier()
        if shape is None and mass:
            raise ParameterError("a mass needs a shape to say where it is, such as a small Sphere")
        part = weighed = None if shape is None else Payload.of(shape, mass)
        if sensor := self.sensor:  # through whose reading the part's weight reaches the motors
            if self._payload:
                sensor = sensor.loaded(-self._payload.mass, self._payload.center)
            if shape is not None and part:
                sensor, weighed = sensor.loaded(part.mass, part.center), Payload.of(shape, 0.0)
            _check_sensed_mass(sensor, self.reference.admittance)
            self.sensor = sensor
        self._payload = part
        arm.carry(weighed)
        self._protect_load(arm)

    def tare(self, reading: Floats | None = None) -> None:
        """Take the joint torques of the next steady 0.2 s for those of an untouched arm, which
        does not yield meanwhile. The observer does so by itself at the start.

        Args:
            reading: (n,) what `step` would get at rest in this pose, to use at once instead.
        """
        self.senses.force.tare(reading)

    def protect(self, obstacles: Iterable[Shape | Obstacle], safety: Safety | None = None) -> None:
        """Replace the obstacles, and perhaps `safe_distance` and `enabled`, between steps.

        This makes new barriers, and adds those that were given as `barriers`. To follow an
        obstacle that moves, give it a `Measured` motion instead.
        """
        safety = safety or self.safety
        for name in _FIXED:
            if getattr(safety, name) != getattr(self.safety, name):
                raise ParameterError(f"safety.{name} cannot change; make a new controller for that")
        self._make_barriers(_as_obstacles(obstacles), safety, self._sightings)

    def _replace_model(self, model: Model) -> None:
        if self._parts.load_like(model):
            self._protect_load(model)
        else:
            super()._replace_model(model)

    def _protect_load(self, model: Model) -> None:
        self._model = model
        self.reference.reweigh()
        self.protection.carry(self.reference.position, self._needed_margin())
        self.protect(self.obstacles)

    def _make_barriers(
        self, obstacles: list[Obstacle], safety: Safety, sightings: list[Sighting]
    ) -> None:
        built = self.protection.barriers(obstacles, safety)
        if sightings and safety.enabled:
            mounted = self.senses.force.mounted
            built.append(self.protection.people_barrier(sightings, obstacles, safety, mounted))
        self.reference.barriers = [*built, *self._own_barriers]
        self.obstacles, self.safety, self._sightings = obstacles, safety, sightings


def tube_tracker(levers: Array, drive: Drive, tube: Floats | None = None) -> BarrierLyapunov:
    """The barrier Lyapunov tracker, by default with a tube that suits the arm's size."""
    widths = default_tube(levers) if tube is None else checks.per_joint("tube", tube, len(levers))
    return BarrierLyapunov(widths, drive.period, drive.delay / drive.period)


def _check_sensed_mass(sensor: WristSensor, admittance: Admittance) -> None:
    if sensor.mass >= min(admittance.mass):
        raise ParameterError(
            f"the admittance's mass must exceed the sensor's {sensor.mass:g} kg, or the tool's "
            "own inertia makes the arm shake"
        )


def _margin(
    parts: Assembly,
    tube: Floats | None,
    safety: Safety,
    drive: Drive,
    noise: Noise,
    limits: Limits,
) -> float:
    if isinstance(safety.margin, str):
        return computed_margin(parts.levers(), tube, drive, noise, limits.tool_speed)
    return safety.margin


def _checked_sensing(given: str | Sensing, sensor: WristSensor | None, drive: Drive) -> Sensing:
    sensing = given if isinstance(given, Sensing) else Sensing(given)
    if sensor is not None and sensing.kind != "wrench":
        raise ParameterError(
            f'sensing="{sensing.kind}" takes no wrist sensor. Leave one of the two out.'
        )
    if sensing.kind == "observer" and sensing.bandwidth * drive.period > 1.0:
        raise ParameterError(
            f"an observer of {sensing.bandwidth:g} rad/s is faster than the control period of "
            f"{drive.period:g} s allows. Give it a bandwidth of at most {1 / drive.period:g}."
        )
    return sensing


def _as_obstacles(given: Iterable[Shape | Obstacle]) -> list[Obstacle]:
    return [
        each if isinstance(each, Obstacle) else Obstacle(each, f"obstacle {index}")
        for index, each in enumerate(checks.items("obstacles", given))
    ]
