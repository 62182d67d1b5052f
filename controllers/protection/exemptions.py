"""Which links are not kept from which shapes or from each other, and why."""

from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from itertools import groupby
from typing import Any

import numpy as np

from controllers.barriers import LinkBarrier, SelfCollisionBarrier, ShapeBarrier
from controllers.collision import CARRIED, TOOL, Hulls
from controllers.errors import ParameterError
from controllers.models import UrdfArm
from controllers.protection.neighbours import OFTEN, with_neighbours
from controllers.protection.obstacle import Obstacle
from controllers.settings import Safety
from controllers.shapes import HalfSpace, Shape
from controllers.vectors import Array, Floats

_POSES = 300
_IMMOVABLE = 0.002  # m; a link that no pose takes farther away than this cannot move away
_LEAST_MARGIN = 0.0005  # m
_NEAR = 0.03  # m

_BASE = "Fixed in place, so neither kept from obstacles nor measured against them"
_IDLE = "On held joints, so measured against obstacles but unable to avoid them"
_FRAMES = "Frames with no geometry to protect"
_BARE_BASE = "Fixed in place with no <collision>, so the arm is not kept from them"
_BARE = "Neither protected nor measured, for lack of a <collision>"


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
        idle: its links on held joints. They are measured against obstacles, but cannot dodge them.
        closer: the distance [m] for each pair of links that starts within the margin. It keeps half
            of the margin that it has, so that the arm holds still.
        unusual: a sentence for each exemption that the user may not expect.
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
        hulls = model.hulls.only(set(model.hulls.links) - set(links)).without_pairs(pairs)
        self.hulls = with_neighbours(hulls, model, safety.self_distance + margin, start)
        self.idle = [link for link in hulls.links if link in model.description.idle]
        self.unusual: list[str] = []
        self._usual: list[str] = []
        self._describe_structure()
        by_name = [*links, *(" from ".join(pair) for pair in pairs)]
        by_name += [f"{link} from {each.name}" for each in obstacles for link in each.exempt]
        if by_name:
            self._usual.append(f"Exempt by name: {', '.join(by_name)}.")
        self._immovable: dict[bytes, set[str]] = {}
        self.closer: dict[tuple[str, str], float] = {}
        fixed = [each for each in obstacles if not each.motion]
        self._find_immovable(fixed, safety.safe_distance + margin)
        self._find_nested(safety.self_distance, margin)

    @property
    def notes(self) -> list[str]:
        """Sentences that name every link which is not kept from something, and say why."""
        return [*self._usual, *self.unusual]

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
            if name not in known and name != CARRIED:
                nearest = get_close_matches(name, known, n=1)
                raise ParameterError(
                    f"cannot exempt '{name}': no link of that name has collision geometry. "
                    + (f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from {known}.")
                )

    def _describe_structure(self) -> None:
        model, parts = self._model, self.hulls.parts
        solid, description = model.hulls.parts[:-1], model.description
        bodies = [dict.fromkeys(p.link for p in on) for _, on in groupby(solid, lambda p: p.body)]
        chain = " | ".join(", ".join(links) for links in bodies)
        link_of = {part.element: part.link for part in parts}
        kept = sorted({f"{link_of[a]} from {link_of[b]}" for a, b in self.hulls.neighbours})
        self._usual.append(
            f"Links on either side of a joint are left to its travel limits: {chain}."
            + (f" But these can meet, and are kept apart: {', '.join(kept)}." if kept else "")
        )
        on_base = [link for link in description.links if not model.link_placement(link)[0]]
        base = [link for link in on_base if link not in description.idle]
        bare = [link for link in description.links if link not in model.hulls.links]
        frames = [link for link in bare if description.is_frame(link)]
        bare = [link for link in bare if link not in frames]
        for notes, why, links in (
            (self._usual, _BASE, [link for link in base if link in model.hulls.links]),
            (self._usual, _IDLE, self.idle),
            (self._usual, _FRAMES, frames),
            (self._usual, _BARE_BASE, [link for link in bare if link in base]),
            (self.unusual, _BARE, [link for link in bare if link not in base]),
        ):
            if links:
                notes.append(f"{why}: {', '.join(links)}.")

    def _find_immovable(self, obstacles: Sequence[Obstacle], distance: float) -> None:
        shapes = [ShapeBarrier(each.shape, distance, exempt=self.links(each)) for each in obstacles]
        for (link, index), gap in self._too_near(LinkBarrier(self.hulls, shapes, self.idle)):
            if link in self.idle:  # a wheel may touch the floor, but nothing may be inside it
                exempt = gap + distance > -_IMMOVABLE and self._carries_the_base(shapes[index])
            else:
                alone = LinkBarrier(self.hulls.only([link]), [shapes[index]])
                exempt = link != TOOL and self._sample(alone.gaps).max() < gap + _IMMOVABLE
            if exempt:
                self._immovable.setdefault(_key(shapes[index].shape), set()).add(link)
                self.unusual.append(
                    f"{link} is exempt from {obstacles[index].name}: it is "
                    f"{1e3 * (gap + distance):.0f} mm from it, and no joint can move it away."
                )

    def _carries_the_base(self, barrier: ShapeBarrier) -> bool:
        """Whether the shape is a floor or a wall, or something that the base is beside."""
        base = [p.link for p in self.hulls.parts if not p.body and p.link not in self.idle]
        near = self._too_near(LinkBarrier(self.hulls.only(base), [barrier], base)) if base else []
        return isinstance(barrier.shape, HalfSpace) or bool(near)

    def _find_nested(self, distance: float, margin: float) -> None:
        """At a compact wrist or shoulder, one link's hull fills the hollow around another."""
        for pair, gap in self._too_near(SelfCollisionBarrier(self.hulls, distance + margin)):
            alone = SelfCollisionBarrier(self.hulls.only(pair), distance)
            if gap + margin > _LEAST_MARGIN:
                self.closer[pair] = distance + (gap + margin) / 2
            elif (share := np.mean(self._sample(alone.gaps) < _LEAST_MARGIN)) > OFTEN:
                self.hulls = self.hulls.without_pairs([pair])
                self.unusual.append(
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
