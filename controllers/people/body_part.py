"""A part of a person's body, as a tracker sees it."""

from typing import NamedTuple

from controllers import checks
from controllers.errors import ParameterError
from controllers.people.regions import REGIONS
from controllers.vectors import Floats, Vec3, vec3

RULES = ("force", "separation")


class Reading(NamedTuple):
    start: Vec3  # m, the ends of the capsule's axis in the world frame
    end: Vec3
    age: float  # s, at the step that follows it


class BodyPart:
    """A capsule of a person's body. Between readings it may move in any direction.

    Args:
        name: what messages call it.
        region: a key of `REGIONS`, such as "face", "chest" or "hand".
        radius: [m], with the tracker's error added.
        rule: "force" allows a touch at the speed that the region permits. "separation" has the
            arm at rest before it can be reached.
        speed: the most that it moves with [m/s]; by default 1.6, and 2 for hands and lower arms.
        timeout: the longest silence of its tracker [s], after which the arm stops.
        holding: true for the hand that holds the arm, which does not slow it. This may change
            between steps.

    Attributes:
        reading: the last one, or None.
    """

    def __init__(
        self,
        name: str,
        region: str,
        radius: float,
        *,
        rule: str = "force",
        speed: float | None = None,
        timeout: float = 0.25,
        holding: bool = False,
    ) -> None:
        for kind, choice, choices in (("region", region, tuple(REGIONS)), ("rule", rule, RULES)):
            if choice not in choices:
                raise ParameterError(
                    f"{name}: unknown {kind} {choice!r}. Choose from: {', '.join(choices)}."
                )
        self.name, self.region, self.rule, self.holding = str(name), region, rule, holding
        self.radius = checks.positive("radius", radius)
        self.speed = REGIONS[region].speed if speed is None else checks.positive("speed", speed)
        self.timeout = checks.positive("timeout", timeout, or_infinite=True)
        self.reading: Reading | None = None

    def update(self, start: Floats, end: Floats, age: float = 0.0) -> None:
        """The ends of its axis [m], as they were `age` [s] before the next step. For a ball they
        are the same point. Any thread may call this."""
        age = checks.positive("age", age, or_zero=True)
        self.reading = Reading(vec3(start, "start"), vec3(end, "end"), age)

    def __repr__(self) -> str:
        return f"BodyPart({self.name!r}, {self.region!r}, {self.radius:g})"
