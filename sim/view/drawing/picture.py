"""One frame on one surface."""

from collections.abc import Sequence
from functools import partial

from sim.sample import Sample
from sim.scene import Scene
from sim.view.drawing.camera import Camera
from sim.view.drawing.canvas import Canvas, Rect
from sim.view.drawing.captions import draw_header, draw_legend
from sim.view.drawing.landmarks import desired_path, landmarks
from sim.view.drawing.layer import Layer
from sim.view.drawing.layout import Layout
from sim.view.drawing.lettering import Lettering
from sim.view.drawing.marks import arrow_length, draw_cover, draw_marks
from sim.view.drawing.panel import draw_panel
from sim.view.drawing.plane import Plane
from sim.view.drawing.robot import Robot
from sim.view.drawing.space import Space
from sim.view.frame import Frame
from sim.view.sdl import pygame

_SHARP = 1.6  # px/pt; with more, solids need no supersampling. Lines need none from 1.


class Picture:
    """Draws the frames of one scene.

    The camera starts with the scene in view, and the samples of `overview` too. A `fine` picture
    takes its time: it is supersampled, and shows the robot's meshes unsimplified.
    """

    def __init__(
        self, scene: Scene, title: str, overview: Sequence[Sample] = (), fine: bool = False
    ) -> None:
        self.title, self.shows_cover, self._fine = title, False, fine
        self.robot = robot = Robot(scene)
        self.camera = camera = Camera(landmarks(scene, robot, overview), scene.planar)
        self._scenery = Plane(robot, camera) if scene.planar else Space(robot, camera, fine)
        self._path = desired_path(scene, robot.start_tool)
        self._lettering = Lettering()
        self._large = pygame.Surface((0, 0))
        self._header, self._legend, self._charts = Layer(), Layer(), Layer()

    def draw(self, surface: pygame.Surface, layout: Layout, frame: Frame) -> Canvas:
        """Paint all of `layout` but its drawer and footer. The canvas is for drawing more."""
        canvas = Canvas(surface, layout.scale, self._lettering)
        self.camera.area = layout.view
        corner = canvas.pixels(Rect((0, 0), layout.view.bottomright))
        view = surface.subsurface(corner.clip(surface.get_rect()))
        if self._fine and layout.scale < (1.0 if self.camera.planar else _SHARP):
            if self._large.size != (size := (2 * view.width, 2 * view.height)):
                self._large = pygame.Surface(size, 0, surface)
            self._draw_view(canvas.on(self._large, 2), frame)
            view.blit(pygame.transform.smoothscale(self._large, view.size))
        else:
            self._draw_view(canvas.on(view), frame)
        scales = arrow_length(self.camera) / frame.force_range, self.camera.scale
        for layer, area, paint, content in (
            (self._header, layout.header, draw_header, (self.title, frame.stage.scene)),
            (self._legend, layout.legend, draw_legend, scales),
        ):
            layer.draw(canvas, area, content, partial(paint, canvas, area, *content))
        draw_panel(canvas, layout.panel, frame, self._charts)
        return canvas

    def _draw_view(self, canvas: Canvas, frame: Frame) -> None:
        pose = self.robot.pose(frame.sample.position)
        self._scenery.draw(canvas, frame, pose)
        if self.shows_cover:
            draw_cover(canvas, self.camera, *self.robot.cover(pose))
        draw_marks(canvas, self.camera, frame, self._path)
