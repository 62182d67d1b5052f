"""What each region of the body can take, as open papers and code quote ISO/TS 15066."""

from types import MappingProxyType
from typing import NamedTuple

from controllers.people.speeds import contact_speed

AT_REST = 0.02  # m/s; under separation, a link that is slower than this counts as standing still
# A part is clamped if it is this near to an obstacle [m], and pushed within 60° of straight at it.
CLAMP_GAP, CLAMP_COSINE = 0.05, 0.5


class Region(NamedTuple):
    force: float  # N, the most that it may be pressed with
    stiffness: float  # N/m
    mass: float  # kg, that a blow has to move
    transient: float = 2.0  # times `force`, that it may take if it can give way
    speed: float = 1.6  # m/s, that it is assumed to move with at most

    def permitted_speed(self, arm_mass: float, clamped: bool = False) -> float:
        """At a first touch [m/s], for a link whose reflected mass is `arm_mass` [kg]."""
        if clamped:
            return contact_speed(self.force, self.stiffness, 1 / arm_mass)
        mobility = 1 / arm_mass + 1 / self.mass
        return contact_speed(self.transient * self.force, self.stiffness, mobility)


REGIONS = MappingProxyType(
    {
        "skull": Region(130.0, 150e3, 4.4, transient=1.0),
        "face": Region(65.0, 75e3, 4.4, transient=1.0),
        "neck": Region(150.0, 50e3, 1.2),
        "back": Region(210.0, 35e3, 40.0),
        "chest": Region(140.0, 25e3, 40.0),
        "abdomen": Region(110.0, 10e3, 40.0),
        "pelvis": Region(180.0, 25e3, 40.0),
        "upper_arm": Region(150.0, 30e3, 3.0),
        "lower_arm": Region(160.0, 40e3, 2.0, speed=2.0),
        "hand": Region(140.0, 75e3, 0.6, speed=2.0),
        "thigh": Region(220.0, 50e3, 75.0),
        "lower_leg": Region(130.0, 60e3, 75.0),
    }
)
