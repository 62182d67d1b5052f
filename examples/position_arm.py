"""A position-controlled arm behind a small interface, as you would plug in your maker's SDK.

`Robot` is all that the loop needs. `SimulatedRobot` puts pushsafe's simulator behind it. No real
hardware has been tried with this loop, and pushsafe is not a certified safety function.
"""

from typing import Protocol

from controllers import Admittance, Drive, Limits, SafeController, Safety
from controllers.shapes import HalfSpace
from sim import load_scene
from sim.assembly import Arm
from sim.world import Plant

PERIOD = 0.002  # s


class Robot(Protocol):
    def read(self):
        """Wait for the next cycle. Joint positions and speeds, the force on the tool, the time."""

    def write(self, positions):
        """Send joint positions, as `servoJ` or `set_servo_angle_j` would."""


class SimulatedRobot:
    """An iiwa whose servos lag 20 % more than we believe, pressed down by a person."""

    def __init__(self):
        scene = load_scene("iiwa_servo", {"plant.lag_error": 0.2})
        arm = Arm(scene)
        self.urdf, self.plant, self.time = arm.description.path, Plant(scene, arm), 0.0

    def read(self):
        return self.plant.position, self.plant.velocity, self._push(), self.time

    def write(self, positions):
        for _ in range(2):  # the physics takes steps of 1 ms
            self.plant.step(positions, self._push())
        self.time += PERIOD

    def _push(self):
        return (0.0, 0.0, -60.0 * min(self.time / 0.2, 1.0), 0.0, 0.0, 0.0)


def guide(robot: Robot, controller: SafeController, seconds: float):
    for _ in range(round(seconds / PERIOD)):
        command = controller.step(*robot.read())
        robot.write(command.output)
    return command


robot = SimulatedRobot()
table = HalfSpace(point=(0.0, 0.0, 0.1), normal=(0.0, 0.0, 1.0))
controller = SafeController(
    robot.urdf,
    "lbr_iiwa_link_7",
    start=robot.read()[0],
    obstacles=[table],
    admittance=Admittance(mass=8.0, damping=100.0, stiffness=0.0),
    drive=Drive("position", period=PERIOD, lag=0.025, delay=0.01),
    limits=Limits(tool_speed=0.5, joint_acceleration=10.0, joint_jerk=5000.0),
    safety=Safety(safe_distance=0.03, margin="auto"),
)
last = guide(robot, controller, seconds=3.0)
print(f"The computed margin is {1e3 * controller.margin:.0f} mm")
print(f"{last.status.name}: the table holds back {last.setpoint.held_links[0]}")
print(f"The tool stopped {1e3 * (robot.plant.tool[2] - 0.1):.0f} mm above it")
