"""All that pushes the arm in one step: the scene's human, and the mouse hand or its recording."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from controllers.vectors import NO_WRENCH, ZERO, Vec3, add, scaled, subtract
from sim.assembly import Arm, Stage
from sim.assembly.places import LinkPush
from sim.ghost import Ghost
from sim.humans import Grip, GripHuman, Hand, Human, WeakSpot, make_human
from sim.humans.base import as_wrench
from sim.humans.reach import Reach
from sim.world import Plant


@dataclass(slots=True)
class Pushes:
    """Wrenches are (6,), in the world frame."""

    on_tool: Sequence[float]
    on_ghost: Sequence[float]  # what those who hold the tool would put on the ghost
    by_human: LinkPush | None = None
    by_hand: LinkPush | None = None
    grip: Grip | None = None
    stiffness: float = 0.0  # N/m, of the hands
    on_links: Sequence[LinkPush] = ()  # whichever of those two there are

    @property
    def total(self) -> Sequence[float]:
        """The sum of the forces and of the torques, wherever they act."""
        total = self.on_tool
        for push in self.on_links:
            total = add(total, push.force) + add(total[3:], push.torque)
        return total


_NOTHING = Pushes(NO_WRENCH, NO_WRENCH)


class Pushing:
    """Raises InputError for a human who does not suit the arm.

    Args:
        human: takes the place of the scene's own.
    """

    def __init__(self, stage: Stage, arm: Arm, hand: Hand, human: Human | None) -> None:
        scene, self._arm, self._hand = stage.scene, arm, hand
        self._human, self._is_users = human or make_human(scene), human is not None
        self._gripper = self._human if isinstance(self._human, GripHuman) else None
        self._reach = Reach(scene, arm) if scene.human.link is not None else None
        self._planar, self._timestep = scene.planar, scene.timestep
        self.check(stage)
        self.follow(stage)

    def follow(self, stage: Stage) -> None:
        """After a live edit."""
        self._stage, self._enabled = stage, stage.scene.human.enabled

    def watch(self, plant: Plant, ghost: Ghost) -> None:
        self._plant, self._ghost, self._last_tool = plant, ghost, plant.tool
        if isinstance(self._human, WeakSpot):
            self._human.watch(self._arm.model, lambda: plant.position)

    def check(self, stage: Stage) -> None:
        if self._gripper:
            self._gripper.check_timestep(stage, self._arm)

    def step(self, time: float, recorded: Grip | None) -> Pushes:
        """The mouse hand takes the place of the `recorded` one."""
        pushes = self._by_human(time) if self._enabled else _NOTHING
        if recorded or self._hand.holding:
            pushes = self._with_grip(pushes, self._grip(recorded))
        self._last_tool = self._plant.tool
        return pushes

    def _by_human(self, time: float) -> Pushes:
        place, share = self._reach.at(time) if self._reach else (None, 1.0)
        if not share:  # after which a grip takes hold anew
            return _NOTHING
        held = self._plant.point(place) if place else self._plant.tool
        push: Any = self._human.wrench(time, held, self._stage)
        if push is NO_WRENCH and not (place or self._gripper):
            return _NOTHING
        wrench = as_wrench(push) if self._is_users else push  # ours give six floats
        if self._planar:
            wrench = (wrench[0], wrench[1], 0.0, 0.0, 0.0, wrench[5])
        if share < 1.0:
            wrench = [share * value for value in wrench]
        gripper, ghost = self._gripper, self._ghost
        stiffness = gripper.stiffness if gripper else 0.0
        if place:
            fx, fy, fz, tx, ty, tz = wrench
            on_link = LinkPush(place.link, held, (fx, fy, fz), (tx, ty, tz))
            return Pushes(NO_WRENCH, NO_WRENCH, on_link, stiffness=stiffness, on_links=[on_link])
        on_ghost = gripper.force_on(ghost.position, ghost.velocity) + ZERO if gripper else wrench
        return Pushes(wrench, on_ghost, None, None, None, stiffness)

    def _grip(self, recorded: Grip | None) -> Grip:
        hand = self._hand
        admittance, place = self._ghost.admittance.upcoming(), hand.place
        if recorded and not hand.holding:
            if recorded.place:
                self._arm.places.check(recorded.place.link, "the recorded hand")
            return hand.repeat(recorded, admittance)
        if place:
            self._arm.places.check(place.link, "the hand")
            held, velocity = self._plant.point(place), self._plant.point_velocity(place)
            return hand.step(self._flat(held), self._flat(velocity), admittance)
        velocity = scaled(subtract(self._plant.tool, self._last_tool), 1 / self._timestep)
        return hand.step(self._plant.tool, velocity, admittance)

    def _with_grip(self, pushes: Pushes, grip: Grip) -> Pushes:
        wrench, on_ghost, ghost, by_hand = pushes.on_tool, pushes.on_ghost, self._ghost, None
        force = add(wrench, ZERO if grip.place else grip.force)
        if grip.place:
            by_hand = LinkPush(grip.place.link, self._plant.point(grip.place), grip.force)
        else:
            gains = ghost.admittance.upcoming()
            on_ghost = add(on_ghost, self._hand.spring(grip, ghost.position, ghost.velocity, gains))
        stiffness = (grip.stiffness or 0.0) + pushes.stiffness
        wrench = force + add(wrench[3:], grip.torque)
        on_links = [push for push in (pushes.by_human, by_hand) if push]
        return Pushes(wrench, on_ghost, pushes.by_human, by_hand, grip, stiffness, on_links)

    def _flat(self, vector: Vec3) -> Vec3:
        return (vector[0], vector[1], 0.0) if self._planar else vector
