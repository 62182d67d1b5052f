"""The people of a running simulation: moved, shown to the controller, and watched for touches."""

import math

from controllers import Command, SafeController
from sim.assembly import Stage
from sim.people import Crowd, Tracker, part_names
from sim.sample import People
from sim.world import Plant
from sim.world.touch import TouchWitness


class PeopleLoop:
    def __init__(self, stage: Stage, plant: Plant, controller: SafeController) -> None:
        self._stage, self._plant, self._controller = stage, plant, controller
        self._crowd = Crowd(stage.scene, plant.tool)
        self._tracker = Tracker(stage.scene, controller.people)
        self._witness = TouchWitness(plant, stage)
        self._indices = {name: index for index, name in enumerate(part_names(stage.scene))}

    def watch(self, stage: Stage) -> None:
        """After a live edit."""
        self._stage = stage
        self._crowd.move(stage.scene)
        self._witness.watch(stage)

    def advance(self, time: float) -> None:
        """Before the control step at `time` [s]."""
        self._poses = self._crowd.poses(time, self._plant.tool, self._stage.boundaries)
        self._tracker.watch(time, self._poses)

    def sample(self, time: float, command: Command) -> People:
        touches, near = self._witness.measure(time, self._poses), self._witness.nearest
        slowing, too_fast = (
            next((self._indices[name] for name in names if name in self._indices), -1)
            for names in (command.setpoint.held_by, self._controller.too_fast)
        )
        speeds = (near.speed, near.permitted) if near else (math.nan, math.nan)
        return People(self._poses, slowing, too_fast, *speeds, touches)
