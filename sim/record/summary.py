"""summary.json: the figures of a run, gathered as it goes."""

import math
from dataclasses import dataclass, field

import numpy as np

from controllers import Status
from controllers.collision import CARRIED, TOOL
from controllers.vectors import Array
from sim.assembly import Stage
from sim.people import Touch, part_names
from sim.record.limits import LimitCheck
from sim.record.log import Log
from sim.record.source import Source
from sim.sample import People

VERSION = 1  # of the run folder
_MOST_TOUCHES = 2000  # that are listed; beyond that the gentlest make room
_UNTROUBLED = {"free", "constrained", "recovering"}


@dataclass(frozen=True)
class Stop:
    time: float  # s, when it began
    cause: str


@dataclass
class Summary:
    """In SI units, from the plant's true state. docs/run-folders.md describes each figure."""

    version: int = VERSION
    complete: bool = False
    measured: bool = False
    steps: int = 0
    duration: float = 0.0
    min_clearance: float | None = None
    min_clearance_time: float | None = None
    min_clearance_to: str | None = None
    min_clearance_at: list[float] | None = None
    min_self_clearance: float | None = None
    contacts: int = 0
    max_tracking_error: float = 0.0
    max_tool_speed: float = 0.0
    peak_torque: float = 0.0
    rms_torque_change: float = 0.0
    rms_jerk: float = 0.0
    peak_force: float = 0.0
    rms_force: float = 0.0
    peak_compensation: float = 0.0
    rms_compensation: float = 0.0
    fallback_steps: int = 0
    status_steps: dict[str, int] = field(default_factory=dict)
    broken_limits: dict[str, int] = field(default_factory=dict)
    realtime_factor: float = 0.0
    margin: float | None = None
    min_clearance_link: str | None = None
    min_self_clearance_links: list[str] | None = None
    rms_command_change: float = 0.0
    max_tube_share: float = 0.0
    overpowered_joint: str | None = None
    overpowered_force: float | None = None
    oscillation_time: float = 0.0
    peak_oscillation: float = 0.0
    peak_damping: float = 0.0
    joints: list[str] = field(default_factory=list)
    links: list[str] = field(default_factory=list)
    exemptions: list[str] = field(default_factory=list)
    people: int = 0
    max_contact_share: float = 0.0
    touches: list[Touch] = field(default_factory=list)
    too_fast: list[str] = field(default_factory=list)
    tool_only: bool = False
    approached: list[str] = field(default_factory=list)
    max_push_share: float | None = None
    unsensed_links: list[str] = field(default_factory=list)
    stops: list[Stop] = field(default_factory=list)

    @property
    def conflict_steps(self) -> int:
        return sum(self.status_steps.get(name, 0) for name in ("conflict", "overpowered"))

    @property
    def pushed_too_hard(self) -> bool:
        """Whether the push went above the stated one, by more than rounding."""
        return (self.max_push_share or 0.0) > 1.001

    @property
    def distance_broken(self) -> bool:
        return min(self.min_clearance or 0.0, self.min_self_clearance or 0.0) < 0.0

    @property
    def touched_too_fast(self) -> bool:
        return self.max_contact_share > 1.0

    @property
    def violations(self) -> list[str]:
        """What was broken: "safe_distance", "contact_speed", and the names in `broken_limits`."""
        gravest = {"safe_distance": self.distance_broken, "contact_speed": self.touched_too_fast}
        return [name for name, broken in gravest.items() if broken] + list(self.broken_limits)

    @property
    def safe(self) -> bool:
        """Whether nothing was broken, nobody was too fast, and no step was spent in conflict,
        braking or oscillating."""
        calm = not self.oscillation_time and self.status_steps.keys() <= _UNTROUBLED
        return calm and not self.violations and not self.too_fast


class Tally:
    """Updates a summary from one batch of rows after another, in constant memory."""

    def __init__(self, source: Source) -> None:
        self._scene, arm, exemptions = source.scene, source.arm, source.exemptions
        measured = exemptions.hulls.parts if exemptions and self._scene.measures_arm else ()
        protected = arm.model.hulls.links if exemptions else [TOOL]
        self._felt = arm.places.links if self._scene.senses_links else arm.places.beyond_wrist
        self.summary = Summary(
            measured=source.measured,
            margin=source.margin,
            people=len(self._scene.people),
            links=list(dict.fromkeys(protected + [CARRIED] * source.measured + arm.places.links)),
            joints=[joint.name for joint in arm.description.joints],
            exemptions=exemptions.notes if exemptions else [],
            tool_only=not any(part.body and part.link != TOOL for part in measured),
            approached=source.approached,  # which grows as the run goes
        )
        self._limits, self._sent = LimitCheck(self._scene, arm, source.measured), 0
        self._parts = part_names(self._scene)
        self._squares: dict[str, float] = {}
        self._tail: Array | None = None  # the last rows, for differences across batches

    def add(self, log: Log, stage: Stage) -> None:
        """`stage` must hold for all of the rows."""
        summary, timestep = self.summary, self._scene.timestep
        summary.steps += len(log)
        summary.duration = round(summary.steps * timestep, 9)
        summary.contacts += int(log["contact"].sum())
        self._add_clearance(log, stage)

        tail = log.table[:0] if self._tail is None else self._tail
        joined = Log(log.names, np.vstack([tail, log.table]))
        self._tail = joined.table[-3 * self._scene.period_steps :]

        def change(values: Array, order: int) -> Array:
            return np.diff(values, order, axis=0)[max(len(tail) - order, 0) :]

        self._peak("max_tracking_error", log.vectors() - log.vectors("ref_"))
        self._peak("peak_torque", log.joints("tau").reshape(-1, 1))
        self._rms("rms_torque_change", change(joined.joints("tau"), 1))
        self._peak("max_tube_share", log["tube"][:, None])
        self._sent += int(log["sent"].sum())
        self._rms("rms_command_change", change(joined.joints("cmd"), 1), self._sent)
        span = self._scene.period_steps  # the reference takes one step a control cycle
        reference = joined.vectors("ref_")[(len(joined) - summary.steps) % span :: span]
        self._rms(
            "rms_jerk",
            np.diff(reference, 3, axis=0) / self._scene.period**3,
            -(-summary.steps // span),
        )
        for name, prefix in (("force", "force_"), ("compensation", "comp_")):
            self._peak(f"peak_{name}", log.vectors(prefix))
            self._rms(f"rms_{name}", log.vectors(prefix))

        for status in Status:
            _count(summary.status_steps, status.name.lower(), log["status"] == status)
        summary.fallback_steps = sum(summary.status_steps.get(s, 0) for s in ("braking", "fault"))
        for name, beyond in self._limits.broken(log).items():
            _count(summary.broken_limits, name, beyond)
        self._peak("max_tool_speed", self._limits.tool_velocity)
        self._add_overload(log)
        self._add_push(log)
        self._add_unsensed(log)
        oscillating = summary.oscillation_time + timestep * np.count_nonzero(log["oscillation"])
        summary.oscillation_time = round(float(oscillating), 9)
        self._peak("peak_oscillation", log["oscillation"][:, None])
        self._peak("peak_damping", log["damping"][:, None])

    def add_people(self, people: People) -> None:
        summary = self.summary
        for touch in people.touches:
            summary.touches.append(touch)
            summary.max_contact_share = max(summary.max_contact_share, touch.share)
        if len(summary.touches) > _MOST_TOUCHES:
            summary.touches.remove(min(summary.touches, key=lambda touch: touch.share))
        if people.too_fast >= 0 and self._parts[people.too_fast] not in summary.too_fast:
            summary.too_fast.append(self._parts[people.too_fast])

    def _add_overload(self, log: Log) -> None:
        """The first one: once the arm is being flung about, what it can hold says little."""
        summary, rows = self.summary, np.flatnonzero(log["weak_joint"] >= 0)
        if len(rows) and summary.overpowered_joint is None:
            summary.overpowered_joint = summary.joints[int(log["weak_joint"][rows[0]])]
            summary.overpowered_force = float(log["weak_force"][rows[0]])

    def _add_push(self, log: Log) -> None:
        limits, summary = self._scene.limits, self.summary
        stated = (("force_", limits.push), ("torque_", limits.push_torque))
        if shares := [log.vectors(prefix) / most for prefix, most in stated if most]:
            summary.max_push_share = summary.max_push_share or 0.0
            self._peak("max_push_share", np.hstack(shares))

    def _add_unsensed(self, log: Log) -> None:
        summary = self.summary
        for who in ("hand", "human"):
            pushed = np.unique(log[f"{who}_link"][log.vectors(f"{who}_force_").any(axis=1)])
            for link in (summary.links[int(index)] for index in pushed):
                if link not in (*self._felt, *summary.unsensed_links):
                    summary.unsensed_links.append(link)

    def _add_clearance(self, log: Log, stage: Stage) -> None:
        summary, worst = self.summary, log.sample(int(log["clearance"].argmin()))
        if worst.clearance < _or_infinite(summary.min_clearance):
            summary.min_clearance, summary.min_clearance_time = (
                worst.clearance,
                round(worst.time, 9),
            )
            summary.min_clearance_to = stage.boundaries[worst.nearest].name
            summary.min_clearance_link = worst.nearest_link
            summary.min_clearance_at = list(worst.tool[: len(self._scene.axes)])
        worst = log.sample(int(log["self_clearance"].argmin()))
        if worst.self_clearance < _or_infinite(summary.min_self_clearance):
            summary.min_self_clearance = worst.self_clearance
            summary.min_self_clearance_links = list(worst.nearest_pair)

    def _peak(self, name: str, vectors: Array) -> None:
        peak = np.linalg.norm(vectors, axis=1).max(initial=getattr(self.summary, name))
        setattr(self.summary, name, float(peak))

    def _rms(self, name: str, vectors: Array, count: int = 0) -> None:
        self._squares[name] = self._squares.get(name, 0.0) + float(np.square(vectors).sum())
        setattr(self.summary, name, math.sqrt(self._squares[name] / (count or self.summary.steps)))


def _count(counts: dict[str, int], name: str, where: np.ndarray) -> None:
    if where.any():
        counts[name] = counts.get(name, 0) + int(where.sum())


def _or_infinite(value: float | None) -> float:
    return math.inf if value is None else value
