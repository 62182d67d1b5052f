"""The frames that a message may name, which are the links of the arm's URDF."""

import numpy as np

from controllers.errors import ParameterError
from controllers.models import UrdfArm
from controllers.vectors import Array, Floats, cross


class Frames:
    """Poses are (4, 4) in the frame of the URDF's root link, which is the controller's world.

    Attributes:
        root, tool: the names of those links.
        gravity: (3,) in the world [m/s²].
    """

    def __init__(self, model: UrdfArm, position: Floats) -> None:
        description, self._model = model.description, model
        children = {child.get("link") for child in description.root.findall("joint/child")}
        self.root = next(link for link in description.links if link not in children)
        self.tool, self.gravity = description.tool, model.gravity
        self._links = {link: model.link_placement(link) for link in description.links}
        self.move(position)

    def move(self, position: Floats) -> None:
        """To these joint positions."""
        self._position, self._bodies = position, np.zeros((0, 0, 4))

    def check(self, frame: str) -> None:
        if frame.lstrip("/") not in self._links:
            raise ParameterError(
                f"the frame '{frame}' is unknown. Use a link of the URDF, such as '{self.root}' "
                f"or '{self.tool}', or add it there on a fixed joint."
            )

    def pose(self, frame: str) -> Array:
        self.check(frame)
        body, placement = self._links[frame.lstrip("/")]
        if body and not len(self._bodies):
            self._bodies = self._model.at_rest(self._position).frames.reshape(4, -1, 4)
        return self._bodies[:, body].dot(placement) if body else placement

    def wrench_on_tool(self, frame: str, wrench: Floats) -> list[float]:
        """(6,) at the tool point in the world's axes, from a (6,) wrench in those of `frame`.

        If that frame is fixed to the tool, as a sensor's is, the torque is about its origin. Any
        other frame only lends its axes.
        """
        pose = self.pose(frame)
        force, torque = np.reshape(wrench, (2, 3)).dot(pose[:3, :3].T)
        if self._links[frame.lstrip("/")][0] == self._model.joints and frame != self.tool:
            lever = pose[:3, 3] - self.pose(self.tool)[:3, 3]
            torque = torque + cross(lever.tolist(), force.tolist())
        return [*force.tolist(), *torque.tolist()]

    def in_tool_axes(self, wrench: Floats) -> Array:
        """(6,), from a (6,) wrench at the tool point in the world's axes."""
        return np.reshape(wrench, (2, 3)).dot(self.pose(self.tool)[:3, :3]).ravel()
