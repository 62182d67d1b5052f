"""One step of a run: all that the record keeps and the view draws."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from controllers import Status
from controllers.collision import TOOL
from controllers.references.base import Overload
from controllers.vectors import Array, Vec3
from sim.assembly.places import LinkPush
from sim.humans import Grip
from sim.people import Touch


class People(NamedTuple):
    """A part is an index in `sim.people.part_names`, or −1 for none."""

    poses: Array  # (people, 18, 3) m
    slowing: int  # the part that slows the arm most
    too_fast: int  # a part that moves faster than the controller assumes
    speed: float  # m/s, of the nearby link that would touch hardest; NaN if none is near
    permitted: float  # m/s, for that link
    touches: Sequence[Touch] = ()  # that begin in this step


class Sample(NamedTuple):
    """Points are in the world frame [m], with z = 0 in the plane. The state is the true one."""

    time: float  # s
    tool: Vec3
    reference: Vec3
    desired: Vec3
    ghost: Vec3  # where plain admittance would have taken the tool
    wrench: Sequence[float]  # (6,) N and N·m, from the human and the hand, wherever they push
    compensation: Vec3  # N
    position: Sequence[float]  # (n,) rad or m, of the joints
    velocity: Sequence[float]  # (n,) rad/s or m/s
    torque: Sequence[float]  # (n,) N·m or N, before any limit
    clearance: float  # m, the true distance less the safe distance
    nearest: int  # index in `Stage.boundaries`, or −1 if there are none
    contact: bool
    self_clearance: float  # m, between links; infinite unless the whole arm is measured
    status: Status
    pushes: dict[int, float]  # N, by index in `Stage.boundaries`
    grip: Grip | None = None  # the mouse hand, while it holds the arm
    edits: Sequence[dict[str, Any]] = ()  # the live edits that took effect in this step
    nearest_link: str = TOOL  # that `clearance` belongs to
    nearest_pair: tuple[str, ...] = ()  # the two links that `self_clearance` belongs to
    held_links: tuple[str, ...] = ()  # that a barrier holds back, the hardest first
    output: Sequence[float] = ()  # what the drive was last sent, in its own unit
    sent: bool = True  # whether that was in this step
    tube: float = 0.0  # the largest share of its tube that a joint's error takes up
    overload: Overload | None = None  # the joint that the push is too strong for
    oscillation: float = 0.0  # N, the force's swing while the loop oscillates
    damping: float = 0.0  # N·s/m, of the admittance along x, with what adaptation adds
    grip_stiffness: float = 0.0  # N/m, of the hands that hold the tool
    by_human: LinkPush | None = None  # the human's part of `wrench`, if that is on a link
    by_hand: LinkPush | None = None  # likewise, the mouse hand's
    push_limited: bool = False  # whether the stated push keeps the arm from a weaker pose
    cause: str = ""  # why the arm is stopped, if it is
    people: People | None = None  # if the scene has any
