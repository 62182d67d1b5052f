"""Colours, as RGB from 0 to 255. The hues are Okabe and Ito's, which survive colour blindness."""

from typing import TypeAlias

Colour: TypeAlias = tuple[int, int, int]

HUMAN: Colour = (230, 159, 0)  # orange
COMPENSATION: Colour = (0, 158, 115)  # bluish green
TOTAL: Colour = (34, 38, 44)
TOOL: Colour = (0, 114, 178)  # blue
VIOLATION: Colour = (213, 94, 0)  # vermillion
GHOST: Colour = (204, 121, 167)  # reddish purple
SKY: Colour = (86, 180, 233)

DARK: Colour = (34, 38, 44)
MUTED: Colour = (98, 107, 119)
BORDER: Colour = (218, 222, 228)
WHITE: Colour = (255, 255, 255)
FLOOR: Colour = (253, 253, 254)
GRID: Colour = (235, 238, 242)
WALL: Colour = (233, 236, 240)
OBSTACLE: Colour = (140, 151, 166)
BAND: Colour = (226, 239, 249)
BAND_EDGE: Colour = (158, 196, 222)
LINK: Colour = (168, 178, 192)
TABLE: Colour = (212, 218, 226)
DESIRED: Colour = (122, 130, 141)
SHADOW = (36, 46, 66, 42)  # RGBA


def held(colour: Colour) -> Colour:
    """What becomes of a link's colour while a barrier holds the link back."""
    return mix(colour, (40, 205, 150), 0.8)


def mix(first: Colour, second: Colour, share: float) -> Colour:
    """`first`, moved by `share` of the way to `second`."""
    red, green, blue = [round(a + share * (b - a)) for a, b in zip(first, second)]
    return red, green, blue
