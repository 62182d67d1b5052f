"""The one loop: sense, control, actuate, step."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Self

from controllers import Admittance, JointCompensator
from controllers.references.base import clean_wrench
from controllers.vectors import ZERO, add, scaled, subtract
from sim.assembly import Arm, Stage
from sim.assembly.controller import build_controller, guard
from sim.errors import RunError
from sim.ghost import Ghost
from sim.humans import Grip, Hand, Human, make_human
from sim.humans.base import as_wrench
from sim.humans.recording import Playback
from sim.sample import Sample
from sim.scene import Scene
from sim.world import ArmWitness, Plant, Sensors, ToolWitness

_BLEND_TIME = 0.5  # s, over which an edited admittance takes over
_RUNAWAY = 1e3  # rad/s


class Simulation:
    """A scene in motion. `human` takes the place of the scene's own.

    Attributes:
        hand: the mouse hand, whose force adds to the human's.
        stage: the scene after any live edits, with its walls and obstacles.
        steps: how many have been taken.
    """

    def __init__(self, scene: Scene, human: Human | None = None) -> None:
        self.scene, self.stage, self.arm = scene, Stage.of(scene), Arm(scene)
        self.hand, self.steps = Hand(scene), 0
        self._human = human or make_human(scene)
        self._playback = Playback(scene) if scene.recording else None
        self._controller = build_controller(self.stage, self.arm)
        self._reference = self._controller.reference
        self._sensors = Sensors(scene, len(self.arm.start))
        self._plant = Plant(scene, self.arm)
        self._witness = (ArmWitness if scene.measures_arm else ToolWitness)(self._plant, self.arm)
        self._witness.watch(self.stage)
        self._ghost = Ghost(self._plant.tool, scene.timestep)
        self._last_tool, self._planar, self._timestep = (
            self._plant.tool,
            scene.planar,
            scene.timestep,
        )
        self._edits: list[dict[str, Any]] = []
        self._blend: tuple[float, Admittance] | None = None

    @property
    def time(self) -> float:
        """The time of the next sample [s]."""
        return self.steps * self._timestep

    def edit(self, changes: Mapping[str, Any]) -> None:
        """Change dotted keys of the admittance, walls or obstacles, or `safety.enabled`, mid-run.

        Raises InputError, and changes nothing, if the scene would not be valid.
        """
        before, self.stage = self.stage.scene, self.stage.edited(self.time, changes)
        self._edits.append(dict(changes))
        admittance = self.stage.scene.admittance
        if admittance != before.admittance:
            self._blend = (self.time, self._reference.admittance)
            if isinstance(self._reference, JointCompensator):
                self._reference.rotation = admittance.rotation.build()
        guard(self._controller, self.stage, self.arm)
        self._witness.watch(self.stage)

    def step(self) -> Sample:
        """Take one timestep. The sample holds the state before it and the commands during it."""
        time, plant, ghost = self.time, self._plant, self._ghost
        if self._playback:
            for changes in self._playback.edits(time):
                self.edit(changes)
        if self._blend:
            self._blend_admittance(*self._blend)
        admittance = self._reference.admittance

        wrench = ZERO + ZERO
        if self.stage.scene.human.enabled:
            wrench = as_wrench(self._human.wrench(time, plant.tool, self.stage))
        if self._planar:
            wrench = (wrench[0], wrench[1], 0.0, 0.0, 0.0, wrench[5])
        on_ghost, grip = wrench, self._grip(time, admittance)
        if grip:
            on_ghost = add(
                wrench, self.hand.spring(grip, ghost.position, ghost.velocity, admittance)
            )
            wrench = (*add(wrench, grip.force), *wrench[3:])
        command = self._controller.step(*self._sensors.read(plant.position, plant.velocity, wrench))
        if not math.hypot(*wrench) < 1e6:  # no hand can exert it; the controller reports a fault
            wrench = on_ghost = clean_wrench(wrench)[0]

        setpoint, edits, clearance = command.setpoint, self._edits, self._witness.measure(time)
        sample = Sample(
            time,
            plant.tool,
            command.reference,
            setpoint.desired.position,
            ghost.position,
            wrench,
            setpoint.compensation,
            plant.position,
            plant.velocity,
            command.torque,
            clearance.value,
            clearance.nearest,
            clearance.contact,
            clearance.between_links,
            command.status,
            setpoint.pushes,
            grip,
            edits,
            clearance.link,
            clearance.pair,
            setpoint.held_links,
        )
        self._last_tool, self._edits = plant.tool, []
        ghost.step(admittance, setpoint.desired, on_ghost)
        plant.step(command.torque, wrench)
        self.steps += 1
        if not math.hypot(*plant.velocity) < _RUNAWAY:
            raise RunError(
                f"the simulated arm ran away at t = {time:.3f} s. Switch `limits` on, shorten the "
                "timestep or plant.delay, or lower the force."
            )
        return sample

    def close(self) -> None:
        self._plant.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _grip(self, time: float, admittance: Admittance) -> Grip | None:
        recorded = self._playback.grip(time) if self._playback else None
        if not self.hand.holding:
            return recorded
        velocity = scaled(subtract(self._plant.tool, self._last_tool), 1 / self._timestep)
        return self.hand.step(self._plant.tool, velocity, admittance)

    def _blend_admittance(self, since: float, old: Admittance) -> None:
        new, share = self.stage.scene.admittance.build(), (self.time - since) / _BLEND_TIME
        if share >= 1.0:
            self._reference.admittance, self._blend = new, None
            return

        def mix(before: Sequence[float], after: Sequence[float]) -> Sequence[float]:
            return add(before, subtract(after, before), share)

        gains = mix(old.mass, new.mass), mix(old.damping, new.damping)
        self._reference.admittance = Admittance(*gains, mix(old.stiffness, new.stiffness), new.axes)
