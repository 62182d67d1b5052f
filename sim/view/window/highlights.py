"""Shows what the mouse can take hold of, and where what it has moved is going."""

import math

from controllers.vectors import ZERO, add
from sim.view import palette
from sim.view.drawing import Camera, Canvas
from sim.view.drawing.outlines import is_flat, placed, walls
from sim.view.drawing.space.backdrop import pane, silhouette
from sim.view.frame import Frame
from sim.view.window.picking import handles

_HALO = 4.0  # pt
_ARRIVED = 1e-3  # m


def draw_highlights(
    canvas: Canvas, camera: Camera, frame: Frame, pointed: int | None, on_tool: bool
) -> None:
    canvas.surface.set_clip(canvas.pixels(camera.area))
    time, scene = frame.sample.time, frame.stage.scene
    for index, boundary in enumerate(frame.stage.boundaries):
        # A moved shape glides, and waits while the run is paused; the outline is at its goal.
        own = None if boundary.obstacle is None else scene.obstacles[boundary.obstacle].motion
        goal = own.build(ZERO).at(time).position if own else ZERO
        to_go = add(goal, boundary.moved(time).position, -1.0)
        if index != pointed and math.hypot(*to_go) < _ARRIVED:
            continue
        slab = placed(boundary, time)
        slab = slab._replace(origin=add(slab.origin, to_go))
        if is_flat(boundary):
            room = [wall for n, wall in enumerate(walls(frame.stage, time)) if n != index]
            outline = pane(camera, slab, room)
        else:
            outline = silhouette(camera, slab, _HALO / camera.scale)
        canvas.line(camera.project(outline), palette.TOOL, 1.6, closed=True)
    for handle in () if camera.planar else handles(camera, frame).values():
        canvas.disc(camera.project(handle), 4.5, palette.PAPER, palette.MUTED, 1.6)
    if on_tool and not frame.sample.grip:
        canvas.disc(camera.project(frame.sample.tool), 16, None, palette.HUMAN, 2.0)
    canvas.surface.set_clip(None)
