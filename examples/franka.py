"""A Franka FR3 with its hand, driven by torques through pylibfranka.

    python examples/franka.py ADDRESS fr3.urdf runs/franka

The arm moves by itself: a spring draws the tool round a triangle that reaches 0.2 m to each side
and 0.2 m down, and an imagined table cuts that short. Any link yields to a push.

This has run only against franka-sim (`make franka`), which reports no pushes. On a real arm, first
check that the links move with your push. pushsafe is not a certified safety function.
"""

import argparse
import gc
import sys
import time

import numpy as np
import pylibfranka as franka

from controllers import Drive, Limits, Noise, SafeController, Safety, Sensing, Status
from controllers.paths import Waypoints
from controllers.shapes import Box
from sim import FlightRecorder

ROTORS = [0.195] * 4 + [0.074] * 3  # kg·m², from MuJoCo Menagerie; the URDF's are thrice as much
TORQUE_STEP = 0.99  # N·m; the arm allows 1 in a cycle
BRAKING = 0.5  # s, from a stop until the arm is handed back


def make_controller(urdf, start):
    controller = SafeController(
        urdf,
        "fr3_hand_tcp",
        start,
        armature=ROTORS,
        drive=Drive("torque", period=0.001, delay=0.001, gravity_compensated=True),
        limits=Limits(tool_speed=0.25, torque_rate=900.0),
        noise=Noise(position=1e-4, velocity=5e-3),
        sensing=Sensing("joint_torque", dead_band=1.0),
        safety=Safety(safe_distance=0.03, margin="auto"),
    )
    tool = np.array(controller.reference.path.at(0.0).position)
    corners = [(0, 0, 0), (0, 0, 0), (-0.1, 0.2, -0.2), (-0.1, -0.2, -0.2), (0, 0, 0)]
    controller.reference.path = Waypoints([0, 0.5, 2.5, 5.5, 7.5], tool + corners, loop=True)
    controller.protect([Box(np.add(tool, (0, 0, -0.2)), size=(0.4, 0.8, 0.1))])
    controller.tare()
    return controller


def guide(robot, controller, seconds):
    """Runs until the controller has stopped the arm, and gives the cause. A reflex raises."""
    control, now, end = robot.start_torque_control(), 0.0, np.inf
    while now < end:
        state, period = control.readOnce()
        if (now := now + period.to_sec()) > seconds:
            controller.stop("The time is up.")
        push = [-torque for torque in state.tau_ext_hat_filtered]  # Franka's sign is the opposite
        command = controller.step(state.q, state.dq, push, state.time.to_sec())
        if command.status is Status.STOPPED:
            end = min(end, now + BRAKING)
        # After a lost packet, the arm measures the torque's rate from the last one that it got.
        pairs = zip(command.output, state.tau_J_d)
        torques = franka.Torques(
            [min(max(new, old - TORQUE_STEP), old + TORQUE_STEP) for new, old in pairs]
        )
        torques.motion_finished = now >= end
        control.writeOnce(torques)
    return command.cause


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("address", help="of the arm")
    parser.add_argument("urdf", help="of the arm with its hand, from franka_description")
    parser.add_argument("out", help="the run folder to write")
    parser.add_argument("--seconds", type=float, default=30.0)
    parser.add_argument("--any-kernel", action="store_true", help="do without a real-time kernel")
    args = parser.parse_args()

    config = franka.RealtimeConfig
    robot = franka.Robot(args.address, config.kIgnore if args.any_kernel else config.kEnforce)
    controller = make_controller(args.urdf, robot.read_once().q)
    with FlightRecorder(controller, args.out) as recorder:
        gc.freeze()  # a full collection would take longer than the 20 ms that the arm waits
        print("Hands off: the arm tares itself, and then moves.", flush=True)
        time.sleep(2.0)  # Linux makes a real-time thread wait after it has been busy for long
        cause = guide(robot, controller, args.seconds)
    summary = recorder.summary
    print(f"{cause} No reflex in {summary.duration:.1f} s.")
    print(f"The links came to {1e3 * summary.min_clearance:.1f} mm from the safe distance.")
    sys.exit(summary.duration < args.seconds or summary.min_clearance < 0)


if __name__ == "__main__":
    main()
