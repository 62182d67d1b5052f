"""The controller in your own loop, with no simulator: it needs only `controllers` and NumPy.

The plant here is the paper's arm in a few lines of NumPy. Put your robot's driver in its place.
"""

import numpy as np

from controllers import Admittance, Compensator, Controller
from controllers.barriers import ShapeBarrier
from controllers.models import TwoLinkArm
from controllers.shapes import HalfSpace

TIMESTEP = 0.001  # s

arm = TwoLinkArm()
position, velocity = np.array([0.5236, 2.0944]), np.zeros(2)  # rad, rad/s

wall = HalfSpace(point=(0.13, 0.0), normal=(-1.0, 0.0))
reference = Compensator(
    Admittance(mass=2.0, damping=30.0, stiffness=100.0),
    [ShapeBarrier(wall, distance=0.0402)],  # 40 mm, and a margin
    start=arm.tool_position(position),
    timestep=TIMESTEP,
)
controller = Controller(arm, reference)


def plant(position, velocity, torque, force):
    """Joint accelerations from Lagrange's equations, for point masses of 1.5 and 1 kg."""
    angles, rates = np.cumsum(position), np.cumsum(velocity)
    links = 0.3 * np.array([np.cos(angles), np.sin(angles)])
    turned = np.array([-links[1], links[0]])
    mass, net = np.zeros((2, 2)), np.array(torque)
    for weight, reach, push in ((1.5, [1, 0], 0.0), (1.0, [1, 1], force)):
        jacobian = (turned * reach) @ np.tri(2)
        mass += weight * jacobian.T @ jacobian
        net += jacobian.T @ (push + weight * ((links * reach) @ rates**2 - [0.0, 9.81]))
    return np.linalg.solve(mass, net)


farthest = 0.0
for _ in range(2000):
    force = np.array([60.0, 0.0])  # N; alone it would move the tool 0.6 m
    command = controller.step(position, velocity, force)
    velocity = velocity + TIMESTEP * plant(position, velocity, command.torque, force)
    position = position + TIMESTEP * velocity
    farthest = max(farthest, arm.tool_position(position)[0])

print(f"The tool stopped {1e3 * (0.13 - farthest):.1f} mm from the wall: {command.status.name}")
