"""What the task-space and joint-space references share."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Protocol

from controllers import checks
from controllers.admittance.gains import Admittance, LiveAdmittance
from controllers.barriers import ArmBarrier, BarrierLaw, GapBarrier, ToolBarrier
from controllers.barriers.condition import sampled
from controllers.errors import ParameterError
from controllers.models import Model
from controllers.paths import Measured, Path, PathPoint
from controllers.references.safety_qp import Outcome
from controllers.supervision.status import Status
from controllers.vectors import ZERO, Floats, Vec3, add, clean_wrench

Barrier = ToolBarrier | GapBarrier | ArmBarrier


class Overload(NamedTuple):
    """A push that is stronger than a motor."""

    joint: str
    force: float  # N, the most that the joint can hold in this pose and direction


class Setpoint(NamedTuple):
    """The safe reference at one sample. Tool quantities are in the world frame.

    Attributes:
        position: in the tracked coordinates: the tool's (3,) [m], or the joints' (n,) [rad].
        velocity: likewise, over the step that ended here.
        acceleration: likewise, over the step that starts here.
        tool: its position [m].
        tool_velocity: [m/s].
        desired: the path that the spring pulls towards.
        compensation: what the barriers added to the force [N].
        status: what the barriers did.
        pushes: for the label of each barrier that pushes back, how hard [N].
        held_links: the links that a barrier holds back, the hardest first.
        overload: the weakest joint, if the status is OVERPOWERED.
    """

    position: Sequence[float]
    velocity: Sequence[float]
    acceleration: Sequence[float]
    tool: Vec3
    tool_velocity: Vec3
    desired: PathPoint
    compensation: Vec3
    status: Status
    pushes: dict[int, float]
    held_links: tuple[str, ...] = ()
    overload: Overload | None = None


class ForceField(Protocol):
    def force(self, time: float, position: Vec3, velocity: Vec3) -> Vec3:
        """A further force [N] on the tool in that state."""


class Reference(ABC):
    """An admittance whose motion is kept safe by barriers. It advances one step for each call.

    `admittance` and `barriers` may be replaced between steps.

    Attributes:
        time: of the next setpoint [s].
        field: adds its force to the person's, as a rival of the barriers.
        lead: how long after its own time a setpoint reaches the arm [s]. Moving obstacles are
            taken where they will be then.
    """

    coordinates: str

    def __init__(
        self, admittance: Admittance, path: Path, timestep: float, speed_limit: float
    ) -> None:
        checks.require_methods("the path", path, "at")
        self.path, self.timestep = path, checks.positive("timestep", timestep)
        self.speed_limit = checks.positive("speed_limit", speed_limit, or_infinite=True)
        self.translation = LiveAdmittance(admittance, self.timestep)
        self.field: ForceField | None = None
        self.lead = 0.0
        self.time, self._steps = 0.0, 0
        self._last: Setpoint | None = None

    @property
    def admittance(self) -> Admittance:
        return self.translation.gains

    @admittance.setter
    def admittance(self, admittance: Admittance) -> None:
        self.translation.change(admittance)

    def blend(self, admittance: Admittance, rotation: Admittance | None, duration: float) -> None:
        """Go over to other gains and axes within `duration` [s], without a jolt."""
        self.translation.change(admittance, duration)

    @property
    def barriers(self) -> Sequence[Barrier]:
        return self._barriers

    @barriers.setter
    def barriers(self, barriers: Iterable[Barrier]) -> None:
        given = checks.items("barriers", barriers)
        laws = {law for barrier in given if (law := _law_of(barrier))}
        for law in laws:
            law.check_unless_default(self.timestep)
        self._prepare(given)
        self._barriers = given
        # Braking at a rate between every law's slow root and its k2 meets all fixed barriers.
        conditions = (sampled(law.condition(), self.timestep) for law in laws or [BarrierLaw()])
        self._brake_rate = max(condition[1] for condition in conditions)
        shapes = (shape for barrier in given for shape in getattr(barrier, "shapes", [barrier]))
        motions = (self.path, *(getattr(shape, "motion", None) for shape in shapes))
        self._measured = [motion for motion in motions if isinstance(motion, Measured)]

    def step(self, wrench: Floats, *, load: Floats | None = None, brake: bool = False) -> Setpoint:
        """Advance by one timestep.

        Args:
            wrench: the force (2,) or (3,) [N] on the tool, or the force and torque (6,).
            load: the wrench that the motors have to hold, if `wrench` has been filtered.
            brake: ignore the admittance and come to rest, still within the barriers.
        """
        force, valid = clean_wrench(wrench)
        self.timestamp_motions(0)
        setpoint = self.advance(
            force, force if load is None else clean_wrench(load)[0], brake or not valid
        )
        return setpoint if valid else setpoint._replace(status=Status.FAULT)

    def advance(self, force: list[float], load: list[float], brake: bool) -> Setpoint:
        """`step`, for (6,) wrenches that have been checked."""
        push = self._field_force(self.field) if self.field else ZERO
        if push is not ZERO:
            force = [*add(push, force), *force[3:]]
        motion, desired = self._look_ahead(load), self.path.at(self.time)
        plain = self._yield(motion, desired, force)
        acceleration, outcome = self._make_safe(motion, self._stopping() if brake else plain)
        setpoint = self._integrate(motion, desired, plain, acceleration, outcome)
        if push is not ZERO and any(push):
            compensation, status = (
                add(setpoint.compensation, push),
                max(setpoint.status, Status.CONSTRAINED),
            )
            setpoint = setpoint._replace(compensation=compensation, status=status)
        self._steps, self._last = self._steps + 1, setpoint
        self.time = self._steps * self.timestep
        return setpoint

    def skip(self, steps: int) -> None:
        """Let time pass, without moving."""
        self._steps += steps
        self.time = self._steps * self.timestep

    def timestamp_motions(self, steps_ahead: int) -> None:
        """What was last measured of a motion belongs to that many steps after the next."""
        for motion in self._measured:
            motion.set_time(self.time + steps_ahead * self.timestep)

    def check_model(self, model: Model) -> None:
        if model.coordinates != self.coordinates:
            raise ParameterError(
                f"{type(model).__name__} works in {model.coordinates} coordinates, but "
                f"{type(self).__name__} in {self.coordinates} coordinates"
            )

    def allow_for(self, disturbance: Sequence[float]) -> None:  # noqa: B027 (most need not)
        """Take note of an unmodelled acceleration, which uses up some of the motors' torque."""

    @abstractmethod
    def resume(self, position: Floats, velocity: Floats) -> None:
        """Carry on from this state, in the tracked coordinates."""

    @abstractmethod
    def _prepare(self, barriers: Sequence[Barrier]) -> None:
        """Get ready for new barriers, or raise ParameterError and keep the old."""

    @abstractmethod
    def _look_ahead(self, load: list[float]) -> Any:
        """The motion that the barriers see: the state after coasting for one step."""

    @abstractmethod
    def _yield(self, motion: Any, desired: PathPoint, force: list[float]) -> Any:
        """The acceleration of plain admittance."""

    @abstractmethod
    def _stopping(self) -> Any:
        """The acceleration that comes to rest."""

    @abstractmethod
    def _make_safe(self, motion: Any, wanted: Any) -> tuple[Any, Outcome]:
        """The nearest acceleration that meets every barrier, or else braking."""

    @abstractmethod
    def _integrate(
        self, motion: Any, desired: PathPoint, plain: Any, acceleration: Any, outcome: Outcome
    ) -> Setpoint:
        """Take the step by semi-implicit Euler, for which the barrier law is exact."""

    def _field_force(self, field: ForceField) -> Vec3:
        if (last := self._last) is None:
            return ZERO
        tool = add(last.tool, last.tool_velocity, self.timestep)
        return field.force(self.time, tool, last.tool_velocity)

    def _pushes(self, outcome: Outcome) -> dict[int, float]:
        """Multipliers as forces: the objectives are scaled by the largest mass."""
        pushes: dict[int, float] = {}
        for label, multiplier in outcome.pushes:
            pushes[label] = pushes.get(label, 0.0) + max(self.translation.gains.mass) * multiplier
        return pushes


def _law_of(barrier: Barrier) -> BarrierLaw | None:
    if isinstance(barrier, type):
        raise ParameterError(f"a barrier is an object: pass {barrier.__name__}(…), not the class")
    law = getattr(barrier, "law", None)
    if not (law is None or isinstance(law, BarrierLaw)):
        raise ParameterError(f"{type(barrier).__name__}.law must be a BarrierLaw, got {law!r}")
    return law
