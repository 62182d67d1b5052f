"""Dotted keys, and how one layer of scene data changes another."""

import re
from collections.abc import Iterable
from typing import Any

import tomli

from sim.errors import InputError, shorten

Data = dict[str, Any]

MAX_DEPTH = 32  # of a key's parts and its value's nesting together; a real one has at most 6
_TOO_DEEP = f"has more than {MAX_DEPTH} parts or levels. A key looks like admittance.mass."

# The closing quotes are optional, so that no match fails and the scan takes linear time.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]+|\\.|"(?!""))*"{0,5}'
    r"|'''(?:[^']+|'(?!''))*'{0,5}"
    r'|"(?:[^"\\\n]+|\\.)*"?'
    r"|'[^'\n]*'?"
    r"|#[^\n]*",
    re.DOTALL,
)
_LONG_KEY = re.compile(rf"(?:\.[ \t]*[\w-]+[ \t]*){{{MAX_DEPTH}}}")

# Setting a key on the left takes away the inherited ones on the right.
_RIVALS = {
    "damping": ("damping_ratio",),
    "damping_ratio": ("damping",),
    "polygon": ("min", "max"),
    "min": ("polygon",),
    "max": ("polygon",),
    "link": ("link_point",),
    "rate": ("time_column",),
    "time_column": ("rate",),
}
_SURVIVE_A_NEW_SHAPE = ("name", "center", "gains", "enforce", "exempt", "motion")
_SURVIVE_A_NEW_KIND = ("link", "link_point")
_SAME_KEYS = (
    {"shoves", "steps", "resonance", "adversary"},
    {"fxtismc", "computed_torque", "barrier_lyapunov"},
    {"torque", "position", "velocity"},
)


def merge(base: Data, layer: Data) -> Data:
    """`layer` on top of `base`. Tables merge; anything else, a list too, is replaced."""
    merged = _without_outdated(base, layer)
    for name, value in layer.items():
        inherited = merged.get(name)
        if isinstance(value, _Items):
            merged[name] = value.applied_to(inherited)
        elif isinstance(value, dict):
            merged[name] = merge(inherited if isinstance(inherited, dict) else {}, value)
        else:
            merged[name] = value
    return merged


def _without_outdated(base: Data, layer: Data) -> Data:
    lost = {rival for name in layer for rival in _RIVALS.get(name, ())}
    base = {name: value for name, value in base.items() if name not in lost}
    kinds = {str(table["kind"]) for table in (base, layer) if "kind" in table}
    if len(kinds) > 1 and not any(kinds <= family for family in _SAME_KEYS):
        return {name: base[name] for name in _SURVIVE_A_NEW_KIND if name in base}
    if "shape" in layer and layer["shape"] != base.get("shape", "sphere"):
        return {name: base[name] for name in _SURVIVE_A_NEW_SHAPE if name in base}
    return base


class _Items(dict[str, Any]):
    """Changes to some items of a list, by their index."""

    def __init__(self, key: str) -> None:
        self.key = key

    def applied_to(self, items: Any) -> list[Any]:
        items = items if isinstance(items, list) else []
        present = {str(index): item for index, item in enumerate(items)}
        for index in self:
            if index not in present:
                raise InputError(
                    f"{self.key}.{index}: '{self.key}' has {len(items)} item(s), counted from 0. "
                    f"To change how many, set the whole list: --set '{self.key}=[…]'."
                )
        return list(merge(present, self).values())


def check_depth(settings: Data) -> None:
    """Raise InputError for a dotted key, or a value, too deep to be walked by recursion."""
    for key, value in settings.items():
        level = [value]
        for _ in range(MAX_DEPTH - key.count(".")):
            level = [inner for outer in level for inner in _contents(outer)]
            if not level:
                break
        else:
            raise InputError(f"the key '{shorten(key)}' {_TOO_DEEP}")


def _contents(value: Any) -> Iterable[Any]:
    if isinstance(value, dict):
        return value.values()
    return value if isinstance(value, list) else ()


def parse_toml(text: str) -> Data:
    """Raises InputError if it is nested too deeply, and ValueError if it is not TOML."""
    # tomli's time and memory grow with the square of a key's parts, so they are counted first.
    bare = _STRING_OR_COMMENT.sub(lambda found: "_" + "\n" * found[0].count("\n"), text)
    if long_key := _LONG_KEY.search(bare):
        line = bare.count("\n", 0, long_key.start()) + 1
        raise InputError(f"the key on line {line} {_TOO_DEEP}")
    try:
        data = tomli.loads(text)
    except RecursionError:
        raise InputError(f"a key {_TOO_DEEP}") from None
    check_depth(data)
    return data


def as_layer(overrides: Data) -> Data:
    """Dotted keys as nested tables. A key that lies within an earlier one changes that one."""
    check_depth(overrides)
    layer: Data = {}
    for dotted, value in overrides.items():
        parts, table = dotted.split("."), layer
        for depth, part in enumerate(parts[:-1], start=1):
            inner = table.get(part)
            if isinstance(inner, list):
                rest = as_layer({".".join(parts[depth - 1 :]): value})
                table.update(merge({part: inner}, rest))
                break
            if not isinstance(inner, dict):
                inner = _Items(".".join(parts[:depth])) if parts[depth].isdigit() else {}
            table[part] = inner = inner if isinstance(inner, _Items) else dict(inner)
            table = inner
        else:
            table[parts[-1]] = value
    return layer


def holds(data: Any, parts: list[str]) -> bool:
    """Whether `data` sets the key with these parts."""
    try:
        lookup(data, parts)
    except (LookupError, ValueError):
        return False
    return True


def lookup(data: Any, parts: list[str]) -> Any:
    for part in parts:
        if isinstance(data, list) and part.isdigit():
            data = data[int(part)]
        elif isinstance(data, dict):
            data = data[part]
        else:
            raise KeyError(part)
    return data


def parse_value(text: str) -> Any:
    """A TOML value; a bare word is a string."""
    try:
        (value,) = parse_toml(f"value = {text}").values()  # further lines would be lost
        return value
    except InputError:
        raise InputError(f"{shorten(text)}: this value {_TOO_DEEP}") from None
    except ValueError:
        if text.lstrip().startswith(("[", "{", '"', "'")):
            raise InputError(
                f"{shorten(text)} is not a TOML value. Close every bracket and quote, put commas "
                'between items and quotes around words, as in [0.05, -0.06] or ["x", "y"].'
            ) from None
        return text.strip()


def split_assignment(text: str, flag: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip() or not value.strip():
        raise InputError(f"{flag} {text}: expected KEY=VALUE, as in {flag} admittance.mass=5.")
    return name.strip(), value
