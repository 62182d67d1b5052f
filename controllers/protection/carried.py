"""Keeps a carried part from the arm that carries it."""

from dataclasses import replace
from itertools import combinations

from controllers.barriers import Barrier, BarrierLaw, SelfCollisionBarrier
from controllers.collision import CARRIED, Hulls
from controllers.models import ArmMotion

_WRIST = 2  # joints; across so few, a small gap may be one that no motion can widen
_NEAR = 0.03  # m


def apart_from_links(
    hulls: Hulls, arm: ArmMotion, distance: float, law: BarrierLaw
) -> tuple[list[Barrier], list[str]]:
    """A barrier between the part and the links, if it needs one, and notes on those left out.

    It samples no poses, since it is made between two steps.

    Args:
        hulls: of the links and the part.
        arm: in the pose in which the part is taken.
        distance: to keep [m].
        law: how fast they may approach.
    """
    links = [part for part in hulls.parts if part.link != CARRIED]
    carried = hulls.only([CARRIED]).parts
    before = {(a.element, b.element) for a in carried for b in links if a.body - b.body == 1}
    hulls = replace(hulls, neighbours=frozenset(before))
    hulls = hulls.without_pairs(combinations({part.link for part in links}, 2))
    if not len(hulls.pairs):
        return [], []
    wrist = {b.link for a in carried for b in links if a.body - b.body <= _WRIST}
    near = SelfCollisionBarrier(hulls, distance + _NEAR)
    gaps = zip(near.names, near.gaps(arm))
    beside = sorted({link for (link, _), gap in gaps if gap < 0 and link in wrist})
    hulls = hulls.without_pairs((link, CARRIED) for link in beside)
    notes = [f"The carried part lies beside {', '.join(beside)}, and is not kept from there."]
    barriers: list[Barrier] = [SelfCollisionBarrier(hulls, distance, law)]
    return barriers if len(hulls.pairs) else [], notes if beside else []
