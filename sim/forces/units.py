"""Units, and how headers spell them."""

import re
from dataclasses import dataclass

POUND_FORCE = 4.4482216152605
GRAVITY = 9.80665


@dataclass(frozen=True)
class Quantity:
    """The units that one quantity may come in."""

    name: str
    factors: dict[str, float]  # SI value of each unit, the SI unit first
    aliases: dict[str, str]  # other spellings, as `_letters` leaves them

    def unit(self, spelling: str) -> str | None:
        """Our name for a unit in any case or punctuation, or None if it is not of this quantity."""
        known = {_letters(unit): unit for unit in self.factors} | self.aliases
        letters = _letters(spelling)
        return known.get(letters) or (known.get(letters[:-1]) if letters.endswith("s") else None)


def _letters(spelling: str) -> str:
    # Case folding turns the micro sign into the Greek letter.
    return re.sub(r"[\W_]", "", spelling.casefold()).replace("μ", "u")


TIME = Quantity(
    "time",
    {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9},
    {"sec": "s", "second": "s"}
    | dict.fromkeys(["msec", "milli", "millisecond"], "ms")
    | dict.fromkeys(["usec", "micro", "microsecond"], "us")
    | dict.fromkeys(["nsec", "nano", "nanosec", "nanosecond"], "ns"),
)
FORCE = Quantity(
    "force",
    {
        "N": 1.0,
        "mN": 1e-3,
        "kN": 1e3,
        "lbf": POUND_FORCE,
        "klbf": 1e3 * POUND_FORCE,
        "ozf": POUND_FORCE / 16,
        "kgf": GRAVITY,
        "gf": 1e-3 * GRAVITY,
    },
    {"newton": "N", "kilonewton": "kN", "millinewton": "mN", "ounce": "ozf"}
    | dict.fromkeys(["lb", "pound", "poundforce", "poundsforce"], "lbf")
    | dict.fromkeys(["kg", "kilogramforce"], "kgf"),
)
TORQUE = Quantity(
    "torque",
    {
        "N-m": 1.0,
        "N-cm": 1e-2,
        "N-mm": 1e-3,
        "kN-m": 1e3,
        "lbf-in": 0.0254 * POUND_FORCE,
        "lbf-ft": 0.3048 * POUND_FORCE,
        "kgf-cm": 1e-2 * GRAVITY,
    },
    {"mnm": "N-mm", "kgcm": "kgf-cm"}
    | dict.fromkeys(["newtonmeter", "newtonmetre"], "N-m")
    | dict.fromkeys(["lbin", "inlb", "inlbf", "inchpound"], "lbf-in")
    | dict.fromkeys(["lbft", "ftlb", "ftlbf", "footpound"], "lbf-ft"),
)

# A number or an axis in brackets is an index, as in "force[0]".
_BRACKETED = re.compile(r"(.*?)\s*[\[({]\s*(?!(?:\d+|[xyz])[\])}])([^\[\](){}]+?)\s*[\])}]", re.I)
_SUFFIXED = re.compile(r"(.+?)(?:\s+in\s+|\s*[_/,\s]\s*)([^_/,\s]+)", re.I)


def is_unit(text: str) -> bool:
    return any(quantity.unit(text) for quantity in (TIME, FORCE, TORQUE))


def split_unit(label: str) -> tuple[str, str | None]:
    """Part a label such as "Fx [N]", "time_ms" or "Fz / kN" into its name and its unit."""
    if match := _BRACKETED.fullmatch(label):
        return match[1], match[2]
    if (match := _SUFFIXED.fullmatch(label)) and is_unit(match[2]):
        return match[1], match[2]
    return label, None
