"""What the sliders and presets do to the admittance and the barrier gains."""

import math
from collections.abc import Callable
from typing import NamedTuple

from sim.scene import Scene
from sim.view.window.edits import Changes

PRESETS = {  # mass [kg], damping [N·s/m], stiffness [N/m]
    "Light": (2.0, 28.0, 60.0),
    "Paper": (20.0, 20.0, 100.0),
    "Free": (2.0, 20.0, 0.0),
    "Stiff": (4.0, 80.0, 400.0),
}
_ADMITTANCE = ("mass", "damping", "stiffness")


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
        return float(f"{exact:.2g}") if exact >= 0.1 else 0.0

    def share(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        return (
            math.log(value / self.low, self.high / self.low)
            if self.low
            else math.sqrt(value / self.high)
        )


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
)
