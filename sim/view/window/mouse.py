"""What the mouse does in the view: pull the arm, or move a wall, an obstacle or a person."""

from collections.abc import Callable

import numpy as np

from controllers.vectors import ZERO, Vec3, add, subtract, vec3
from sim.view.render import Renderer
from sim.view.render.boundaries import placed
from sim.view.window import edits, picking
from sim.view.window.bindings import Drag, Pointer
from sim.view.window.holds import Hold, hold_at
from sim.view.window.session import Session

_NOTCH = 0.04  # radii of the scene, towards or away from the eye
_GROWTH = 1.1  # for one notch
_NEW = 0.045  # reaches of the arm, the radius of a new obstacle
_FULL_TWIST, _TWIST_NOTCH = 150.0, 30.0  # pt of dragging: for the largest torque, and as one notch
_EDGE_ON = 0.15  # the least length that a wall's unit normal is taken to have on the screen


class MouseActions:
    """Turns presses and drags in the view into pulls and edits.

    Attributes:
        held: the index of the boundary being dragged.
    """

    def __init__(self, session: Session, renderer: Renderer, notify: Callable[[str], None]) -> None:
        self._session, self._renderer, self._notify = session, renderer, notify
        self._camera, self._reach = renderer.camera, renderer.robot.reach
        self.held: int | None = None
        self._requested: edits.Changes = {}

    def grab(self, at: Pointer) -> Drag | None:
        """In the plane, a press on nothing else pulls the tool too."""
        camera, frame = self._camera, self._session.frame
        if hold := hold_at(self._renderer, frame, at):
            return self._pull_link(hold, at)
        index = None if picking.on_tool(camera, frame, at) else self.pointed_at(at)
        if index is not None:
            self.held, obstacle = index, frame.stage.boundaries[index].obstacle
            return self._move_wall(index, at) if obstacle is None else self._move(obstacle, at)
        if not picking.on_tool(camera, frame, at) and (hit := picking.person_at(camera, frame, at)):
            return self._move_person(hit[0], vec3(hit[1]), at)
        if camera.planar or picking.on_tool(camera, frame, at):
            runner = self._session.runner
            return self._follow_pointer(
                frame.sample.tool, at, runner.pull, lambda: runner.pull(None)
            )
        return None

    def twist(self, at: Pointer) -> Drag:
        """Roll the tool like a ball under the pointer; the wheel turns it about the line of sight.

        The torque grows with the distance from `at`.
        """
        runner, last, turned = self._session.runner, at, 0.0

        def move(to: Pointer) -> None:
            nonlocal last
            last = to
            about = np.array([to[1] - at[1], to[0] - at[0], turned]) / _FULL_TWIST
            runner.twist(vec3(self._session.scene.hand.max_torque * about @ self._camera.axes))

        def wheel(notches: float) -> None:
            nonlocal turned
            turned = min(max(turned + notches * _TWIST_NOTCH, -_FULL_TWIST), _FULL_TWIST)
            move(last)

        return Drag(move, lambda: runner.pull(None), wheel)

    def pointed_at(self, at: Pointer) -> int | None:
        frame = self._session.frame
        return picking.boundary_at(self._camera, frame, at) if self.held is None else self.held

    def add(self, shape: str, at: Pointer) -> None:
        """Under the pointer, as far away as the tool."""
        center = self._camera.unproject(at, self._session.frame.sample.tool)
        self._apply(edits.added_obstacle(self._session.scene, shape, center, _NEW * self._reach))

    def remove(self, at: Pointer) -> bool:
        """Whether there was an obstacle to remove."""
        if (obstacle := self._obstacle_at(at)) is not None:
            self._apply(edits.removed_obstacle(self._session.scene, obstacle))
        return obstacle is not None

    def resize(self, at: Pointer, notches: float) -> bool:
        """Whether there was an obstacle to resize."""
        if (obstacle := self._obstacle_at(at)) is not None:
            self._apply(edits.resized_obstacle(self._session.scene, obstacle, _GROWTH**notches))
        return obstacle is not None

    def _apply(self, changes: edits.Changes) -> None:
        """At once, since the next such edit builds on this one."""
        self._session.request(changes)
        self._session.commit()

    def _obstacle_at(self, at: Pointer) -> int | None:
        index = self.pointed_at(at)
        return None if index is None else self._session.frame.stage.boundaries[index].obstacle

    def _follow_pointer(
        self, start: Vec3, at: Pointer, move_to: Callable[[Vec3], object], end: Callable[[], object]
    ) -> Drag:
        """Follows the pointer at the depth of `start`, which the wheel changes."""
        camera, beside, last = self._camera, start, at

        def move(to: Pointer) -> None:
            nonlocal last
            move_to(camera.unproject(last := to, beside))

        def wheel(notches: float) -> None:
            nonlocal beside
            beside = add(beside, camera.axes[2].tolist(), -notches * _NOTCH * camera.radius)
            move(last)

        return Drag(move, end, None if camera.planar else wheel)

    def _pull_link(self, hold: Hold, at: Pointer) -> Drag:
        renderer, runner, link = self._renderer, self._session.runner, hold.place.link
        if not (self._session.scene.senses_links or renderer.robot.is_beyond_wrist(link)):
            self._notify(f"A wrist sensor does not feel a push on {link}. See sensing.kind")

        def move_to(point: Vec3) -> None:
            runner.pull(vec3(point - renderer.lift), hold.place)

        return self._follow_pointer(hold.point, at, move_to, lambda: runner.pull(None))

    def _move(self, obstacle: int, at: Pointer) -> Drag:
        before = self._session.scene
        center = vec3(before.obstacles[obstacle].center)
        taken = self._camera.unproject(at, center)

        def move_to(point: Vec3) -> None:
            self._request(edits.moved_obstacle(before, obstacle, subtract(point, taken)))

        self._requested = edits.moved_obstacle(before, obstacle, ZERO)
        return self._follow_pointer(center, at, move_to, self._drop)

    def _move_person(self, index: int, held: Vec3, at: Pointer) -> Drag:
        before, taken = self._session.scene, self._camera.unproject(at, held)

        def move_to(point: Vec3) -> None:
            self._request(edits.moved_person(before, index, subtract(point, taken)))

        self._requested = edits.moved_person(before, index, ZERO)
        return self._follow_pointer(held, at, move_to, self._drop)

    def _move_wall(self, index: int, at: Pointer) -> Drag:
        frame, before, camera = self._session.frame, self._session.scene, self._camera
        normal = placed(frame.stage.boundaries[index], frame.sample.time).axes[2]
        seen = camera.axes[:2] @ normal * (1, -1)
        per_point = seen / max(seen @ seen, _EDGE_ON**2) / camera.scale

        def move(to: Pointer) -> None:
            self._request(edits.moved_wall(before, index, np.subtract(to, at) @ per_point))

        self._requested = edits.moved_wall(before, index, 0.0)
        return Drag(move, self._drop)

    def _request(self, changes: edits.Changes) -> None:
        if changes != self._requested:  # a click alone is no edit
            self._session.request(changes)
            self._requested = changes

    def _drop(self) -> None:
        self.held = None
