"""The presets and sliders that tune the admittance, the barrier gains and the mouse's grip."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from typing_extensions import Self

from sim.scene import Scene
from sim.view.render import Canvas, palette
from sim.view.render.canvas import Rect
from sim.view.render.gauges import GRIP_RANGE
from sim.view.render.layout import MARGIN
from sim.view.window.bindings import Drag, Pointer
from sim.view.window.edits import Changes
from sim.view.window.session import Session

PRESETS = {  # mass [kg], damping [N·s/m], stiffness [N/m]
    "Light": (2.0, 28.0, 60.0),
    "Paper": (20.0, 20.0, 100.0),
    "Free": (2.0, 20.0, 0.0),
    "Stiff": (4.0, 80.0, 400.0),
}
_ADMITTANCE = ("mass", "damping", "stiffness")
_PRESETS, _ROW = 44.0, 25.0  # pt, heights
_LABEL, _VALUE = 76.0, 76.0  # pt, widths


class Slider(NamedTuple):
    """Its scale is logarithmic, or quadratic if it starts at zero."""

    label: str
    unit: str
    low: float
    high: float
    read: Callable[[Scene], float | None]  # None if the scene has no such value
    write: Callable[[Scene, float], Changes]

    def value(self, share: float) -> float:
        """At `share` of the way along, to two significant digits."""
        share = min(max(share, 0.0), 1.0)
        exact = self.low * (self.high / self.low) ** share if self.low else self.high * share**2
        return float(f"{exact:.2g}") if self.low or exact >= 0.1 else 0.0

    def share(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        return (
            math.log(value / self.low, self.high / self.low)
            if self.low
            else math.sqrt(value / self.high)
        )

    def widened_for(self, scene: Scene) -> Self:
        """With a range that takes in the scene's value, which a tiny or huge arm puts far out."""
        value = self.read(scene)
        if not value or self.low <= value <= self.high:
            return self
        return self._replace(low=min(self.low, value / 4), high=max(self.high, 4 * value))


def admittance(scene: Scene) -> tuple[float, float, float]:
    """Mass, damping and stiffness along x."""
    built = scene.admittance.build()
    return built.mass[0], built.damping[0], built.stiffness[0]


def preset(name: str) -> Changes:
    return {f"admittance.{gain}": value for gain, value in zip(_ADMITTANCE, PRESETS[name])}


def _admittance_slider(index: int, unit: str, low: float, high: float) -> Slider:
    def write(scene: Scene, value: float) -> Changes:
        # A damping ratio becomes a damping, so that each slider moves one thing.
        damping = [round(each, 3) for each in scene.admittance.build().damping[: len(scene.axes)]]
        fixed = {"admittance.damping": damping} if scene.admittance.damping is None else {}
        return fixed | {f"admittance.{_ADMITTANCE[index]}": value}

    label = _ADMITTANCE[index].capitalize()
    return Slider(label, unit, low, high, lambda scene: admittance(scene)[index], write)


def _gains(scene: Scene) -> dict[str, list[float]]:
    walls = {"workspace.gains": scene.workspace.gains} if scene.workspace else {}
    return walls | {f"obstacles.{n}.gains": each.gains for n, each in enumerate(scene.obstacles)}


def _gain_slider(index: int, unit: str, low: float, high: float) -> Slider:
    """It sets every barrier, and takes the other gain along to keep k2² ≥ 4 k1."""

    def read(scene: Scene) -> float | None:
        return next((pair[index] for pair in _gains(scene).values()), None)

    def write(scene: Scene, value: float) -> Changes:
        if index == 0:
            least = float(math.ceil(2 * math.sqrt(value)))
            return {key: [value, max(k2, least)] for key, (_, k2) in _gains(scene).items()}
        return {key: [min(k1, value**2 / 4), value] for key, (k1, _) in _gains(scene).items()}

    return Slider(f"Barrier k{index + 1}", unit, low, high, read, write)


SLIDERS = (
    _admittance_slider(0, "kg", 0.5, 50.0),
    _admittance_slider(1, "N·s/m", 2.0, 400.0),
    _admittance_slider(2, "N/m", 0.0, 1000.0),
    _gain_slider(0, "/s²", 25.0, 3600.0),
    _gain_slider(1, "/s", 10.0, 120.0),
    Slider(
        "Mouse grip",
        "N/m",
        *GRIP_RANGE,
        lambda scene: scene.hand.stiffness,
        lambda scene, value: {"hand.stiffness": value},
    ),
)
HEIGHT = _PRESETS + len(SLIDERS) * _ROW + 8


def buttons(area: Rect) -> dict[str, Rect]:
    width = (area.width - 2 * MARGIN + 6) / len(PRESETS)
    first = Rect(area.left + MARGIN, area.top + 12, width - 6, 24)
    return {name: first.move(index * width, 0) for index, name in enumerate(PRESETS)}


def tracks(area: Rect) -> list[Rect]:
    width = area.width - 2 * MARGIN - _LABEL - _VALUE
    first = Rect(area.left + MARGIN + _LABEL, area.top + _PRESETS, width, _ROW)
    return [first.move(0, index * _ROW) for index in range(len(SLIDERS))]


def draw_sliders(canvas: Canvas, area: Rect, scene: Scene, sliders: Sequence[Slider]) -> None:
    canvas.box(area, palette.WHITE)
    canvas.box(Rect(area.topleft, (area.width, 1)), palette.BORDER)
    canvas.box(Rect(area.topleft, (1, area.height)), palette.BORDER)
    for name, button in buttons(area).items():
        chosen = admittance(scene) == PRESETS[name]
        canvas.box(button, palette.TOOL if chosen else palette.WALL, 6)
        canvas.text(name, button.center, 12, palette.WHITE if chosen else palette.DARK, align=0.5)
    for slider, track in zip(sliders, tracks(area)):
        y, value = track.centery, slider.read(scene)
        canvas.text(slider.label, (area.left + MARGIN, y), 12, palette.MUTED)
        canvas.box(Rect(track.left, y - 2, track.width, 4), palette.BORDER)
        if value is not None:
            filled = track.width * slider.share(value)
            canvas.box(Rect(track.left, y - 2, filled, 4), palette.TOOL)
            canvas.disc((track.left + filled, y), 6, palette.WHITE, palette.TOOL, 2.0)
            number = f"{value:.3g}" if value < 100 else f"{value:.0f}"
            canvas.text(f"{number} {slider.unit}", (area.right - MARGIN, y), 12, align=1)


def grab_sliders(
    session: Session, area: Rect, at: Pointer, sliders: Sequence[Slider]
) -> Drag | None:
    for name, button in buttons(area).items():
        if button.collidepoint(at):
            session.request(preset(name))
    rows = (pair for pair in zip(sliders, tracks(area)) if pair[1].inflate(20, 0).collidepoint(at))
    if (row := next(rows, None)) is None:
        return None
    (slider, track), before = row, session.scene

    def move(to: Pointer) -> None:
        value = slider.value((to[0] - track.left) / track.width)
        if value != slider.read(session.scene):
            session.request(slider.write(before, value))

    return Drag(move)
