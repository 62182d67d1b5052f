"""Dotted keys, and how one layer of scene data changes another."""

import tomllib
from typing import Any

from sim.errors import InputError

Data = dict[str, Any]

# Setting a key on the left takes away the inherited ones on the right.
_RIVALS = {
    "damping": ("damping_ratio",),
    "damping_ratio": ("damping",),
    "polygon": ("min", "max"),
    "min": ("polygon",),
    "max": ("polygon",),
    "rate": ("time_column",),
    "time_column": ("rate",),
}
_SURVIVE_A_NEW_SHAPE = ("name", "center", "gains", "enforce", "motion")
_SAME_KEYS = {"shoves", "steps", "resonance", "adversary"}, {"fxtismc", "computed_torque"}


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
    kinds = {str(table["kind"]) for table in (base, layer) if "kind" in table}
    if len(kinds) > 1 and not any(kinds <= family for family in _SAME_KEYS):
        return {}
    if "shape" in layer and layer["shape"] != base.get("shape", "sphere"):
        return {name: base[name] for name in _SURVIVE_A_NEW_SHAPE if name in base}
    lost = {rival for name in layer for rival in _RIVALS.get(name, ())}
    return {name: value for name, value in base.items() if name not in lost}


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


def as_layer(overrides: Data) -> Data:
    """Dotted keys as nested tables. A key that lies within an earlier one changes that one."""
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
    except LookupError:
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
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        if text.lstrip().startswith(("[", "{", '"', "'")):
            raise InputError(
                f"{text} is not a TOML value. Close every bracket and quote, put commas between "
                'items and quotes around words, as in [0.05, -0.06] or ["x", "y"].'
            ) from None
        return text.strip()


def split_assignment(text: str, flag: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip() or not value.strip():
        raise InputError(f"{flag} {text}: expected KEY=VALUE, as in {flag} admittance.mass=5.")
    return name.strip(), value
