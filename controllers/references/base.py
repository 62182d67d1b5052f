"""What the task-space and joint-space references share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Protocol

from controllers import checks
from controllers.admittance.gains import Admittance, LiveAdmittance
from controllers.barriers import Barrier, BarrierLaw
from controllers.barriers.base import as_barrier
from controllers.barriers.condition import FASTEST, sampled
from controllers.barriers.speed import ToolSpeedBarrier
from controllers.copying import Independent
from controllers.errors import ParameterError
from controllers.models import Model
from controllers.paths import Hold, Path, PathPoint, feeds_of
from controllers.references.qp import Outcome
from controllers.supervision.status import Status
from controllers.supervision.supervisor import Order, Supervisor
from controllers.vectors import ZERO, Floats, Vec3, add, clean_wrench, subtract

_HARDEST_BRAKING = 100.0  # 1/s, which a barrier may ask of an arm that is stopping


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
        held_by: the names of the barriers that hold it back, where they have one.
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
    held_by: tuple[str, ...] = ()


class ForceField(Protocol):
    def force(self, time: float, position: Vec3, velocity: Vec3) -> Vec3:
        """A further force [N] on the tool in that state."""


class Reference(Independent, ABC):
    """An admittance whose motion is kept safe by barriers. It advances one step for each call.

    `admittance`, `barriers` and `path` may be replaced between steps.

    Attributes:
        time: of the next setpoint [s].
        field: adds its force to the person's, as a rival of the barriers.
        lead: how long after its own time a setpoint reaches the arm [s]. Moving obstacles are
            taken where they will be then.
    """

    coordinates: str
    slows_in_conflict = False  # whether a `Controller` that is built on it then brakes
    _position: Any

    def __init_subclass__(cls) -> None:
        """A `Controller` calls `advance`, but a subclass that overrides `step` must be heard."""
        if cls.step is not Reference.step:
            cls.advance = Reference._advance_by_step  # type: ignore[method-assign]

    def __init__(
        self,
        admittance: Admittance,
        path: Path | None,
        start: Vec3,
        timestep: float,
        speed_limit: float,
    ) -> None:
        self._home, self._adapted = Hold(start), list[Barrier]()
        self.path, self.timestep = path or self._home, checks.positive("timestep", timestep)
        self._speed = ToolSpeedBarrier(speed_limit)
        self._hardest_braking = min(_HARDEST_BRAKING, FASTEST / self.timestep)
        self.translation = LiveAdmittance(admittance, self.timestep)
        self.field: ForceField | None = None
        self.lead = 0.0
        self.time, self._steps = 0.0, 0
        self._last: Setpoint | None = None
        self._supervisor = Supervisor()  # for `step`; a `Controller` brings its own

    @property
    def position(self) -> Floats:
        """Of the next setpoint, in the tracked coordinates."""
        return self._position

    @property
    def path(self) -> Path:
        return self._path

    @path.setter
    def path(self, path: Path) -> None:
        checks.require_methods("the path", path, "at")
        self._path = path
        self._collect_feeds()

    @property
    def speed_limit(self) -> float:
        return self._speed.limit

    @speed_limit.setter
    def speed_limit(self, limit: float) -> None:
        self._speed.limit = ToolSpeedBarrier(limit).limit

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
    def barriers(self) -> Sequence[Any]:
        return self._barriers

    @barriers.setter
    def barriers(self, barriers: Iterable[Any]) -> None:
        given = checks.items("barriers", barriers)
        adapted = [as_barrier(barrier) for barrier in given]
        laws = {barrier.law for barrier in adapted if barrier.law}
        for law in laws:
            law.check_unless_default(self.timestep)
        self._prepare(adapted)
        self._barriers, self._adapted = given, adapted
        # Braking at a rate between every law's slow root and its k2 meets all fixed barriers.
        conditions = (sampled(law.condition(), self.timestep) for law in laws or [BarrierLaw()])
        self._brake_rate = max(condition[1] for condition in conditions)
        self._collect_feeds()

    def step(self, wrench: Floats, *, load: Floats | None = None, brake: bool = False) -> Setpoint:
        """Advance by one timestep.

        Args:
            wrench: the force (2,) or (3,) [N] on the tool, or the force and torque (6,).
            load: the wrench that the motors have to hold, if `wrench` has been filtered.
            brake: ignore the admittance and come to rest, still within the barriers.
        """
        (force, valid), supervisor = clean_wrench(wrench), self._supervisor
        fault = bool(self.read_feeds(0)) or not valid
        order = supervisor.order(self.time, brake or fault)
        load = force if load is None else clean_wrench(load)[0]
        setpoint = Reference.advance(self, force, load, order)
        status = supervisor.review(self.time, setpoint.status, fault)
        return setpoint if status is setpoint.status else setpoint._replace(status=status)

    def advance(self, force: list[float], load: list[float], order: Order) -> Setpoint:
        """`step`, for (6,) wrenches that have been checked, under a supervisor's order."""
        push = self._field_force(self.field) if self.field else ZERO
        if push is not ZERO:
            force = [*add(push, force), *force[3:]]
        desired = self._path.at(self.time)
        plain = self._yield(desired, force, load)
        outcome = self._make_safe(self._stopping() if order.brake else plain, order)
        if outcome.acceleration is None:
            outcome.acceleration = self._fall_back()
        setpoint = self._integrate(desired, plain, outcome)
        if push is not ZERO and any(push):
            status = max(setpoint.status, Status.CONSTRAINED)
            setpoint = setpoint._replace(
                compensation=add(setpoint.compensation, push), status=status
            )
        self._steps, self._last = self._steps + 1, setpoint
        self.time = self._steps * self.timestep
        return setpoint

    def settle(self) -> float:
        """After `resume` in another place: take that as the first. Gives how far a spring will
        still pull the tool [m], which it does only towards a path that was given."""
        tool = self._settle_pose()
        if self._path is self._home:
            self._path = self._home = Hold(tool)
        goal, gains = self._path.at(self.time).position, self.translation.gains
        self.translation.hold_at(tool, goal)
        offsets = zip("xyz", subtract(goal, tool), gains.stiffness)
        return math.hypot(
            *(each for axis, each, spring in offsets if spring and axis in gains.axes)
        )

    def skip(self, steps: int) -> None:
        """Let time pass, without moving."""
        self._steps += steps
        self.time = self._steps * self.timestep

    def read_feeds(self, steps_ahead: int) -> str:
        """What was last measured belongs to that many steps after the next. Gives the name of
        what is no longer being measured, if anything."""
        silent = ""
        for name, feed in self._feeds:
            feed.set_time(time := self.time + steps_ahead * self.timestep)
            silent = name if feed.is_silent(time) else silent
        return silent

    def check_model(self, model: Model) -> None:
        if model.coordinates != self.coordinates:
            raise ParameterError(
                f"{type(model).__name__} works in {model.coordinates} coordinates, but "
                f"{type(self).__name__} in {self.coordinates} coordinates"
            )

    def allow_for(self, disturbance: Sequence[float]) -> None:
        """Take note of an unmodelled acceleration, which uses up some of the motors' torque."""

    def feel(self, push: Sequence[float], load: Sequence[float]) -> None:
        """Take note of (n,) joint torques besides the next wrenches. `push` may be empty."""

    def follow(self, position: Floats, velocity: Floats) -> None:
        """`resume`, but go on smoothly from the last acceleration."""
        self.resume(position, velocity)

    def is_thrown(self, setpoint: Setpoint) -> bool:
        """Whether the person has the better of the arm, so that it cannot be tracked."""
        return False

    def reweigh(self) -> None:
        """The model's masses have changed. That step in torque is not the plan's to smooth."""

    @abstractmethod
    def resume(self, position: Floats, velocity: Floats) -> None:
        """Carry on from this state, in the tracked coordinates."""

    @abstractmethod
    def tool_shift(self, change: Floats) -> Vec3:
        """How far the tool moves [m] for a small change of the tracked coordinates."""

    @abstractmethod
    def _settle_pose(self) -> Vec3:
        """Take the present pose as the first. Gives the tool's position."""

    @abstractmethod
    def _prepare(self, barriers: Sequence[Barrier]) -> None:
        """Get ready for new barriers, or raise ParameterError and keep the old."""

    @abstractmethod
    def _yield(self, desired: PathPoint, force: list[float], load: list[float]) -> Any:
        """The acceleration of plain admittance."""

    @abstractmethod
    def _stopping(self) -> Any:
        """The acceleration that comes to rest."""

    @abstractmethod
    def _make_safe(self, wanted: Any, order: Order) -> Outcome:
        """Let every barrier fill the table, for the state after coasting a step, and solve."""

    @abstractmethod
    def _integrate(self, desired: PathPoint, plain: Any, outcome: Outcome) -> Setpoint:
        """Take the step by semi-implicit Euler, for which the barrier law is exact."""

    def _advance_by_step(self, force: list[float], load: list[float], order: Order) -> Setpoint:
        return self.step(force, load=load, brake=order.brake)

    def _fall_back(self) -> Any:
        """The acceleration for a step in which the QP has no answer."""
        return self._stopping()

    def _collect_feeds(self) -> None:
        groups = [feeds_of(self._path, "the path"), *(barrier.feeds for barrier in self._adapted)]
        self._feeds = [item for group in groups for item in group.items()]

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
