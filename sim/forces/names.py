"""What the name of a column says about it."""

import re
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
_TIME = re.compile(r"t|(.* )?(time|timestamp|stamp|elapsed|zeit|temps|tiempo|tempo)( .*)?")


class Component(NamedTuple):
    """A column that holds one component of a wrench."""

    topic: str  # the rest of its name, which tells wrenches apart
    slot: int  # 0 to 5: fx, fy, fz, tx, ty, tz


def words(name: str) -> str:
    """A name in lower case with single spaces: "/ft/wrench.ForceX" is "ft wrench force x"."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))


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


def is_time(label: str) -> bool:
    name = words(split_unit(label)[0])
    return bool(_TIME.fullmatch(name) or TIME.unit(name))


def stated_time_unit(label: str) -> str | None:
    """The unit in "Time [ms]", "timeMs" or plain "millis", as it is spelt."""
    last_word = words(label).rpartition(" ")[2]
    return split_unit(label)[1] or (last_word if TIME.unit(last_word) else None)
