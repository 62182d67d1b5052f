"""The scene: everything that decides a run."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Literal

from pydantic import Field, Strict, model_validator
from typing_extensions import Self

from controllers import Drive, ParameterError, Safety
from sim.scene import tables
from sim.scene.fields import Positive, Removable, Table, key
from sim.scene.geometry import Obstacle, PathTable, Workspace, check_gains
from sim.scene.people import MAX_PEOPLE, Person

VERSION = 1
MAX_STEPS = 100_000_000  # 27 hours at 1 kHz
MAX_OBSTACLES = 2000


class KeyProblem(ValueError):
    """A value that is wrong in the light of other keys."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


class Scene(Table):
    """A validated, immutable scene. docs/scenes.md describes the keys."""

    version: Literal[1] = key(VERSION, "of the scene format")
    description: str = key("", "one line, shown by `scenes`")
    duration: Positive = key(10.0, f"[s], at most {MAX_STEPS:,} steps")
    timestep: Positive = key(0.001, "of the physics, and by default of control [s]", le=0.02)
    solver: Literal["auto", "daqp", "clarabel", "cvxpy"] = key(
        "auto", "daqp, clarabel, cvxpy, or auto: daqp in task coordinates, else the built-in one"
    )
    seed: Annotated[int, Strict(), Field(ge=0, lt=2**63)] = key(0, "for noise and random humans")
    robot: tables.Robot = tables.Robot()
    admittance: tables.Translation = tables.Translation()
    path: PathTable = PathTable()
    safety: tables.Safety = tables.Safety()
    workspace: Annotated[Workspace | None, Removable] = None
    obstacles: list[Obstacle] = key([], f"at most {MAX_OBSTACLES}", max_length=MAX_OBSTACLES)
    people: list[Person] = key([], f"at most {MAX_PEOPLE}", max_length=MAX_PEOPLE)
    limits: tables.Limits = tables.Limits()
    drive: tables.DriveTable = tables.DriveTable()
    tracker: tables.TrackerTable = tables.TrackerTable()
    filter: tables.Filter = tables.Filter()
    sensing: tables.SensingTable = tables.SensingTable()
    sensor: Annotated[tables.SensorTable | None, Removable] = None
    potential_field: tables.PotentialFieldTable = tables.PotentialFieldTable()
    human: tables.HumanTable = tables.HumanTable()
    force: Annotated[tables.ForceFile | None, Removable] = None
    hand: tables.HandTable = tables.HandTable()
    plant: tables.Plant = tables.Plant()
    stress: tables.Stress = tables.Stress()
    recording: Annotated[tables.Recording | None, Removable] = None

    @property
    def planar(self) -> bool:
        planar = self.robot.planar
        return self.robot.urdf == tables.TWO_LINK if planar is None else planar

    @property
    def axes(self) -> str:
        return "xy" if self.planar else "xyz"

    @property
    def steps(self) -> int:
        return max(round(self.duration / self.timestep), 1)

    @property
    def delay_steps(self) -> int:
        return round(self.plant.delay / self.timestep)

    @property
    def period(self) -> float:
        """Of control [s]."""
        return self.drive.period or self.timestep

    @property
    def period_steps(self) -> int:
        return round(self.period / self.timestep)

    @property
    def has_tube(self) -> bool:
        """Whether the controller keeps each joint within a set distance of its reference."""
        return self.drive.kind != "torque" or self.tracker.kind == "barrier_lyapunov"

    @property
    def grip_stiffnesses(self) -> list[float]:
        """Of the human if it grips, and otherwise of the mouse hand [N/m]."""
        usual = tables.RANDOM_GRIPS if self.human.kind == "random_grip" else [self.hand.stiffness]
        return self.human.stiffness or list(usual)

    @property
    def estimates(self) -> bool:
        """Whether the controller filters the sensors' noise."""
        return self.has_tube if self.tracker.estimate is None else self.tracker.estimate

    @property
    def senses_links(self) -> bool:
        return self.sensing.kind not in (None, "wrench")

    @property
    def reads_torques(self) -> bool:
        """A torque drive's observer needs no sensor, as it knows what was commanded."""
        commanded = self.sensing.kind == "observer" and self.drive.kind == "torque"
        return self.senses_links and not commanded

    @property
    def measures_arm(self) -> bool:
        return (self.safety.measure or self.safety.protect) == "arm"

    @property
    def involves_links(self) -> bool:
        return self.measures_arm or self.safety.protect == "arm"

    def drive_settings(self) -> Drive:
        drive = self.drive
        timing = self.period, 0.0 if drive.kind == "torque" else drive.lag, self.plant.delay
        return Drive(drive.kind, *timing, drive.gravity_compensated, drive.stiffness)

    def safety_settings(self) -> Safety:
        """The barriers' part. A potential field takes their place for shapes and links."""
        settings = self.safety.model_dump(exclude={"method", "measure"})
        settings["enabled"] &= self.safety.method == "ecbf"
        return Safety(**settings, tool_radius=self.robot.tool_radius)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.steps > MAX_STEPS:
            raise KeyProblem(
                "duration",
                f"that is {self.steps:,} steps, and the limit is {MAX_STEPS:,}. "
                "Shorten the run or raise the timestep",
            )
        for name, time, steps in (
            ("plant.delay", self.plant.delay, self.delay_steps),
            ("drive.period", self.period, self.period_steps),
        ):
            if not math.isclose(steps * self.timestep, time, abs_tol=1e-9):
                raise KeyProblem(name, f"must be a multiple of the timestep, {self.timestep:g} s")
        if self.safety.margin == "auto" and not self.has_tube:
            raise KeyProblem(
                "safety.margin",
                'needs a tracker that keeps a tube. Set tracker.kind = "barrier_lyapunov", or '
                "give the margin in metres",
            )
        self._check_people()
        if self.drive.stiffness and self.drive.kind != "position":
            raise KeyProblem(
                "drive.stiffness", 'needs drive.kind = "position". Set it to false for other drives'
            )
        self._check_dimensions()
        self._check_gains()
        self._check_sensor()
        self._check_room()
        return self

    def _check_people(self) -> None:
        if self.people and self.planar:
            raise KeyProblem("people", "need a three-dimensional scene, such as 'shared_bench'")
        names = [person.called(index) for index, person in enumerate(self.people)]
        for index, name in enumerate(names):
            if name in names[:index]:
                raise KeyProblem(f"people.{index}.name", "is taken. Give each their own")

    def _check_dimensions(self) -> None:
        size, kind = len(self.axes), "planar" if self.planar else "three-dimensional"
        for name, vector in self._vectors():
            if vector is not None and len(vector) != size:
                raise KeyProblem(name, f"needs {size} numbers, as the arm is {kind}")
        for name, table in self._admittances():
            for gain in ("mass", "damping", "damping_ratio", "stiffness"):
                axes = size if table is self.admittance else 3
                if len(getattr(table, gain) or [0]) not in (1, axes):
                    raise KeyProblem(f"{name}.{gain}", f"needs one number, or {axes}")
        for index, obstacle in enumerate(self.obstacles):
            if self.planar and len(obstacle.rotation or []) > 1:
                raise KeyProblem(f"obstacles.{index}.rotation", "takes one angle in the plane")

    def _vectors(self) -> Iterator[tuple[str, list[float] | None]]:
        yield "human.amplitude", self.human.amplitude
        yield from (("human.points", point) for point in self.human.points or [])
        if self.workspace:
            yield from (
                ("workspace.min", self.workspace.min),
                ("workspace.max", self.workspace.max),
            )
        paths = {"path": self.path}
        for index, obstacle in enumerate(self.obstacles):
            for name in ("center", "size", "normal"):
                yield f"obstacles.{index}.{name}", getattr(obstacle, name)
            if obstacle.motion:
                paths[f"obstacles.{index}.motion"] = obstacle.motion
        for name, path in paths.items():
            yield from ((f"{name}.point", path.point), (f"{name}.center", path.center))
            yield from ((f"{name}.points", point) for point in path.points or [])

    def _admittances(self) -> list[tuple[str, tables.Compliance]]:
        return [("admittance", self.admittance), ("admittance.rotation", self.admittance.rotation)]

    def _check_gains(self) -> None:
        gains = {"workspace.gains": self.workspace.gains} if self.workspace else {}
        gains |= {f"obstacles.{n}.gains": each.gains for n, each in enumerate(self.obstacles)}
        for name, pair in (gains | {"safety.self_gains": self.safety.self_gains}).items():
            with _blame(name):
                check_gains(pair, self.period)
        for name, table in self._admittances():
            built = table.build()
            for mass, damping, stiffness in zip(built.mass, built.damping, built.stiffness):
                least = max(damping * self.period, 4 * stiffness * self.period**2)
                if mass < least:
                    raise KeyProblem(
                        f"{name}.mass",
                        f"too light for its damping and stiffness at a timestep of "
                        f"{self.period:g} s. Use at least {1.01 * least:.3g}, or lower those",
                    )

    def _check_sensor(self) -> None:
        """The sensor feels the tool's inertia, and the admittance answers it a cycle late."""
        if self.sensor and self.senses_links:
            raise KeyProblem(
                "sensing.kind", "reads the joints and no wrist sensor. Set sensor = false"
            )
        if self.sensor and self.sensor.mass >= min(self.admittance.mass):
            raise KeyProblem(
                "admittance.mass",
                f"must exceed the {self.sensor.mass:g} kg of sensor.mass, or the tool's own "
                "inertia makes the arm shake",
            )

    def _check_room(self) -> None:
        if self.workspace is None:
            return
        walls = list(self.workspace.build().values())
        if self.workspace.polygon:
            from controllers.shapes.walls import inscribed_radius

            room = inscribed_radius(walls)
        else:
            room = min(b.probe(a.point)[0] for a, b in zip(walls[::2], walls[1::2])) / 2
        margin = 0.0 if isinstance(self.safety.margin, str) else self.safety.margin
        needed = self.safety.safe_distance + margin + self.robot.tool_radius
        if room <= needed:
            raise KeyProblem(
                "workspace",
                f"the workspace is empty: no point is {needed:g} m from every wall (safe "
                f"distance, margin and tool radius); the most is {room:g} m. Widen it",
            )


@contextmanager
def _blame(name: str) -> Iterator[None]:
    try:
        yield
    except ParameterError as error:
        raise KeyProblem(name, str(error)) from None
