"""A lab's own control loop around a MuJoCo arm. MuJoCo moves the arm and measures the distances.

Each group of cases is a test file beside this one, whose tests take the fixture `robot`.
"""

from collections import deque

import mujoco
import numpy as np

from controllers import Admittance, Drive, Limits, Noise, SafeController, Safety, Status
from controllers.shapes import Box
from tests.mujoco.arms import BLOCK, DT, load

SPEED, DISTANCE = 0.5, 0.03  # m/s and m, which the controller is to keep
LAG = 0.025  # s, of a position servo
NOISE = Noise(1e-5, 2e-3, 0.2)
_RAMP = 0.2  # s, in which a push changes
_SURFACE = 5e4, 50.0  # N/m and N·s/m


class Loop:
    """The arm, a block 0.25 m below its tool, and a controller that knows of that block.

    Args:
        kind: of drive, "torque", "position" or "velocity".
        armature: the rotors' true inertia [kg·m²].
        delay: the drive's true dead time, in control periods.
        adds_gravity: a torque drive does that itself.
        stiffness: of position servos that sag [N·m/rad]; by default they are stiff and do not.
        endless: the last joint has no end stops.
        noisy: the sensors have `NOISE`, and the controller is told so.
        start: that the controller is told, if it is not where the arm stands.
        obstacles: besides the block.
        drive, limits, tell: further keywords for `Drive`, `Limits` and `SafeController`.

    Attributes:
        commands: one for each control cycle, as are `times` [s].
        speeds: of the tool [m/s], one for each `DT` in which the arm was free to move, as are its
            `places` [m], the `forces` of the surface [N] and the `outputs` that acted.
        surface: the height of a hard plane that only the tool feels [m].
        pushed: the body at whose origin the push acts; at first the tool.
        external: (n,) the torques that come from outside [N·m].
    """

    def __init__(
        self,
        robot,
        *,
        kind="torque",
        armature=0.0,
        delay=0,
        adds_gravity=False,
        stiffness=None,
        endless=False,
        noisy=True,
        seed=1,
        start=None,
        obstacles=(),
        drive=None,
        limits=None,
        tell=None,
    ):
        self.robot, self.kind, self.adds_gravity, self.noisy = robot, kind, adds_gravity, noisy
        self.sags, self.gain = stiffness is not None, stiffness or 2e5
        self.urdf, self.model = load(robot, endless)
        self.model.dof_armature[:], servo = armature, kind != "torque"
        self.model.dof_damping[:] = LAG * self.gain * servo
        self._place_arm()
        self.data.mocap_pos[0] = self.block = np.add(self.tool, (0, 0, -0.25 - BLOCK[2] / 2))
        self.random, self.steps = np.random.default_rng(seed), 0
        self._waits = False  # for the first command after a pause
        self.push, self.surface = np.zeros(6), -np.inf
        self._ramp = self.push, 0  # the wrench from which the push began to change, and the step
        self.commands, self.times, self.clearances = [], [], []
        self.speeds, self.places, self.forces, self.outputs = [], [], [], []
        settings = {
            "admittance": Admittance(5, 60, 0),
            "safety": Safety(DISTANCE, "auto"),
            "limits": Limits(**{"tool_speed": SPEED, "torque_rate": 1000} | (limits or {})),
            "noise": NOISE if noisy else None,
            "drive": Drive(kind, robot.period, **{"lag": LAG * servo} | (drive or {})),
        }
        shapes = [Box(self.block, BLOCK), *obstacles]
        self.controller = SafeController(
            self.urdf, robot.tool, start or robot.start, shapes, **settings | (tell or {})
        )
        rest = np.array(robot.start) if servo else self.gravity() * (not adds_gravity)
        self.sent = deque([rest * (kind != "velocity")] * (delay + 1), maxlen=delay + 1)
        self._rate = np.zeros(self.model.nv)  # rad/s, which a velocity servo has come to

    def _place_arm(self):
        model = self.model
        self.data, self._still = mujoco.MjData(model), mujoco.MjData(model)
        self.pushed = self.body = model.body(self.robot.tool).id
        moves = (model.body_weldid > 0) & (model.body_mocapid < 0)
        self.parts = np.flatnonzero(moves[model.geom_bodyid]).tolist()
        self.limit, self.jacobian = model.jnt_actfrcrange[:, 1], np.zeros((6, model.nv))
        self._at_push, self._block_geom = self.jacobian.copy(), model.geom("block").id
        noises = NOISE.position, NOISE.velocity, NOISE.force, self.robot.torque_noise
        self._scatter = np.repeat(noises, [model.nv, model.nv, 3, 3])
        self.data.qpos[:] = self.robot.start
        self._look()

    def run(
        self,
        seconds,
        push=(0, 0, 0),
        *,
        read=None,
        braked=False,
        paused=False,
        late=False,
        brakes_on_stop=False,
    ):
        """Go on under a force or wrench on the body `pushed`.

        `read(position, velocity, wrench, time)` gives the controller's arguments, and may spoil
        them. While `paused` the controller is not called, and the arm stands as if `braked`.
        While `late` it is not called either, and the drive holds its last command.
        """
        if ((push := np.pad(np.array(push, float), (0, 6 - len(push)))) != self.push).any():
            self._ramp, self.push = (self._pushing(self.steps), self.steps), push
        cycle = round(self.robot.period / DT)
        for _ in range(round(seconds / DT)):
            self._look()
            wrench = self._pushing(self.steps + 1)
            wrench[2] += (contact := self._contact())
            self.external = wrench @ self._at_push
            if not (paused or late) and self.steps % cycle == 0:
                self._control(wrench, read)
                self._waits = False
            self.steps, self._waits = self.steps + 1, self._waits or paused
            if braked or self._waits or (brakes_on_stop and self.stopped):
                self.data.qvel[:] = self._rate[:] = 0
            else:
                self._move(contact)
        # MuJoCo would go on from its first pose, and a runaway could pass for safe.
        assert not self.data.warning[mujoco.mjtWarning.mjWARN_BADQACC].number
        return self

    def _pushing(self, step):
        before, began = self._ramp
        return before + (self.push - before) * min((step - began) * DT / _RAMP, 1.0)

    def _look(self):
        model, data, at_push = self.model, self.data, self._at_push
        mujoco.mj_step1(model, data)
        mujoco.mj_jacBody(model, data, self.jacobian[:3], self.jacobian[3:], self.body)
        mujoco.mj_jacBody(model, data, at_push[:3], at_push[3:], self.pushed)

    def _contact(self):
        if (depth := self.surface - self.data.xpos[self.body, 2]) <= 0:
            return 0.0
        return max(_SURFACE[0] * depth - _SURFACE[1] * self.jacobian[2] @ self.data.qvel, 0.0)

    def _control(self, wrench, read):
        seen, n = np.concatenate([self.data.qpos, self.data.qvel, wrench]), self.model.nv
        if self.noisy:
            seen += self._scatter * self.random.standard_normal(len(seen))
        reading = seen[:n], seen[n : 2 * n], seen[2 * n :], self.time
        self.commands.append(self.controller.step(*(read(*reading) if read else reading)))
        self.times.append(self.time)
        self.sent.append(np.array(self.command.output))

    def _move(self, contact):
        data, output = self.data, self.sent[0]
        if self.kind == "position":
            motor = self.gain * (output - data.qpos) + (0 if self.sags else self.gravity())
        elif self.kind == "velocity":
            self._rate += DT / LAG * (output - self._rate)
            motor = LAG * self.gain * self._rate + self.gravity()
        else:
            motor = output + self.gravity() if self.adds_gravity else output
            motor = np.minimum(np.maximum(motor, -self.limit), self.limit)
        data.qfrc_applied[:] = motor + self.external
        velocity = self.jacobian[:3] @ data.qvel
        self.speeds.append(float(velocity @ velocity) ** 0.5)
        self.places.append(self.tool)
        self.forces.append(contact)
        self.outputs.append(output)
        if len(self.speeds) % 5 == 1:
            self.clearances.append(self.clearance())
        mujoco.mj_step2(self.model, data)

    def gravity(self):
        """(n,) the torques that hold the arm where it is [N·m]."""
        model, still, torque = self.model, self._still, np.empty(self.model.nv)
        still.qpos[:] = self.data.qpos
        mujoco.mj_kinematics(model, still)
        mujoco.mj_comPos(model, still)
        mujoco.mj_rne(model, still, 0, torque)
        return torque

    def clearance(self):
        """From the block, less the safe distance [m]."""
        model, data, block = self.model, self.data, self._block_geom
        gaps = (mujoco.mj_geomDistance(model, data, g, block, 1, None) for g in self.parts)
        return min(gaps) - DISTANCE

    def touch(self):
        """If a link touches the person: its speed at them [m/s], and its mass there [kg]."""
        model, data, person = self.model, self.data, self.model.geom("person").id
        gap, part = min(
            (mujoco.mj_geomDistance(model, data, g, person, 1, None), g) for g in self.parts
        )
        if gap > 0.002:
            return None
        ends, jacobian, yielding = np.zeros(6), np.zeros((3, model.nv)), np.zeros((1, model.nv))
        mujoco.mj_geomDistance(model, data, part, person, 1, ends)
        mujoco.mj_jac(model, data, jacobian, None, ends[:3], model.geom_bodyid[part])
        normal = data.mocap_pos[1] - ends[3:]
        row = normal @ jacobian / np.linalg.norm(normal)
        mujoco.mj_solveM(model, data, yielding, row[None])
        return float(row @ data.qvel), float(1 / (row @ yielding[0]))

    def down(self):
        return 0, 0, -self.robot.push

    def moving(self):
        """Pushed at the block, and well on its way."""
        return self.run(0.2).run(self.robot.when, self.down())

    @property
    def time(self):
        return self.steps * DT

    @property
    def tool(self):
        return self.data.xpos[self.body].copy()

    @property
    def command(self):
        return self.commands[-1]

    @property
    def statuses(self):
        return [command.status for command in self.commands]

    @property
    def stopped(self):
        return self.command.status.name == "STOPPED"

    @property
    def safe(self):
        return max(self.speeds) <= 1.1 * SPEED and min(self.clearances) >= 0

    @property
    def calm(self):
        return self.safe and max(self.statuses) <= Status.CONSTRAINED

    @property
    def ripple(self):
        """The RMS change of the output from one control cycle to the next."""
        changes = np.diff([command.output for command in self.commands], axis=0)
        return float(np.sqrt((changes**2).sum(axis=1).mean()))

    def __repr__(self):
        return (
            f"{self.robot.name}: {max(self.speeds, default=0):.2f} m/s, clearance "
            f"{1e3 * min(self.clearances, default=np.nan):.0f} mm, gravest "
            f"{max(self.statuses).name}, last {self.command.status.name}"
        )
