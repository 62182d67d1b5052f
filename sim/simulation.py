"""The one loop: push, sense, control, actuate."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from typing_extensions import Self

from controllers import Command, ParameterError
from controllers.barriers import Barrier
from controllers.barriers.push import STATED_PUSH
from controllers.vectors import ABSURD_FORCE, NO_WRENCH, Floats, add
from sim.assembly import Arm, Stage
from sim.assembly.controller import build_controller, update_adaptation, update_obstacles
from sim.assembly.places import LinkPush
from sim.assembly.stage import STOP
from sim.errors import InputError, RunError
from sim.ghost import Ghost
from sim.humans import Grip, Hand, Human
from sim.humans.recording import Playback
from sim.people_loop import PeopleLoop
from sim.pushing import Pushes, Pushing
from sim.sample import Sample
from sim.scene import Scene
from sim.world import Approaches, ArmWitness, Plant, Sensors, ToolWitness
from sim.world.sensors import PushSensor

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
        self._pushing = Pushing(self.stage, self.arm, self.hand, human)
        self._playback = Playback(scene) if scene.recording else None
        self._controller = build_controller(self.stage, self.arm, barriers)
        self.margin = self._controller.margin
        self.exemptions = self._controller.protection.exemptions or self.arm.exemptions(self.margin)
        self._sensors = Sensors(scene, len(self.arm.start))
        self._plant = Plant(scene, self.arm)
        self._push_sensor = PushSensor(scene, self.arm, self._plant)
        self._controller.senses.force_watch.enabled = self._push_sensor.is_noisy
        if scene.sensing.kind == "observer":  # before the run, as a lab would
            self._controller.tare(self._plant.holding_torque())
        self._witness = ToolWitness(self._plant, self.arm)
        if self.exemptions and scene.measures_arm:
            self._witness = ArmWitness(self._plant, self.arm, self.exemptions)
        self._witness.watch(self.stage)
        self.approaches = Approaches(self._witness, self.margin)
        self._people = (
            PeopleLoop(self.stage, self._plant, self._controller) if scene.people else None
        )
        self._ghost = Ghost(scene.admittance.build(), self._plant.tool, scene.timestep)
        self._pushing.watch(self._plant, self._ghost)
        self._timestep, self._period = scene.timestep, scene.period_steps
        self._misses = np.random.default_rng([scene.seed, 3]) if scene.plant.missed_cycles else None
        self._last_sent = 0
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
        self._pushing.check(stage)
        try:
            update_obstacles(self._controller, stage)
        except ParameterError as error:  # a link that the arm lacks
            raise InputError(str(error)) from None
        if (table := stage.scene.admittance) != self.stage.scene.admittance:
            self._controller.reference.blend(table.build(), table.rotation.build(), _BLEND_TIME)
            self._ghost.admittance.change(table.build(), _BLEND_TIME)
            update_adaptation(self._controller, stage.scene)
        self.stage, self.hand.settings = stage, stage.scene.hand
        self._pushing.follow(stage)
        self._witness.watch(stage)
        if self._people:
            self._people.watch(stage)
        self._edits.append(dict(changes))

    def step(self) -> Sample:
        """Take one timestep. The sample holds the state before it and the commands during it."""
        time, plant = self.steps * self._timestep, self._plant
        pushes = self._pushing.step(time, self._play(self._playback) if self._playback else None)
        if self._people:
            self._people.advance(time)
        on_links, wrench = pushes.on_links, pushes.on_tool
        command = self._control(time, wrench, on_links)
        wrench = pushes.total if on_links else wrench
        if not math.hypot(*wrench) < ABSURD_FORCE:  # a fault, if the controller could sense it
            wrench, on_links = NO_WRENCH, ()
            pushes = Pushes(wrench, wrench, grip=pushes.grip, stiffness=pushes.stiffness)
        sample = self._sample(time, command, wrench, pushes)

        self._edits = []
        # The ghost has no links, so it takes what the controller made of a push on one.
        on_ghost = self._controller.senses.push if on_links else pushes.on_ghost
        self._ghost.step(command.setpoint.desired, on_ghost)
        plant.step(command.output, pushes.on_tool, on_links)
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

    def _play(self, playback: Playback) -> Grip | None:
        """Make this step's recorded edits. Gives the recorded hand."""
        for changes in playback.edits(self.time):
            self.edit(changes)
        return playback.grip(self.time)

    def _stop(self, stop: object) -> None:
        if not isinstance(stop, bool):
            raise InputError(f"'{STOP}' must be true or false, got {stop!r}.")
        if stop:
            self._controller.stop("The operator asked for a stop.")
        else:
            self._controller.reset()
        self._edits.append({STOP: stop})

    def _control(
        self, time: float, wrench: Sequence[float], on_links: Sequence[LinkPush]
    ) -> Command:
        """A new command at the start of each control cycle that is not missed; else the last."""
        due = self.steps % self._period == 0
        if due and self._misses and self.steps:
            due = self._misses.random() >= self.scene.plant.missed_cycles
        if due:
            true = self._push_sensor.read(time, wrench, on_links)
            plant, stamp = self._plant, time if self._misses else None
            position, velocity, push = self._sensors.read(plant.position, plant.velocity, true)
            self._command = self._decide(position, velocity, push, stamp)
            self._last_sent = self.steps
        return self._command

    def _decide(
        self, position: Floats, velocity: Floats, push: Floats, stamp: float | None
    ) -> Command:
        """A subclass may ask a controller that is elsewhere."""
        return self._controller.step(position, velocity, push if len(push) else None, stamp)

    def _sample(
        self, time: float, command: Command, wrench: Sequence[float], pushes: Pushes
    ) -> Sample:
        plant, setpoint, reference = self._plant, command.setpoint, command.reference
        if held := self.steps - self._last_sent:
            reference = add(reference, setpoint.tool_velocity, held * self._timestep)
        clearance = self._witness.measure(time)
        if time >= self.approaches.due:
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
            grip=pushes.grip,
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
            grip_stiffness=pushes.stiffness,
            by_human=pushes.by_human,
            by_hand=pushes.by_hand,
            push_limited=STATED_PUSH in setpoint.held_by,
            cause=command.cause,
            people=self._people.sample(time, command) if self._people else None,
        )
