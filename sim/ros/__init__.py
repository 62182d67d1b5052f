"""`pushsafe ros`: a shell around `controllers.streams`, with rclpy from the user's own ROS 2."""

from sim.ros.program import run_node

__all__ = ["run_node"]
