"""The scene's tables for the robot, the controller, the human and the plant."""

from collections.abc import Callable
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, Strict, ValidationError, WrapValidator, model_validator
from typing_extensions import Self

from controllers import Admittance, Sensing
from controllers.paths import Waypoints
from controllers.trackers import SlidingGains
from sim.forces import ForceOptions
from sim.scene.fields import (
    Flag,
    Names,
    NonNegative,
    Number,
    OneOrMore,
    Pair,
    Point,
    Positive,
    Removable,
    Table,
    Variants,
    key,
)

TWO_LINK = "package://pushsafe/two_link.urdf"


def _number_or_auto(value: Any, validate: Callable[[Any], Any]) -> Any:
    try:
        return validate(value)
    except ValidationError:  # it would report each side of the union
        raise ValueError('must be a distance of at least 0 [m], or "auto"') from None


def _inertias_or_urdf(value: Any, validate: Callable[[Any], Any]) -> Any:
    try:
        return validate(value)
    except ValidationError:
        raise ValueError('must be one or more inertias of at least 0 [kg·m²], or "urdf"') from None


Gain = Annotated[list[NonNegative], Field(min_length=1, max_length=3), OneOrMore]
Mass = Annotated[list[Positive], Field(min_length=1, max_length=3), OneOrMore]
PerJoint = Annotated[Annotated[list[Positive], Field(min_length=1), OneOrMore] | None, Removable]
Axes = list[Literal["x", "y", "z"]]
Share = Annotated[float, Strict(), Field(ge=0, le=0.9)]
Margin = Annotated[NonNegative | Literal["auto"], WrapValidator(_number_or_auto)]
Armature = Annotated[
    Literal["urdf"] | Annotated[list[NonNegative], Field(min_length=1), OneOrMore],
    WrapValidator(_inertias_or_urdf),
]
Triple = Annotated[list[Number], Field(min_length=3, max_length=3)]
_PAPER = SlidingGains()


class Robot(Table):
    urdf: str = key(TWO_LINK, "a file, or `package://pybullet_data/…` for PyBullet's models")
    tool: Annotated[str | None, Removable] = key(
        None, "the link that is pushed; needed if the arm has several ends"
    )
    xacro_args: Annotated[dict[str, str | bool | int | float] | None, Removable] = key(
        None, 'the arguments of a xacro file, as in `{ ur_type = "ur5e" }`'
    )
    confined: Flag | None = key(
        None, "uses only meshes in or below the URDF's folder, as a run folder's arm always does"
    )
    q0: Annotated[list[Number] | None, Removable] = key(
        None, "joint positions at the start [rad or m]; by default a dexterous pose"
    )
    planar: Flag | None = key(
        None, "moves in the x-y plane under gravity along −y; by default only the two-link arm"
    )
    armature: Armature = key("urdf", "rotor inertia at the joints [kg·m²], one or one per joint")
    tool_radius: NonNegative = key(0.0, "of a ball around the tool point [m]")
    cover_tolerance: Positive = key(0.04, "has no effect, as barriers follow the links' hulls")


class Compliance(Table):
    """What the translational and rotational admittances share."""

    mass: Mass
    damping: Gain | None
    damping_ratio: Gain | None = key(None, "instead of `damping`: 1 is critical")
    stiffness: Gain
    axes: Axes

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.damping is not None and self.damping_ratio is not None:
            raise ValueError("give 'damping' or 'damping_ratio', not both")
        if self.damping is None and min(self.stiffness) == 0:
            raise ValueError("with a stiffness of 0 a damping ratio means nothing; give 'damping'")
        return self

    def build(self) -> Admittance:
        mass, stiffness = _spread(self.mass), _spread(self.stiffness)
        if self.damping is not None:
            return Admittance(mass, _spread(self.damping), stiffness, self.axes)
        ratio = _spread(self.damping_ratio or [1.0])
        return Admittance.from_damping_ratio(mass, ratio, stiffness, self.axes)


def _spread(values: list[float]) -> float | list[float]:
    return values[0] if len(values) == 1 else values


class Rotation(Compliance):
    mass: Mass = key([0.2], "moment of inertia [kg·m²], one or one per axis")
    damping: Gain | None = key(None, "[N·m·s/rad]; by default critical")
    stiffness: Gain = key([10.0], "[N·m/rad]")
    axes: Axes = key(["x", "y", "z"], "the world axes it turns about; it holds the others")


class Translation(Compliance):
    mass: Mass = key([20.0], "[kg], one or one per axis")
    damping: Gain | None = key(None, "[N·s/m]; by default critical")
    stiffness: Gain = key([100.0], "[N/m]; 0 is free hand-guiding")
    axes: Axes = key(["x", "y", "z"], "the world axes it yields along; it holds the others")
    adaptive: Flag = key(False, "add damping and mass while a stiff grip would make it oscillate")
    max_added_damping: Positive = key(600.0, "the most that adaptation adds [N·s/m]")
    relax_time: Positive = key(1.5, "the time constant with which what it added fades [s]")
    rotation: Rotation = key(Rotation(), "for arms with six joints or more")


class Safety(Table):
    enabled: Flag = key(True, "false ignores walls, obstacles and self-collision, but not `limits`")
    method: Literal["ecbf", "potential_field"] = key("ecbf", "ecbf or potential_field")
    safe_distance: NonNegative = key(0.04, "from every wall and obstacle [m]")
    margin: Margin = key(0.001, 'what the controller adds on top of it [m], or "auto" to derive it')
    barrier: Literal["squared", "distance"] = key("distance", "distance, or the paper's squared")
    protect: Literal["tool", "arm"] = key("tool", "tool, or arm for every link")
    measure: Literal["tool", "arm"] | None = key(
        None, "whose clearance is reported: tool or arm; by default what is protected"
    )
    self_distance: NonNegative = key(0.005, "between the arm's own links [m]")
    exempt_links: Names = key([], "links that are neither protected nor measured")
    exempt_pairs: list[Annotated[list[str], Field(min_length=2, max_length=2)]] = key(
        [], "pairs of links that may touch each other"
    )
    self_gains: Pair = key([500.0, 50.0], "barrier gains for self-collision and for `limits`")
    recovery_speed: Positive = key(0.15, "of the return from outside the safe set [m/s]")


class PotentialFieldTable(Table):
    strength: Positive = key(10.0, "the push at half the range [N]")
    range: Positive = key(0.02, "beyond the safe distance, where the push begins [m]")
    damping: NonNegative = key(0.0, "along the normal, at the safe distance [N·s/m]")


class Limits(Table):
    enabled: Flag = key(True, "false makes the controller ignore all of these, and joint travel")
    tool_speed: Positive = key(1.0, "[m/s]")
    joint_speed: PerJoint = key(None, "[rad/s or m/s], one or one per joint; by default the URDF's")
    torque: PerJoint = key(None, "[N·m or N], one or one per joint; by default the URDF's")
    torque_rate: PerJoint = key(None, "of a torque drive's command [N·m/s], one or one per joint")
    joint_acceleration: PerJoint = key(
        None, "[rad/s²], one or one per joint; a position or velocity drive plans with 10 if unset"
    )
    joint_jerk: PerJoint = key(None, "[rad/s³], one or one per joint")
    torque_reserve: Share = key(0.1, "the share of the torque left to the tracker")
    load: Positive = key(0.7, "the share of the torque that holding a steady push may take", le=1)
    braking: Annotated[Positive | None, Removable] = key(
        None, "the deceleration to plan with [m/s²]; by default found from the torque limits"
    )
    manipulability: Share = key(0.25, "the least allowed, as a share of the arm's best")
    push: Annotated[Positive | None, Removable] = key(
        None, "the force that the arm must be able to hold in any direction, in every pose [N]"
    )
    push_torque: Annotated[Positive | None, Removable] = key(
        None, "likewise, the torque on the tool [N·m]"
    )


class DriveTable(Table):
    kind: Literal["torque", "position", "velocity"] = key(
        "torque", "what the arm is sent: torque, position or velocity"
    )
    period: Annotated[Annotated[Positive, Field(le=0.02)] | None, Removable] = key(
        None, "of control, in whole timesteps [s]; by default one"
    )
    lag: NonNegative = key(
        0.0,
        "position, velocity: the servo's time constant, as the controller believes it [s]",
        le=0.2,
    )
    gravity_compensated: Flag = key(False, "the drive itself holds up the URDF's weight")
    stiffness: PerJoint = key(None, "position: of servos that sag [N·m/rad], one or one per joint")


class TrackerTable(Table):
    kind: Literal["fxtismc", "computed_torque", "barrier_lyapunov"] = key(
        "fxtismc", "of a torque drive: fxtismc, computed_torque or barrier_lyapunov"
    )
    coordinates: Literal["auto", "task", "joint"] = key(
        "auto", "task, joint, or auto: task where only the two-link arm's tool is constrained"
    )
    lambdas: Annotated[list[Positive], Field(min_length=3, max_length=3)] = key(
        list(_PAPER.lambdas), "λ1, λ2, λ3 of the nominal law"
    )
    kappas: Annotated[list[Positive], Field(min_length=4, max_length=4)] = key(
        list(_PAPER.kappas), "κ1 to κ4 of the sliding part"
    )
    low_power: Positive = key(_PAPER.low_power, "α = m = p, between 0.5 and 1")
    high_power: Positive = key(_PAPER.high_power, "β = n = q, above 1", le=3)
    bound: NonNegative = key(_PAPER.bound, "ρ + ε [m/s² or rad/s²]; 0 leaves the nominal law alone")
    response: Positive = key(_PAPER.response, "the time constant of the switching loop [s]")
    smooth_surface: Flag = key(True, "false keeps the paper's surface, which chatters at rest")
    bandwidth: Positive = key(100.0, "of computed_torque [rad/s]")
    tube: PerJoint = key(
        None,
        "of barrier_lyapunov [rad], one or one per joint; by default it lets the arm stray 7 mm",
    )
    estimate: Flag | None = key(
        None, "filter the sensors' noise; by default only for barrier_lyapunov and servos"
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.gains()
        return self

    def gains(self) -> SlidingGains:
        (l1, l2, l3), (k1, k2, k3, k4) = self.lambdas, self.kappas
        powers = self.low_power, self.high_power
        return SlidingGains(
            (l1, l2, l3), (k1, k2, k3, k4), *powers, self.bound, self.response, self.smooth_surface
        )


class Filter(Table):
    cutoff: Annotated[Positive | None, Removable] = key(None, "of a low-pass on the force [Hz]")
    dead_band: NonNegative = key(0.0, "force that is ignored [N]")
    torque_dead_band: NonNegative = key(0.0, "torque that is ignored [N·m]")


class SensingTable(Table):
    kind: Literal["wrench", "joint_torque", "observer"] | None = key(
        None, "wrench, joint_torque or observer; by default wrench, which feels only the tool"
    )
    dead_band: Annotated[
        Annotated[list[NonNegative], Field(min_length=1), OneOrMore] | None, Removable
    ] = key(None, "joint torque that is ignored [N·m], one or one per joint; the observer's is 0.6")
    mass_error: Annotated[Share | None, Removable] = key(
        None, "the share of a change in gravity torque that widens it; the observer's is 0.1"
    )
    bandwidth: Positive = key(60.0, "of the observer [rad/s]")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.build()
        return self

    def build(self) -> Sensing:
        return Sensing(self.kind or "wrench", self.dead_band, self.mass_error, self.bandwidth)


class SensorTable(Table):
    rotation: Triple = key([0.0] * 3, "roll, pitch and yaw in the tool link's frame [rad]")
    position: Triple = key([0.0] * 3, "of its origin in that frame [m]")
    mass: NonNegative = key(0.0, "of the tool that it carries, which the URDF lacks [kg]")
    center: Triple = key([0.0] * 3, "of that mass, in the tool link's frame [m]")
    offset: Annotated[list[Number], Field(min_length=6, max_length=6)] = key(
        [0.0] * 6, "what it reads under no load [N, N·m]"
    )
    torque_noise: NonNegative = key(0.0, "standard deviation on each axis [N·m]")
    calibration: Literal["tare", "fit", "none"] = key(
        "tare", "tare finds the offset at the start; fit finds the mass and centre too; or none"
    )


ROUGH_HUMANS = ("shoves", "steps", "resonance", "adversary", "turning", "weak_spot")
GRIPS = ("grip", "random_grip")
RANDOM_GRIPS = (300.0, 10_000.0)  # N/m


class HumanTable(Variants):
    required: ClassVar = {"paper": ("amplitude",), "grip": ("stiffness",)} | dict.fromkeys(
        (*ROUGH_HUMANS, "random_grip"), ("peak",)
    )
    optional: ClassVar = {
        "grip": ("damping", "times", "points", "peak"),
        "random_grip": ("stiffness", "damping"),
    }

    kind: Literal[
        "none",
        "paper",
        "shoves",
        "steps",
        "resonance",
        "adversary",
        "turning",
        "weak_spot",
        "grip",
        "random_grip",
    ] = key("none", f"none, paper, {', '.join(ROUGH_HUMANS)}, grip or random_grip")
    enabled: Flag = key(True, "false keeps its hands off; it can change during a run")
    link: Annotated[str | None, Removable] = key(
        None, 'that it, a force file or `stress` pushes, or "random"; by default the tool'
    )
    link_point: Annotated[Point | None, Removable] = key(
        None, "in that link's frame [m]; by default its middle"
    )
    amplitude: Point | None = key(None, "paper: half the plateau's force on each axis [N]")
    peak: Positive | None = key(None, "random humans and grips: the largest force [N]")
    stiffness: Annotated[list[Positive], Field(min_length=1), OneOrMore] | None = key(
        None, "grip: one, or one for each time; random_grip: a range, by default 300 to 10000 [N/m]"
    )
    damping: Annotated[list[NonNegative], Field(min_length=1), OneOrMore] | None = key(
        None, "of either grip, given like its stiffness; by default 15 [N·s/m]"
    )
    times: list[NonNegative] | None = key(None, "grip: increasing times [s]")
    points: list[Point] | None = key(
        None, "grip: where it wants the tool at each time, relative to the others [m]"
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.link_point and self.link is None:
            raise ValueError("'link_point' needs 'link'")
        times = self.times or []
        if times or self.points:
            Waypoints(times, self.points or [[0.0, 0.0]] * len(times))
        for name in ("stiffness", "damping"):
            count = len(getattr(self, name) or [0])
            if self.kind == "grip" and count not in (1, len(times)):
                raise ValueError(f"'{name}' needs one number, or one for each of 'times'")
            if self.kind == "random_grip" and count > 2:
                raise ValueError(f"'{name}' needs one number, or the least and the most")
        return self


class ForceFile(ForceOptions):
    file: str = key(..., "a recorded force, which takes the place of `human`")


class HandTable(Table):
    stiffness: Positive = key(500.0, "of the spring from the cursor to the tool [N/m]")
    damping_ratio: NonNegative = key(0.4, "of that spring on the admittance's mass", le=2)
    max_force: Positive = key(60.0, "[N]")
    max_torque: Positive = key(5.0, "with which it twists the tool [N·m]")


class Plant(Table):
    disturbance: Flag = key(False, "the paper's unknown torque on the first two joints")
    mass_error: Number = key(0.0, "share by which links are heavier than the model", ge=-0.9, le=9)
    payload: NonNegative = key(0.0, "an unknown mass at the tool [kg]")
    friction: NonNegative = key(0.0, "Coulomb friction in each joint [N·m or N]")
    viscous_friction: NonNegative = key(0.0, "in each joint [N·m·s/rad or N·s/m]")
    delay: NonNegative = key(
        0.0, "the dead time until a command acts, in whole timesteps [s]", le=0.1
    )
    lag_error: Number = key(0.0, "share by which the servo's lag exceeds drive.lag", ge=-0.9, le=9)
    missed_cycles: Share = key(0.0, "share of control cycles in which the last command is held")
    position_noise: NonNegative = key(0.0, "standard deviation on each encoder [rad or m]")
    position_bias: NonNegative = key(0.0, "offset on each encoder, of seeded sign [rad or m]")
    velocity_noise: NonNegative = key(0.0, "standard deviation [rad/s or m/s]")
    force_noise: NonNegative = key(0.0, "standard deviation on each axis [N]")
    torque_noise: NonNegative = key(0.0, "standard deviation on each joint's torque sensor [N·m]")
    force_bias: NonNegative = key(0.0, "offset on each axis, of seeded sign [N]")


class Stress(Table):
    force: Positive = key(100.0, "the largest force that `stress` uses [N]")
    duration: Positive = key(5.0, "of each of its runs [s]")
    rise: NonNegative = key(
        0.0, "the least time that a random human's push takes to change [s]", le=10
    )


class Recording(Table):
    hand: str | None = key(None, "a run folder's record of the mouse hand")
    edits: str | None = key(None, "a run folder's record of live edits")
    ignore: list[str] = key([], "keys whose recorded edits are skipped")
