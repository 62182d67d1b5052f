"""With real rclpy and DDS. .ci/ros runs these."""

import os
import re
import signal
from pathlib import Path

import pytest

from tests.sim.ros.isolation import why_not_isolated

if "OUTER_NETWORK" not in os.environ:
    pytest.skip(why_not_isolated(), allow_module_level=True)

from geometry_msgs.msg import WrenchStamped
from rclpy.time import Time
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray
from visualization_msgs.msg import Marker, MarkerArray

from sim import Run
from tests.sim.ros.lab import BEST_EFFORT, Lab, marker, wrench

BASE, JOINTS = "lbr_iiwa_link_0", [f"lbr_iiwa_joint_{n}" for n in range(1, 8)]
SCARA = Path(__file__).parents[3] / "examples/scara.urdf"
SCENE = """
extends = "iiwa_servo"
human.kind = "none"
drive.period = 0.005
[[obstacles]]
name = "the table"
shape = "box"
center = [0.3, 0.0, -0.025]
size = [1.2, 1.3, 0.05]
"""


@pytest.fixture
def lab(tmp_path):
    (tmp_path / "table.toml").write_text(SCENE)
    lab = Lab(tmp_path)
    yield lab
    lab.close()


def speed(lab):
    return max(map(abs, lab.newest("/joint_states").velocity))


def until_moved_and_still(lab):
    lab.until(lambda: speed(lab) > 0.1)
    lab.until(lambda: speed(lab) < 0.005)


def truth(printed):
    """The simulated arm's least clearance [mm] and last joint speed, as PyBullet has them."""
    return map(float, re.search(r"at least (\S+) mm, and it ends at (\S+) rad/s", printed).groups())


def test_it_guides_the_iiwa_down_to_the_table_and_stops_when_the_arms_publisher_ends(lab):
    order = [JOINTS[n] for n in (3, 6, 0, 5, 1, 4, 2)]
    lab.listen(JointState, "/joint_states")
    lab.listen(Float64MultiArray, "/forward/commands", 1)  # reliable
    lab.listen(MarkerArray, "/pushsafe/markers", 1)
    lab.repeat(WrenchStamped, "/push", lambda: wrench(BASE, z=-60))
    remapped = "-r", "commands:=/forward/commands", "-p", f"joints:=[{','.join(order)}]"
    lab.start("table.toml", "--simulate", "--out", "run", "--ros-args", *remapped)
    lab.until_status("Call /pushsafe/enable")
    assert lab.newest("/joint_states").name not in (JOINTS, order)
    assert "/forward/commands" not in lab.last

    assert lab.trigger("enable").success
    until_moved_and_still(lab)
    assert lab.status == "CONSTRAINED"
    state, command = lab.newest("/joint_states"), lab.newest("/forward/commands")
    angles = dict(zip(state.name, state.position))
    assert command.data == pytest.approx([angles[name] for name in order], abs=0.01)
    table, *_, words = lab.newest("/pushsafe/markers").markers
    assert (table.header.frame_id, table.scale.x, words.text) == (BASE, 1.2, "CONSTRAINED")

    children = Path(f"/proc/{lab.process.pid}/task/{lab.process.pid}/children").read_text().split()
    [arm] = [pid for pid in children if "simulated_arm" in Path(f"/proc/{pid}/cmdline").read_text()]
    os.kill(int(arm), signal.SIGKILL)
    lab.until_status("STOPPED: /joint_states has been silent")
    assert "silent" in lab.trigger("reset").message
    assert "This rests on the measured joints." in lab.interrupt()
    summary = Run(lab.folder / "run").summary
    assert 0 < summary.min_clearance < 0.02 and summary.min_clearance_to == "the table"
    first, blind = (stop.cause for stop in summary.stops)
    assert "/joint_states has been silent" in first and blind == f"{first} Close the brakes."


def test_with_safety_off_the_same_push_goes_into_the_table(lab):
    lab.listen(JointState, "/joint_states")
    lab.repeat(WrenchStamped, "/push", lambda: wrench(BASE, z=-60))
    lab.start("table.toml", "--simulate", "--enable", "--set", "safety.enabled=false")
    until_moved_and_still(lab)
    clearance, _ = truth(lab.interrupt())
    assert clearance < -30


def test_markers_services_parameters_and_ctrl_c_on_a_velocity_drive(lab):
    push, seen = {"z": -60}, [marker(BASE, "shelf", (0.6, 0, 0.3), (0.4, 0.4, 0.04), Marker.CUBE)]
    hand = marker(BASE, "hand", (0.5, 1.2, 0.5), (0.08, 0.08, 0.15), Marker.CYLINDER)
    lab.listen(JointState, "/joint_states")
    lab.listen(Float64MultiArray, "/commands")
    lab.repeat(WrenchStamped, "/push", lambda: wrench(BASE, **push))
    lab.repeat(MarkerArray, "/obstacles", lambda: MarkerArray(markers=seen), 0.05, BEST_EFFORT)
    tracker = lab.repeat(MarkerArray, "/people", lambda: MarkerArray(markers=[hand]), 0.05)
    lab.start("table.toml", "--simulate", "--set", "drive.kind=velocity", "--out", "run")
    lab.until_status("Call /pushsafe/enable")
    assert lab.trigger("enable").success
    until_moved_and_still(lab)  # on the shelf

    assert "admittance.mass" in lab.set("admittance.mass", -1.0).reason
    assert lab.set("admittance.damping", [150.0, 150.0, 200.0]).successful
    assert lab.trigger("tare").message == "Stop the arm first."
    assert lab.trigger("stop").success
    lab.until_status("STOPPED: The stop service was called.")
    assert "stopped" in lab.trigger("enable").message
    assert lab.trigger("reset").success
    lab.until(lambda: "STOPPED" not in lab.status)
    tracker.cancel()
    lab.until(lambda: re.search("STOPPED: .*(/people|hand 0).* silent", lab.status))
    tracker.reset()
    push["z"] = 40
    lab.until(lambda: lab.trigger("reset").success)
    lab.until(lambda: speed(lab) > 0.2)
    clearance, last_speed = truth(lab.interrupt())
    assert clearance > 0 and last_speed < 0.01

    run = Run(lab.folder / "run")
    assert 0 < run.summary.min_clearance < 0.02 and run.summary.min_clearance_to == "shelf 0"
    assert run.summary.stops[-1].cause == "The node was asked to end."
    assert run.stage_at(run.summary.duration).scene.admittance.damping == [150, 150, 200]


def test_with_no_pybullet_it_names_what_is_wrong_and_sends_nothing_meanwhile(lab, monkeypatch):
    for name in ("pybullet", "pybullet_data"):
        (lab.folder / f"{name}.py").write_text(f"raise ModuleNotFoundError(name={name!r})")
    monkeypatch.setenv("PYTHONPATH", str(lab.folder))
    joints, start = ["shoulder", "elbow", "quill"], [-0.7, 1.5, 0.12]
    given = {"names": ["finger", *joints[:-1]], "interval": 1 / 30, "frame": "camera", "time": 1.0}

    def state():
        given["time"] += given["interval"]
        message = JointState(name=given["names"], position=[0.0, *start][: len(given["names"])])
        message.header.stamp = Time(seconds=given["time"]).to_msg()
        return message

    lab.listen(Float64MultiArray, "/commands")
    drive = "--set", "drive.kind=position", "--set", "drive.period=0.005"
    patient = "-p", "state_timeout:=1", "-p", "push_timeout:=1"
    lab.start(SCARA, *drive, "--enable", "--out", "run", "--ros-args", *patient)
    assert lab.status == "WAITING: Nothing has come on /joint_states."
    lab.repeat(JointState, "/joint_states", state, 0.03)  # reliable
    lab.until_status("/joint_states: it lacks quill")
    given["names"] = ["finger", *joints]
    lab.until_status("at 30 Hz, and the drive needs 200 Hz")
    given["interval"] = 0.005
    lab.until_status("Nothing has come on /wrench.")
    sensor = lab.repeat(WrenchStamped, "/wrench", lambda: wrench(given["frame"]), qos=BEST_EFFORT)
    lab.until_status("/wrench: the frame 'camera' is unknown")
    assert not lab.trigger("enable").success and "/commands" not in lab.last

    given["frame"] = "spindle"
    assert lab.newest("/commands").data == pytest.approx(start, abs=1e-3)  # not the scene's pose
    sensor.cancel()
    lab.until_status("STOPPED: /wrench has been silent")
    lab.interrupt()
    assert "/wrench has been silent" in Run(lab.folder / "run").summary.stops[0].cause
