"""The rest of a lab: a ROS node in the test's process, which starts `pushsafe ros` as another."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import WrenchStamped
from rcl_interfaces.srv import SetParameters
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rclpy.qos import QoSProfile, ReliabilityPolicy
from std_srvs.srv import Trigger
from visualization_msgs.msg import Marker

from tests.sim.ros.isolation import why_not_isolated

BEST_EFFORT = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)


class Lab:
    def __init__(self, folder):
        if reason := why_not_isolated():
            raise RuntimeError(reason)
        rclpy.init()
        self.folder, self.node, self.last = folder, rclpy.create_node("lab"), {}
        self.process, self._executor = None, SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self.listen(DiagnosticArray, "/diagnostics")

    def start(self, *arguments):
        command = [Path(sys.executable).with_name("pushsafe"), "ros", *map(str, arguments)]
        with (self.folder / "printed").open("w") as file:
            self.process = subprocess.Popen(command, cwd=self.folder, stdout=file, stderr=file)
        self.until(lambda: self.status, 150)  # it may have to compile

    def interrupt(self):
        """Gives all that it printed."""
        self.process.send_signal(signal.SIGINT)
        self.until(lambda: self.process.poll() is not None)
        assert self.process.returncode == 0, self.printed
        return self.printed

    def close(self):
        if self.process:
            self.process.kill()
            self.process.wait()
        self.node.destroy_node()
        rclpy.shutdown()

    @property
    def printed(self):
        return (self.folder / "printed").read_text()

    @property
    def status(self):
        return self.last["/diagnostics"].status[0].message if "/diagnostics" in self.last else ""

    def listen(self, kind, topic, qos=BEST_EFFORT):
        self.node.create_subscription(kind, topic, lambda got: self.last.update({topic: got}), qos)

    def newest(self, topic):
        """Discovery takes its time, so this waits for the first."""
        self.until(lambda: topic in self.last)
        return self.last[topic]

    def repeat(self, kind, topic, make, period=0.02, qos=1):
        """Publishes what `make` gives, until the timer that this returns is cancelled."""
        publisher = self.node.create_publisher(kind, topic, qos)
        return self.node.create_timer(period, lambda: publisher.publish(make()))

    def until(self, condition, patience=40):
        deadline = time.monotonic() + patience
        while not condition():
            running = self.process.poll() is None or condition()
            assert running and time.monotonic() < deadline, f"{self.status}\n{self.printed}"
            self._executor.spin_once(timeout_sec=0.02)

    def until_status(self, words):
        self.until(lambda: words in self.status)

    def trigger(self, name):
        return self._call(Trigger, name, Trigger.Request())

    def set(self, name, value):
        request = SetParameters.Request(
            parameters=[Parameter(name, value=value).to_parameter_msg()]
        )
        return self._call(SetParameters, "set_parameters", request).results[0]

    def _call(self, kind, name, request):
        client = self.node.create_client(kind, f"/pushsafe/{name}")
        self.until(client.service_is_ready)
        answer = client.call_async(request)
        self.until(answer.done)
        self.node.destroy_client(client)
        return answer.result()


def wrench(frame, x=0.0, y=0.0, z=0.0):
    message = WrenchStamped()
    message.header.frame_id, force = frame, message.wrench.force
    force.x, force.y, force.z = float(x), float(y), float(z)
    return message


def marker(frame, ns, at, size, kind=Marker.SPHERE):
    message = Marker(ns=ns, type=kind)
    message.header.frame_id, position, scale = frame, message.pose.position, message.scale
    position.x, position.y, position.z = map(float, at)
    scale.x, scale.y, scale.z = map(float, size)
    return message
