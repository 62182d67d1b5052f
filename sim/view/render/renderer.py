"""Draws a frame on a surface: the scene, the header, the legend and the panel."""

from collections.abc import Sequence
from functools import partial
from itertools import starmap

import pygame

from sim.sample import Sample
from sim.scene import Scene
from sim.view.render import palette
from sim.view.render.camera import Camera
from sim.view.render.canvas import CachedLayer, Canvas, Fonts, Rect
from sim.view.render.frame import Frame
from sim.view.render.framing import desired_path, points_in_view
from sim.view.render.gauges import draw_gauges
from sim.view.render.layout import Layout
from sim.view.render.legend import draw_header, draw_legend
from sim.view.render.markers import arrow_length, draw_hulls, draw_markers
from sim.view.render.notes import draw_note
from sim.view.render.panel import draw_panel
from sim.view.render.planar import PlanarView, lift
from sim.view.render.robot import Robot
from sim.view.render.spatial import SpatialView


class Renderer:
    """Draws the frames of one scene.

    Args:
        scene: as it is at the start.
        title: for the header.
        overview: samples that the camera's first view should also take in.
        supersample: whether to draw a small frame at twice its size, which is slower but smoother.

    Attributes:
        clear_view: the last frame's view, below the cause of any stop.
        lift: (3,) from where the links are to where they are drawn [m].
    """

    def __init__(
        self, scene: Scene, title: str, overview: Sequence[Sample] = (), supersample: bool = False
    ) -> None:
        self.title, self.shows_hulls, self._supersample = title, False, supersample
        self.robot = robot = Robot(scene)
        self.camera = camera = Camera(points_in_view(scene, robot, overview), scene.planar)
        self._view = PlanarView(robot, camera) if scene.planar else SpatialView(robot, camera)
        self._path = desired_path(scene, robot.start_tool)
        self.lift, self._fonts = lift(scene, robot), Fonts()
        self._large, self.clear_view = pygame.Surface((0, 0)), Rect()
        self._header, self._legend, self._charts = CachedLayer(), CachedLayer(), CachedLayer()

    def draw(self, surface: pygame.Surface, layout: Layout, frame: Frame) -> Canvas:
        """Paint all of `layout` but its sliders and footer. The canvas is for drawing more."""
        canvas = Canvas(surface, layout.scale, self._fonts)
        self.camera.area = layout.view
        corner = canvas.pixels(Rect((0, 0), layout.view.bottomright))
        view = surface.subsurface(corner.clip(surface.get_rect()))
        if self._supersample and layout.scale < 1.0:
            if self._large.size != (size := (2 * view.width, 2 * view.height)):
                self._large = pygame.Surface(size, 0, surface)
            self._draw_view(canvas.on(self._large, 2), frame)
            view.blit(pygame.transform.smoothscale(self._large, view.size))
        else:
            self._draw_view(canvas.on(view), frame)
        draw_gauges(canvas, layout.view, frame)
        self.clear_view = layout.view
        if cause := frame.sample.cause:
            self.clear_view = draw_note(canvas, layout.view, cause, palette.VIOLATION)
        scales = arrow_length(self.camera) / frame.force_range, self.camera.scale
        for layer, area, paint, content in (
            (self._header, layout.header, draw_header, (self.title, frame.stage.scene)),
            (self._legend, layout.legend, draw_legend, (frame.stage.scene, *scales)),
        ):
            layer.draw(canvas, area, content, partial(paint, canvas, area, *content))
        draw_panel(canvas, layout.panel, frame, self._charts)
        return canvas

    def _draw_view(self, canvas: Canvas, frame: Frame) -> None:
        pose = self.robot.pose(frame.sample.position)
        self._view.draw(canvas, frame, pose)
        if self.shows_hulls:
            draw_hulls(canvas, self.camera, starmap(pose.place, self.robot.collision_hulls))
        draw_markers(canvas, self.camera, frame, self._path, self.lift)
