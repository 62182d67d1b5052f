"""The one loop: push, sense, control, actuate."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from typing_extensions import Self

from controllers import Command, ParameterError
from controllers.barriers import Barrier
from controllers.barriers.push import STATED_PUSH
from controllers.vectors import ABSURD_FORCE, ZERO, add, clean_wrench, scaled, subtract
from sim.assembly import Arm, Stage
from sim.assembly.controller import build_controller, update_adaptation, update_obstacles
from sim.assembly.stage import STOP
from sim.errors import InputError, RunError
from sim.ghost import Ghost
from sim.humans import Grip, GripHuman, Hand, Human, WeakSpot, make_human
from sim.humans.base import NO_WRENCH, as_wrench
from sim.humans.recording import Playback
from sim.people_loop import PeopleLoop
from sim.sample import Sample
from sim.scene import Scene
from sim.world import Approaches, ArmWitness, Plant, Sensors, ToolWitness
from sim.world.sensors import Wrist

_BLEND_TIME = 0.5  # s, over which an edited admittance takes over
_RUNAWAY = 1e3  # rad/s


class Simulation:
    """A scene in motion.

    Args:
        scene: what to simulate.
        human: takes the place of the scene's own.
        barriers: your own, besides the scene's.

    Attributes:
        hand: the mouse hand, whose force adds to the human's.
        stage: the scene after any live edits, with its walls and obstacles.
        steps: how many have been taken.
        approaches: which walls and obstacles the arm has come near.
        margin: that the controller adds to the safe distances [m].
        exemptions: the links that are not kept from something, if links are protected or measured.
    """

    measured = False  # its state is the true one

    def __init__(
        self, scene: Scene, human: Human | None = None, *, barriers: Iterable[Barrier] = ()
    ) -> None:
        self.scene, self.stage, self.arm = scene, Stage.of(scene), Arm(scene)
        self.hand, self.steps = Hand(scene), 0
        self._human, self._is_users_human = human or make_human(scene), human is not None
        self._gripper = self._human if isinstance(self._human, GripHuman) else None
        if self._gripper:
            self._gripper.check_timestep(self.stage, self.arm)
        self._playback = Playback(scene) if scene.recording else None
        self._controller = build_controller(self.stage, self.arm, barriers)
        self._controller.senses.force_watch.enabled = scene.plant.force_noise > 0
        self.margin = self._controller.margin
        self.exemptions = self._controller.protection.exemptions or self.arm.exemptions(self.margin)
        self._sensors = Sensors(scene, len(self.arm.start))
        self._plant = Plant(scene, self.arm)
        if isinstance(self._human, WeakSpot):
            self._human.watch(self.arm.model, lambda: self._plant.position)
        self._wrist = Wrist(scene.sensor, self._plant) if scene.sensor else None
        self._witness = ToolWitness(self._plant, self.arm)
        if self.exemptions and scene.measures_arm:
            self._witness = ArmWitness(self._plant, self.arm, self.exemptions)
        self._witness.watch(self.stage)
        self.approaches = Approaches(self._witness, self.margin)
        self._people = (
            PeopleLoop(self.stage, self._plant, self._controller) if scene.people else None
        )
        self._ghost = Ghost(scene.admittance.build(), self._plant.tool, scene.timestep)
        self._planar, self._timestep, self._period = (
            scene.planar,
            scene.timestep,
            scene.period_steps,
        )
        self._misses = np.random.default_rng([scene.seed, 3]) if scene.plant.missed_cycles else None
        self._last_tool, self._last_sent = self._plant.tool, 0
        self._edits: list[dict[str, Any]] = []

    @property
    def time(self) -> float:
        """The time of the next sample [s]."""
        return self.steps * self._timestep

    @property
    def approached(self) -> list[str]:
        return self.approaches.names

    def edit(self, changes: Mapping[str, Any]) -> None:
        """Change dotted keys of the admittance, walls or obstacles, and some others, mid-run.

        `{"stop": True}` stops the arm, and `{"stop": False}` resets a stop.
        Raises InputError, and changes nothing, if the scene would not be valid.
        """
        if changes.keys() == {STOP}:
            self._stop(changes[STOP])
            return
        stage = self.stage.edited(self.time, changes)
        if self._gripper:
            self._gripper.check_timestep(stage, self.arm)
        try:
            update_obstacles(self._controller, stage)
        except ParameterError as error:  # a link that the arm lacks
            raise InputError(str(error)) from None
        if (table := stage.scene.admittance) != self.stage.scene.admittance:
            self._controller.reference.blend(table.build(), table.rotation.build(), _BLEND_TIME)
            self._ghost.admittance.change(table.build(), _BLEND_TIME)
            update_adaptation(self._controller, stage.scene)
        self.stage, self.hand.settings = stage, stage.scene.hand
        self._witness.watch(stage)
        if self._people:
            self._people.watch(stage)
        self._edits.append(dict(changes))

    def step(self) -> Sample:
        """Take one timestep. The sample holds the state before it and the commands during it."""
        time, plant = self.steps * self._timestep, self._plant
        for changes in self._playback.edits(time) if self._playback else ():
            self.edit(changes)
        wrench, on_ghost = self._push(time)
        if grip := self._mouse(time):
            wrench, on_ghost = self._add_mouse(grip, wrench, on_ghost)
        if self._people:
            self._people.advance(time)
        command = self._control(time, wrench)
        if not math.hypot(*wrench) < ABSURD_FORCE:  # the controller has reported it as a fault
            wrench = on_ghost = clean_wrench(wrench)[0]
        sample = self._sample(time, command, wrench, grip)

        self._last_tool, self._edits = plant.tool, []
        self._ghost.step(command.setpoint.desired, on_ghost)
        plant.step(command.output, wrench)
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

    def _stop(self, stop: object) -> None:
        if not isinstance(stop, bool):
            raise InputError(f"'{STOP}' must be true or false, got {stop!r}.")
        if stop:
            self._controller.stop("The operator asked for a stop.")
        else:
            self._controller.reset()
        self._edits.append({STOP: stop})

    def _push(self, time: float) -> tuple[Sequence[float], Sequence[float]]:
        """The human's wrench on the tool, and the one that the ghost would get."""
        if not self.stage.scene.human.enabled:
            return NO_WRENCH, NO_WRENCH
        push: Any = self._human.wrench(time, self._plant.tool, self.stage)
        wrench = as_wrench(push) if self._is_users_human else push  # ours give six floats
        if self._planar:
            wrench = (wrench[0], wrench[1], 0.0, 0.0, 0.0, wrench[5])
        if self._gripper:
            return wrench, self._gripper.force_on(self._ghost.position, self._ghost.velocity) + ZERO
        return wrench, wrench

    def _mouse(self, time: float) -> Grip | None:
        """The mouse hand, or else its recording."""
        recorded = self._playback.grip(time) if self._playback else None
        if self.hand.holding:
            velocity = scaled(subtract(self._plant.tool, self._last_tool), 1 / self._timestep)
            return self.hand.step(self._plant.tool, velocity, self._ghost.admittance.upcoming())
        return recorded and self.hand.repeat(recorded, self._ghost.admittance.upcoming())

    def _add_mouse(
        self, grip: Grip, wrench: Sequence[float], on_ghost: Sequence[float]
    ) -> tuple[Sequence[float], Sequence[float]]:
        ghost = self._ghost
        pull = self.hand.spring(grip, ghost.position, ghost.velocity, ghost.admittance.upcoming())
        return add(wrench, grip.force) + add(wrench[3:], grip.torque), add(on_ghost, pull)

    def _control(self, time: float, wrench: Sequence[float]) -> Command:
        """A new command at the start of each control cycle that is not missed; else the last."""
        due = self.steps % self._period == 0
        if due and self._misses and self.steps:
            due = self._misses.random() >= self.scene.plant.missed_cycles
        if due:
            wrench = self._wrist.read(time, wrench) if self._wrist else wrench
            plant, stamp = self._plant, time if self._misses else None
            position, velocity, wrench = self._sensors.read(plant.position, plant.velocity, wrench)
            self._command = self._controller.step(position, velocity, wrench, stamp)
            self._last_sent = self.steps
        return self._command

    def _sample(
        self, time: float, command: Command, wrench: Sequence[float], grip: Grip | None
    ) -> Sample:
        plant, setpoint, reference = self._plant, command.setpoint, command.reference
        if held := self.steps - self._last_sent:
            reference = add(reference, setpoint.tool_velocity, held * self._timestep)
        stiffness = grip.stiffness or 0.0 if grip else 0.0
        if self._gripper and self.stage.scene.human.enabled:
            stiffness += self._gripper.stiffness
        clearance = self._witness.measure(time)
        self.approaches.look(time, self.stage)
        return Sample(
            time=time,
            tool=plant.tool,
            reference=reference,
            desired=setpoint.desired.position,
            ghost=self._ghost.position,
            wrench=wrench,
            compensation=setpoint.compensation,
            position=plant.position,
            velocity=plant.velocity,
            torque=command.torque,
            clearance=clearance.value,
            nearest=clearance.nearest,
            contact=clearance.contact,
            self_clearance=clearance.between_links,
            status=command.status,
            pushes=setpoint.pushes,
            grip=grip,
            edits=self._edits,
            nearest_link=clearance.link,
            nearest_pair=clearance.pair,
            held_links=setpoint.held_links,
            output=command.output,
            sent=not held,
            tube=command.tube,
            overload=setpoint.overload,
            oscillation=command.oscillation,
            damping=self._controller.reference.translation.gains.damping[0],
            grip_stiffness=stiffness,
            push_limited=STATED_PUSH in setpoint.held_by,
            cause=command.cause,
            people=self._people.sample(time, command) if self._people else None,
        )
