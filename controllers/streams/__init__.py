"""Runs a controller on messages that come when they will, from ROS or any other middleware."""

from controllers.streams.frames import Frames
from controllers.streams.loop import MessageLoop, Refusal
from controllers.streams.stream import Stream, Streams
from controllers.streams.surroundings import Solid

__all__ = ["Frames", "MessageLoop", "Refusal", "Solid", "Stream", "Streams"]
