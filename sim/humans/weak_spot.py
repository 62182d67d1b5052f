"""An adversary who knows the arm's motors."""

from collections.abc import Callable

import numpy as np

from controllers.models import ArmMotion, UrdfArm
from controllers.vectors import ZERO, Floats, Vec3, subtract, vec3
from sim.assembly import Stage
from sim.humans.rough import Push, RandomPushes, along

_POSES, _WORST = 400, 20  # that it looks through, and how many of each kind it steers for
_GLANCE = 0.05  # s, between two looks at the arm


class WeakSpot(RandomPushes):
    """Leads the tool to where the arm is weak, stretched, folded or singular, and then pushes in
    the direction that loads the weakest joint most. It needs `watch` first."""

    _leads = False

    def watch(self, model: UrdfArm, pose: Callable[[], Floats]) -> None:
        """`pose` gives the arm's true joint positions."""
        self._model, self._pose = model, pose
        places, merits = [], []
        for arm in model.each_at_rest(model.sample_poses(_POSES)):
            reach = np.linalg.norm(arm.tool_position - arm.frames[:3, 7])
            dexterity = model.manipulability.relative(arm.tool_jacobian)[0]
            places.append(arm.tool_position)
            merits.append((self._weakest(arm)[0], -reach, reach, dexterity))
        self._targets = [places[index] for index in np.array(merits).argsort(axis=0)[:_WORST].flat]

    def _next(self, time: float, tool: Vec3, stage: Stage) -> tuple[float, Push]:
        self._leads = not self._leads
        if self._leads:
            target = self._targets[self._random.integers(len(self._targets))]
            length = self._random.uniform(1.0, 3.0)
            return length, lambda elapsed, tool: along(subtract(target, tool), self._peak)
        run_up = self._random.choice([0.0, 0.4])  # s, in the opposite direction
        force, looked = ZERO, -_GLANCE

        def push(elapsed: float, tool: Vec3) -> Vec3:
            nonlocal force, looked
            if elapsed >= looked + _GLANCE:
                direction, looked = self._weakest(self._model.at_rest(self._pose()))[1], elapsed
                force = along(direction, -self._peak if elapsed < run_up else self._peak)
            return force

        return run_up + self._random.uniform(0.5, 1.5), push

    def _weakest(self, arm: ArmMotion) -> tuple[float, Vec3]:
        """The least force [N] that a joint cannot hold, and its direction. Of motors with no limit,
        the one with the longest lever counts as the weakest."""
        levers, weight = arm.tool_jacobian[:3], arm.coasting_torque
        spare = self._model.torque_limits.clip(max=1e9) - np.abs(weight)
        forces = spare / np.linalg.norm(levers, axis=0).clip(1e-9)
        joint = forces.argmin()
        return forces[joint], vec3(-np.copysign(1.0, weight[joint]) * levers[:, joint])
