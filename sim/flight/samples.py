"""From a control loop's cycles to the samples of a run."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from controllers import Status
from controllers.paths import PathPoint
from controllers.references.base import Overload
from controllers.vectors import Vec3, add, subtract
from sim.assembly import Arm, Stage
from sim.flight.messages import Cycle, Setting, Start
from sim.flight.scene import capsule_keys
from sim.flight.witness import JointWitness
from sim.ghost import Ghost
from sim.sample import Sample
from sim.scene import change_scene
from sim.world.approaches import NEAR

_LONGEST_PAUSE = 10.0  # s, to which a longer one is shortened
_REDRAW = 0.05  # s between the edits that show where obstacles and people have moved


class Flight:
    """Stands where a `Simulation` would, for a `Recorder`."""

    measured = True

    def __init__(self, start: Start) -> None:
        self.scene = scene = start.scene
        self.stage, self.arm = Stage.of(scene), Arm(scene, dynamics=start.has_inertias)
        self.margin, self.exemptions = start.margin, self.arm.exemptions(start.margin)
        self.steps, self.approached = 0, list[str]()
        self._model, self._timestep = self.arm.model, scene.timestep
        self._last: Cycle | None = None
        self._shown: dict[str, Any] = {}  # the keys that the last edit left
        self._redraw_at = 0.0
        self._witness = JointWitness(self.stage, self.arm, self.exemptions)
        self._witness.measure(self._model.at_rest(self.arm.start), ())  # compiles, if need be

    def change(self, setting: Setting) -> None:
        stage = Stage.of(change_scene(self.scene, setting.keys))
        self._witness = JointWitness(stage, self.arm, self.exemptions, setting.carried)
        self._names = [each.name for each in stage.boundaries]
        self._setting, self._redraw_at = setting, 0.0

    def samples(self, cycle: Cycle) -> Iterator[Sample]:
        """Its own, after one for each cycle that the loop missed before it."""
        last = self._last
        if not cycle.seen:  # the arm is shown where it was last seen
            position = last.position if last else self.arm.start.tolist()
            cycle = cycle._replace(position=position, velocity=[0.0] * len(position))
        if last is None:
            tool = self._model.at_rest(cycle.position).tool_position
            self._ghost = Ghost(self.scene.admittance.build(), tool, self._timestep)
        else:
            steps = round(min(cycle.time - last.time, _LONGEST_PAUSE) / self._timestep)
            for step in range(1, steps):
                yield self._sample(_between(last, cycle, step / steps), sent=False)
        self._last = cycle
        yield self._sample(cycle, sent=True)

    def _sample(self, cycle: Cycle, sent: bool) -> Sample:
        time, arm = self.steps * self._timestep, self._model.at_rest(cycle.position)
        clearance, desired = self._witness.measure(arm, cycle.moved), PathPoint(*cycle.desired)
        if clearance.value < self.margin + NEAR:
            name = self._names[clearance.nearest]
            self.approached += [name] * (name not in self.approached)
        sample = Sample(
            time=time,
            tool=arm.tool_position,
            desired=desired.position,
            ghost=self._ghost.position,
            wrench=cycle.wrench,
            position=cycle.position,
            velocity=cycle.velocity,
            clearance=clearance.value,
            nearest=clearance.nearest,
            contact=clearance.contact,
            self_clearance=clearance.between_links,
            nearest_link=clearance.link,
            nearest_pair=clearance.pair,
            status=Status(cycle.status),
            overload=Overload(*cycle.overload) if cycle.overload else None,
            edits=self._edits(time, cycle) if time >= self._redraw_at else (),
            sent=sent,
            **cycle.fields,
        )
        self._ghost.step(desired, cycle.wrench)
        self.steps += 1
        return sample

    def _edits(self, time: float, cycle: Cycle) -> list[dict[str, Any]]:
        """What has changed since the last. Body parts become obstacles that are not enforced."""
        keys, axes, moved = dict(self._setting.keys), len(self.scene.axes), iter(cycle.moved)
        keys["obstacles"] = [
            each | {"center": _placed(each["center"], next(moved))} if "motion" in each else each
            for each in keys["obstacles"]
        ] + [
            capsule_keys(*ends, radius, axes) | {"name": name, "enforce": False}
            for (name, radius), ends in zip(self._setting.people, cycle.people)
            if ends
        ]
        changes = {key: value for key, value in keys.items() if value != self._shown.get(key)}
        self._shown, self._redraw_at = keys, time + _REDRAW
        if not changes:
            return []
        before, self.stage = self.stage.scene, Stage.of(change_scene(self.stage.scene, changes))
        if self.stage.scene.admittance != before.admittance:
            self._ghost.admittance.change(self.stage.scene.admittance.build())
        return [changes] if self.stage.scene != before else []


def _placed(center: list[float], displacement: Vec3) -> list[float]:
    return [round(value + shift, 5) for value, shift in zip(center, displacement)]


def _between(last: Cycle, cycle: Cycle, share: float) -> Cycle:
    """The last command holds, while the joints and the reference go straight to the next."""
    position = np.add(last.position, share * np.subtract(cycle.position, last.position))
    reference = last.fields["reference"]
    reference = add(reference, subtract(cycle.fields["reference"], reference), share)
    fields = last.fields | {"reference": reference}
    held = last._replace(position=position.tolist(), fields=fields)
    return held._replace(moved=cycle.moved, people=cycle.people)  # their number may have changed
