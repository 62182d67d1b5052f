"""What the verdict knows of a touch."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Touch:
    """A link as it first touches a part of somebody's body."""

    time: float  # s
    link: str
    part: str
    region: str
    clamped: bool
    speed: float  # m/s, the link's own, at the part
    permitted: float  # m/s

    @property
    def share(self) -> float:
        return max(self.speed, 0.0) / self.permitted
