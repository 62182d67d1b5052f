"""Which links are not kept from which shapes or from each other, and why."""

from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from itertools import groupby
from typing import Any

import numpy as np

from controllers.barriers import LinkBarrier, SelfCollisionBarrier, ShapeBarrier
from controllers.collision import TOOL, Hulls
from controllers.errors import ParameterError
from controllers.models import UrdfArm
from controllers.protection.obstacle import Obstacle
from controllers.settings import Safety
from controllers.shapes import Shape
from controllers.vectors import Array, Floats

_POSES = 300
_IMMOVABLE = 0.002  # m; a link that no pose takes farther away than this cannot move away
_LEAST_MARGIN = 0.0005  # m
_NEAR = 0.03  # m
_OFTEN = 0.25  # of the sampled poses


class Exemptions:
    """The user's exemptions, and the gaps that the arm's design keeps small, where a barrier would
    be in conflict for ever. Only what is too near in the first pose is found exempt.

    Args:
        model: the arm.
        start: (n,) its first pose.
        obstacles: as they are at the start. One that is moved or added later exempts no link.
        safety: the distances to keep, and the links and pairs that the user exempts.
        margin: on top of those distances [m].

    Attributes:
        hulls: the geometry that is left to protect.
        closer: the distance [m] for each pair of links that starts within the margin. It keeps half
            of the margin that it has, so that the arm holds still.
        notes: a sentence for each kind of exemption, for set-up to print.
    """

    def __init__(
        self,
        model: UrdfArm,
        start: Floats,
        obstacles: Sequence[Obstacle],
        safety: Safety,
        margin: float,
    ) -> None:
        self._model, self._start = model, start
        links, pairs = safety.exempt_links, safety.exempt_pairs
        self._check_names([*links, *(link for pair in pairs for link in pair)])
        self.hulls = model.hulls.only(set(model.hulls.links) - set(links)).without_pairs(pairs)
        self.notes = self._describe_structure()
        by_name = [*links, *(" from ".join(pair) for pair in pairs)]
        by_name += [f"{link} from {each.name}" for each in obstacles for link in each.exempt]
        if by_name:
            self.notes.append(f"Exempt by name: {', '.join(by_name)}.")
        self._immovable: dict[bytes, set[str]] = {}
        self.closer: dict[tuple[str, str], float] = {}
        fixed = [each for each in obstacles if not each.motion]
        self._find_immovable(fixed, safety.safe_distance + margin)
        self._find_nested(safety.self_distance, margin)

    def links(self, obstacle: Obstacle) -> set[str]:
        """The links that are not kept from `obstacle`."""
        self._check_names(obstacle.exempt)
        fixed = self._immovable and not obstacle.motion
        return {*obstacle.exempt, *(self._immovable.get(_key(obstacle.shape), ()) if fixed else ())}

    def hulls_to_keep_apart(self, distance: float) -> Hulls:
        """`hulls`, less the pairs across two joints that no pose brings within `distance` [m].

        Such a gap may be small and hardly change, and its barrier could then not be met at speed.
        """
        bodies = {part.link: part.body for part in self.hulls.parts}
        near = self._too_near(SelfCollisionBarrier(self.hulls, distance + _NEAR))
        never = [
            pair
            for pair, _ in near
            if bodies[pair[1]] - bodies[pair[0]] == 2
            and self._sample(SelfCollisionBarrier(self.hulls.only(pair), distance).gaps).min() > 0
        ]
        return self.hulls.without_pairs(never)

    def _check_names(self, names: Iterable[str]) -> None:
        known = self._model.hulls.links[:-1]
        for name in names:
            if name not in known:
                nearest = get_close_matches(name, known, n=1)
                raise ParameterError(
                    f"cannot exempt '{name}': no link of that name has collision geometry. "
                    + (f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from {known}.")
                )

    def _describe_structure(self) -> list[str]:
        solid = self._model.hulls.parts[:-1]
        bodies = [dict.fromkeys(p.link for p in on) for _, on in groupby(solid, lambda p: p.body)]
        chain = " | ".join(", ".join(links) for links in bodies)
        notes = [f"Links on either side of a joint are left to its travel limits: {chain}."]
        drawn = dict.fromkeys(part.link for part in self._model.description.visuals)
        moving = (link for link in drawn if self._model.link_placement(link)[0])
        if bare := [link for link in moving if link not in self._model.hulls.links]:
            notes.append(f"Not protected, for lack of a <collision>: {', '.join(bare)}.")
        return notes

    def _find_immovable(self, obstacles: Sequence[Obstacle], distance: float) -> None:
        shapes = [ShapeBarrier(each.shape, distance, exempt=self.links(each)) for each in obstacles]
        for (link, index), gap in self._too_near(LinkBarrier(self.hulls, shapes)):
            alone = LinkBarrier(self.hulls.only([link]), [shapes[index]])
            if link != TOOL and self._sample(alone.gaps).max() < gap + _IMMOVABLE:
                self._immovable.setdefault(_key(shapes[index].shape), set()).add(link)
                self.notes.append(
                    f"{link} is exempt from {obstacles[index].name}: it is "
                    f"{1e3 * (gap + distance):.0f} mm from it, and no joint can move it away."
                )

    def _find_nested(self, distance: float, margin: float) -> None:
        """At a compact wrist or shoulder, one link's hull fills the hollow around another."""
        for pair, gap in self._too_near(SelfCollisionBarrier(self.hulls, distance + margin)):
            alone = SelfCollisionBarrier(self.hulls.only(pair), distance)
            if gap + margin > _LEAST_MARGIN:
                self.closer[pair] = distance + (gap + margin) / 2
            elif (share := np.mean(self._sample(alone.gaps) < _LEAST_MARGIN)) > _OFTEN:
                self.hulls = self.hulls.without_pairs([pair])
                self.notes.append(
                    f"{pair[0]} and {pair[1]} are not kept apart: their hulls are within "
                    f"{1e3 * distance:g} mm in the first pose and in {share:.0%} of all poses."
                )

    def _too_near(self, barrier: LinkBarrier | SelfCollisionBarrier) -> list[tuple[Any, float]]:
        """The names of the gaps that start below zero, each with its least gap [m]."""
        gaps = barrier.gaps(self._model.at_rest(self._start))
        deepest_last = (index for index in np.argsort(-gaps) if gaps[index] < 0)
        return sorted({barrier.names[index]: gaps[index] for index in deepest_last}.items())

    def _sample(self, gaps: Callable[..., Array]) -> Array:
        """The least gap in each of many poses."""
        arms = self._model.each_at_rest(self._model.sample_poses(_POSES))
        return np.array([gaps(arm).min() for arm in arms])


def _key(shape: Shape) -> bytes:
    """The same for equal shapes."""
    return np.hstack([np.ravel(field) for field in shape.slab()]).tobytes()
