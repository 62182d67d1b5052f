"""A complete loop around an arm that MuJoCo moves. It needs `pip install mujoco`.

A person presses the tool onto a block. MuJoCo, and not the controller, measures the distance.
"""

from pathlib import Path

import mujoco
import numpy as np

from controllers import Admittance, Drive, Limits, SafeController, Safety
from controllers.shapes import Box

URDF, TOOL, START = Path(__file__).with_name("scara.urdf"), "spindle", [-0.7, 1.5, 0.12]
PERIOD, ROTORS = 0.001, [0.3, 0.2, 1.0]  # s; kg·m², and kg for the joint that slides
BLOCK = (0.5, 0.0, 0.1), (0.3, 0.3, 0.2)  # m, its centre and its size

spec = mujoco.MjSpec.from_file(str(URDF))
spec.compiler.fusestatic = False  # or the tool's link would be merged into the one before it
spec.option.timestep = PERIOD
spec.option.disableflags |= mujoco.mjtDisableBit.mjDSBL_CONTACT  # only the controller stops the arm
spec.worldbody.add_geom(
    name="block", type=mujoco.mjtGeom.mjGEOM_BOX, pos=BLOCK[0], size=np.divide(BLOCK[1], 2)
)
model = spec.compile()
model.dof_armature[:] = ROTORS
data, tool, block = mujoco.MjData(model), model.body(TOOL).id, model.geom("block").id
links = np.flatnonzero(model.body_weldid[model.geom_bodyid])  # the geoms that move
data.qpos[:] = START

controller = SafeController(
    URDF,
    TOOL,
    START,
    [Box(*BLOCK)],
    admittance=Admittance(mass=5.0, damping=60.0, stiffness=0.0),
    drive=Drive("torque", PERIOD),
    limits=Limits(tool_speed=0.5),
    safety=Safety(safe_distance=0.03, margin="auto"),
    armature=ROTORS,
)
joints = [model.joint(name).dofadr[0] for name in controller.joint_names]

nearest = np.inf
while data.time < 1.0:
    mujoco.mj_forward(model, data)
    push = np.array([0.0, 5.0, -30.0]) * min(data.time / 0.2, 1.0)  # N, in the world frame
    command = controller.step(data.qpos[joints], data.qvel[joints], push, data.time)
    data.qfrc_applied[joints] = command.output
    mujoco.mj_applyFT(model, data, push, np.zeros(3), data.xpos[tool], tool, data.qfrc_applied)
    nearest = min(nearest, *(mujoco.mj_geomDistance(model, data, g, block, 1, None) for g in links))
    mujoco.mj_step(model, data)

print(f"{command.status.name}: the arm came to {1e3 * nearest:.0f} mm from the block")
print(f"The safe distance is 30 mm, and the computed margin {1e3 * controller.margin:.0f} mm")
