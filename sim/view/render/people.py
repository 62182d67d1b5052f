"""People's bodies as solids, and the colour of each part."""

from collections.abc import Iterator

import numpy as np

from controllers.shapes import Capsule
from controllers.shapes.solids import Slab
from controllers.vectors import Array
from sim.people import PARTS
from sim.view.render import palette
from sim.view.render.frame import Frame
from sim.view.render.palette import Colour, mix

_SKIN: Colour = (226, 196, 168)
_TROUSERS: Colour = (112, 124, 146)
_SHIRTS: tuple[Colour, ...] = (palette.SKY, mix(palette.GHOST, palette.WHITE, 0.15))
_GUIDES_SHIRT = mix(palette.HUMAN, palette.WHITE, 0.25)  # as the arrow of their force


def capsules(pose: Array) -> list[Slab]:
    """Of one person's parts."""
    points = pose.tolist()
    return [Capsule(points[p.start], points[p.end], p.radius).slab() for p in PARTS]


def coloured_parts(frame: Frame) -> Iterator[tuple[Slab, Colour]]:
    """The part that slows the arm is green, as a link is that a barrier holds back."""
    if (people := frame.sample.people) is None:
        return
    for index, (person, pose) in enumerate(zip(frame.stage.scene.people, people.poses)):
        shirt = _GUIDES_SHIRT if person.motion == "guide" else _SHIRTS[index % len(_SHIRTS)]
        clothes = {"chest": shirt, "upper_arm": shirt, "thigh": _TROUSERS, "lower_leg": _TROUSERS}
        for number, (part, slab) in enumerate(zip(PARTS, capsules(pose)), index * len(PARTS)):
            colour = clothes.get(part.region, _SKIN)
            if number == people.too_fast:
                colour = mix(colour, palette.VIOLATION, 0.8)
            elif number == people.slowing:
                colour = palette.held(colour)
            yield slab._replace(upper=(0.0, 0.0, float(np.round(slab.upper[2], 2)))), colour
