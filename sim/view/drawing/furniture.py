"""The walls and obstacles of a frame, sorted by how they are drawn, and lit by what they do."""

from typing import NamedTuple, Self

from controllers.shapes.solids import Slab
from sim.view import palette
from sim.view.drawing.outlines import is_flat, is_ground, placed, walls
from sim.view.frame import Frame
from sim.view.palette import Colour, mix

_LEVELS = 24  # of glow; few enough for a backdrop to be reused under a steady push


class Look(NamedTuple):
    accent: Colour
    glow: float  # 0 to 1
    enforced: bool

    def tint(self, colour: Colour, strength: float = 1.0) -> Colour:
        """`colour`, paler if the boundary is only measured, and lit by its glow."""
        colour = colour if self.enforced else mix(colour, palette.FLOOR, 0.4)
        return mix(colour, self.accent, min(strength * self.glow, 1.0))


class Item(NamedTuple):
    slab: Slab
    look: Look


class Furniture(NamedTuple):
    """In each group, those that glow come last."""

    tables: list[Item]
    flats: list[Item]  # walls and other half-spaces
    solids: list[Item]
    room: list[Slab]  # the walls
    safe_distance: float  # m

    @classmethod
    def of(cls, frame: Frame) -> Self:
        stage, time = frame.stage, frame.sample.time
        found = cls([], [], [], walls(stage, time), stage.scene.safety.safe_distance)
        for index, boundary in enumerate(stage.boundaries):
            group = found.flats if is_flat(boundary) else found.solids
            group = found.tables if is_ground(boundary, stage.scene.planar) else group
            group.append(Item(placed(boundary, time), _look(frame, index)))
        for group in (found.flats, found.solids):
            group.sort(key=lambda item: item.look.glow)
        return found

    @property
    def state(self) -> object:
        """Equal for as long as nothing changes visibly."""
        return self.safe_distance, [
            ([round(value, 5) for value in slab.origin], slab.axes.tobytes(), slab[2:], look)
            for slab, look in (*self.tables, *self.flats, *self.solids)
        ]


def _look(frame: Frame, index: int) -> Look:
    """A boundary glows in proportion to its push, and in alarm if it is violated."""
    sample, enforced = frame.sample, frame.stage.boundaries[index].enforced
    if index == sample.nearest and sample.clearance < 0:
        return Look(palette.VIOLATION, 0.7, enforced)
    push = sample.pushes.get(index, 0.0) / frame.force_range
    glow = round(_LEVELS * min(0.15 + 0.85 * push, 1.0)) / _LEVELS if push > 0 else 0.0
    return Look(palette.COMPENSATION, glow, enforced)
