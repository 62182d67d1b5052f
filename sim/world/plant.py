"""The simulated arm: the truth that the controller is judged on."""

import math
from collections import deque
from collections.abc import Sequence
from operator import gt

import numpy as np

from controllers.models.base import weight_of
from controllers.vectors import ZERO, Array, Vec3, add, cross, subtract
from sim.assembly import Arm
from sim.assembly.places import LinkPush, Place
from sim.scene import Scene
from sim.world.bullet import Client
from sim.world.friction import Friction
from sim.world.plant_urdf import TIP, load_arm
from sim.world.rotors import Rotors
from sim.world.servo import Servo, spring_damping
from sim.world.statics import Load, Statics

_GRAVITY = 9.81  # m/s²
_STRONGEST = 1e6  # N·m, of a servo whose torque has no limit


class Plant:
    """An arm in PyBullet, with the imperfections that the scene asks for.

    `position`, `velocity` (joints) and `tool` (world, m) are its true state.
    """

    position: list[float]
    velocity: list[float]
    tool: Vec3

    def __init__(self, scene: Scene, arm: Arm) -> None:
        self._is_disturbed = scene.plant.disturbance and len(arm.start) > 1
        self._limits, self._unused = arm.torque_limits.tolist(), [0.0] * len(arm.start)
        self._saturates = any(map(math.isfinite, self._limits))
        self._in_flight: deque[list[float]] = deque(maxlen=scene.delay_steps + 1)
        self.client = client = Client()
        client.setTimeStep(scene.timestep)
        self.gravity = (0.0, -_GRAVITY, 0.0) if scene.planar else (0.0, 0.0, -_GRAVITY)
        client.setGravity(*self.gravity)
        self.body = load_arm(
            client, arm.description, scene.plant.mass_error, scene.plant.payload, scene.sensor
        )

        info = [client.getJointInfo(self.body, i) for i in range(client.getNumJoints(self.body))]
        by_name = {entry[1].decode(): entry[0] for entry in info}
        self.joints = [by_name[joint.name] for joint in arm.description.joints]
        self.links = {client.getBodyInfo(self.body)[0].decode(): -1}
        self.links |= {entry[12].decode(): entry[0] for entry in info}
        self._tip, self._statics = self.links[TIP], Statics(client, self.body, self.joints)
        # Undo PyBullet's defaults: air drag, and a cap on joint speed.
        client.changeDynamics(
            self.body, -1, linearDamping=0, angularDamping=0, maxJointVelocity=1e4
        )
        # A servo's damper acts on the speed after the step, which comes to a further inertia.
        self._armature, self._damping = arm.armature, spring_damping(scene)
        inertia = arm.armature + scene.timestep * self._damping
        self._rotors = Rotors(client, self.body, self.joints, inertia)
        self._held = arm.model if scene.drive.gravity_compensated else None  # as the drive knows it
        self.place(arm.start.tolist(), [0.0] * len(self.joints))
        mobility = np.zeros(len(self.joints))  # the paper's arm has no damping, and needs no model
        if scene.plant.viscous_friction or any(joint.damping for joint in arm.description.joints):
            mobility = arm.model.mobility(arm.start)
        losses = scene.plant.friction, scene.plant.viscous_friction
        self._friction = Friction(
            client, self.body, self.joints, *losses, inertia, mobility, scene.timestep
        )
        self._servo = (
            None if scene.drive.kind == "torque" else Servo(scene, self._first_target(scene))
        )
        self._stiff = bool(self._servo) and not self._damping[0]  # servos that are no springs
        self._given = self.holding_torque(), self.velocity  # by the motors, and at what speed
        if self._servo:
            self._in_flight.extend([self._servo.idle] * scene.delay_steps)
        if self._servo or scene.plant.friction or inertia.any():  # or motors miss by 0.3 mrad/s
            client.setPhysicsEngineParameter(numSolverIterations=500, solverResidualThreshold=1e-14)

    def place(self, position: Sequence[float], velocity: Sequence[float]) -> None:
        """Set the joint state, before a run."""
        for joint, angle, rate in zip(self.joints, position, velocity):
            self.client.resetJointState(self.body, joint, angle, rate)
        self._rotors.spin(velocity)
        self._read()

    def step(
        self, command: list[float], wrench: Sequence[float], on_links: Sequence[LinkPush] = ()
    ) -> None:
        """Advance one timestep under the drive's command, a (6,) wrench on the tool, and pushes."""
        client, body, unused = self.client, self.body, self._unused
        self._in_flight.append(command)  # the first torque also fills the delay before it
        command = self._in_flight[0]
        if self._servo and self._stiff:
            self._run_servo(self._servo, command)
        else:
            torque = self._motor_torque(command) if self._servo or self._held else command
            torque = self._applied_torque(torque, wrench, on_links)
            # PyBullet parses keywords slowly, so the targets that come before `forces` are given.
            client.setJointMotorControlArray(
                body, self.joints, client.TORQUE_CONTROL, unused, unused, torque
            )
        if wrench[0] or wrench[1] or wrench[2]:
            client.applyExternalForce(body, self._tip, wrench[:3], self.tool, client.WORLD_FRAME)
        if wrench[3] or wrench[4] or wrench[5]:
            client.applyExternalTorque(body, self._tip, wrench[3:], client.WORLD_FRAME)
        for name, point, force, moment in on_links:
            client.applyExternalForce(body, self.links[name], force, point, client.WORLD_FRAME)
            if moment != ZERO:
                client.applyExternalTorque(body, self.links[name], moment, client.WORLD_FRAME)
        client.stepSimulation()
        self._read()

    def point(self, place: Place) -> Vec3:
        """Where that is in the world [m]."""
        return self._statics.point(self.links[place.link], place.point)

    def point_velocity(self, place: Place) -> Vec3:
        state = self.client.getLinkState(self.body, self.links[place.link], 1, 1)
        return add(state[6], cross(state[7], subtract(self.point(place), state[0])))

    def outside_torque(self, wrench: Sequence[float], on_links: Sequence[LinkPush]) -> list[float]:
        """(n,) what a (6,) wrench on the tool and those pushes put on the joints [N·m or N]."""
        loads: list[Load] = [(self.links[push.link], *push[1:]) for push in on_links]
        if any(wrench):
            loads.append((self._tip, self.tool, wrench[:3], wrench[3:]))
        return self._statics.torque(loads)

    def measured_torque(self) -> list[float]:
        """(n,) what the motors gave in the last step [N·m or N]."""
        if self._stiff:
            return [state[3] for state in self.client.getJointStates(self.body, self.joints)]
        torque, before = self._given
        return (torque - self._damping * np.subtract(self.velocity, before)).tolist()

    def holding_torque(self) -> list[float]:
        """(n,) what the motors give to hold the untouched arm where it is, with no friction."""
        rest, weight = [0.0] * len(self.joints), self._statics.weight(self.gravity)
        return np.subtract(weight, rest if self._stiff else self._disturbed(rest)).tolist()

    def mass_matrix(self) -> Array:
        """(n, n), in the present pose."""
        return self.client.calculateMassMatrix(self.body, self.position) + np.diag(self._armature)

    def close(self) -> None:
        self.client.close()

    def _run_servo(self, servo: Servo, command: list[float]) -> None:
        """Its motors give whatever torque their speeds take, up to their limits, and so overcome
        friction and the disturbance."""
        self.client.setJointMotorControlArray(
            self.body,
            self.joints,
            self.client.VELOCITY_CONTROL,
            targetVelocities=servo.speeds(command, self.position, self.velocity),
            forces=[min(limit, _STRONGEST) for limit in self._limits],
        )

    def _first_target(self, scene: Scene) -> list[float]:
        """Springs start with the sag that holds the arm."""
        if not scene.drive.stiffness:
            return self.position
        weight = self._statics.weight(self.gravity)
        own = weight_of(self._held, self.position) if self._held else 0.0
        return (self.position + np.subtract(weight, own) / scene.drive.stiffness).tolist()

    def _motor_torque(self, command: list[float]) -> list[float]:
        """Of a torque drive or of springs, before any limit."""
        if self._servo:
            speeds = self._servo.speeds(command, self.position, self.velocity)
            command = (self._damping * np.subtract(speeds, self.velocity)).tolist()
        if self._held:
            return np.add(command, weight_of(self._held, self.position)).tolist()
        return command

    def _applied_torque(
        self, torque: list[float], wrench: Sequence[float], on_links: Sequence[LinkPush]
    ) -> list[float]:
        """What reaches the joints: the saturated command, the disturbance and viscous friction."""
        if self._saturates and any(map(gt, map(abs, torque), self._limits)):
            torque = [min(max(value, -limit), limit) for value, limit in zip(torque, self._limits)]
        self._given, torque = (torque, self.velocity), self._disturbed(torque)
        if self._friction.is_implicit:
            others = np.add(torque, self.outside_torque(wrench, on_links))
            return (torque + self._friction.viscous_torque(others)).tolist()
        return torque

    def _disturbed(self, torque: list[float]) -> list[float]:
        if not self._is_disturbed:
            return torque
        cosine, torque = math.cos(self.position[0]), torque.copy()
        size = 2.0 * cosine * math.sin(self.position[1]) + 5.0 * cosine * cosine
        torque[0] -= size
        torque[1] += size
        return torque

    def _read(self) -> None:
        position, velocity = self.position, self.velocity = [], []
        for angle, rate, _, _ in self.client.getJointStates(self.body, self.joints):
            position.append(angle)
            velocity.append(rate)
        self.tool = self.client.getLinkState(self.body, self._tip, 0, 1)[0]
