"""What the name of a column says about it."""

import re
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import NamedTuple

from sim.forces.units import TIME, split_unit

_FORCE = "force|forces|kraft|f"
_KIND = f"(?P<kind>{_FORCE}|torque|torques|moment|tau|t|m)"
_BEFORE, _AFTER = r"(?P<before>.* )?", r"(?P<after> .*|\d+)?"
_COMPONENTS = (
    re.compile(rf"{_BEFORE}{_KIND} ?(?P<axis>[xyz]){_AFTER}"),
    re.compile(rf"{_BEFORE}(?P<axis>[xyz]) (?P<kind>force|torque){_AFTER}"),
)
_RTDE = re.compile(r"actual tcp force ([0-5])")
_FRANKA = re.compile(r"(.*\b[ok] f ext hat k) ?([0-5])")
_ELEMENT = re.compile(
    rf"{_BEFORE}(?P<kind>{_FORCE}|wrench|wrenches|ft|torques?|moments?) (?P<i>\d+)"
)
_TIME = re.compile(r"t|(.* )?(time|timestamp|stamp|elapsed|zeit|temps|tiempo|tempo)( .*)?")


class Component(NamedTuple):
    """A column that holds one component of a wrench."""

    topic: str  # the rest of its name, which tells wrenches apart
    slot: int  # 0 to 5: fx, fy, fz, tx, ty, tz


def words(name: str) -> str:
    """A name in lower case with single spaces: "/ft/wrench.ForceX" is "ft wrench force x"."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))


def shared_length(names: Iterable[Sequence[str]]) -> int:
    """How many letters, or parts, all of `names` start with."""
    return sum(1 for _ in takewhile(lambda same: len(set(same)) == 1, zip(*names)))


def component(label: str) -> Component | None:
    name = words(split_unit(label)[0])
    if match := _RTDE.fullmatch(name):
        return Component("actual tcp force", int(match[1]))
    for pattern in _COMPONENTS:
        if match := pattern.fullmatch(name):
            topic = words(f"{match['before'] or ''} {match['after'] or ''}")
            first = 0 if match["kind"] in _FORCE.split("|") else 3
            return Component(topic, first + "xyz".index(match["axis"]))
    return None


def element(label: str) -> Component | None:
    """The component that an element of an array may be, as in "force[1]" or "O_F_ext_hat_K1"."""
    name = words(label)
    if match := _FRANKA.fullmatch(name):
        return Component(match[1], int(match[2]))
    if label.endswith("]") and (match := _ELEMENT.fullmatch(name)):
        first = 3 if match["kind"].startswith(("torque", "moment")) else 0
        topic = match["before"] or ""
        whole = match["kind"] in ("wrench", "wrenches", "ft")
        return Component(words(topic + match["kind"] * whole), first + int(match["i"]))
    return None


def is_time(label: str) -> bool:
    bare = split_unit(label)[0]
    return bool(_TIME.fullmatch(words(bare)) or TIME.unit(words(bare)) or bare.endswith(".t"))


def stated_time_unit(label: str) -> str | None:
    """The unit in "Time [ms]", "timeMs" or plain "millis", as it is spelt."""
    last_word = words(label).rpartition(" ")[2]
    return split_unit(label)[1] or (last_word if TIME.unit(last_word) else None)
