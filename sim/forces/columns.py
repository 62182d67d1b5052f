"""Which columns hold the wrench, and in what units."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, takewhile

from sim.errors import InputError
from sim.forces.names import component, words
from sim.forces.options import ForceOptions, option
from sim.forces.table import Table
from sim.forces.units import FORCE, TORQUE, Quantity, split_unit

COMPONENTS = ("fx", "fy", "fz", "tx", "ty", "tz")


def find_wrench(table: Table, options: ForceOptions) -> dict[int, int]:
    """The column of each component that the file has, keyed by its place in the wrench."""
    if options.columns:
        columns = [table.find(wanted, "columns") for wanted in options.columns]
        if len(set(columns)) < len(columns):
            raise InputError(f"{option('columns')} names a column twice.")
        return dict(enumerate(columns))

    topics: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for column, label in enumerate(table.labels):
        if found := component(label):
            topics[found.topic].append((found.slot, column))
    wrenches = {topic: sorted(pairs) for topic, pairs in topics.items() if min(pairs)[0] < 3}
    if not wrenches:
        raise InputError(
            f"no column is named like a force. {table.listing()} "
            f"Pick those of fx, fy and fz with {option('columns', '2,3,4')}."
        )
    pairs = _pick(wrenches, table, options.topic)
    for (slot, column), (next_slot, other) in pairwise(pairs):
        if slot == next_slot:
            raise InputError(
                f"columns {column + 1} and {other + 1} both hold {COMPONENTS[slot]}. "
                f"Pick by number with {option('columns')}."
            )
    return dict(pairs)


def _pick(
    wrenches: dict[str, list[tuple[int, int]]], table: Table, topic: str | None
) -> list[tuple[int, int]]:
    matches = list(wrenches)
    if topic is not None:
        wanted = words(topic)
        # From strict to loose, so that "/ft" is not confused with "/ft_raw".
        for matches in (
            [name for name in wrenches if wanted in (name, name.removesuffix(" wrench"))],
            [name for name in wrenches if f" {wanted} " in f" {name} "],
            [name for name in wrenches if wanted in name],
        ):
            if matches:
                break
    if len(matches) == 1:
        return wrenches[matches[0]]
    candidates = ", ".join(
        f"'{name.replace(' ', '/')}' (from column {table.name(pairs[0][1])})"
        for name, pairs in wrenches.items()
    )
    problem = "there are several wrenches" if matches else f"no wrench matches '{topic}'. There is"
    raise InputError(
        f"{problem}: {candidates}. Pick one with {option('topic')} or {option('columns')}."
    )


def find_units(
    table: Table, wrench: dict[int, int], options: ForceOptions, declared: Sequence[str | None]
) -> dict[int, str]:
    """The unit of each component: the user's, else its label's, else as `declared` above it."""
    stated = {s: split_unit(table.labels[c])[1] or declared[s // 3] for s, c in wrench.items()}
    forces = _units(FORCE, options.force_unit, {s: u for s, u in stated.items() if s < 3}, "N")
    # Where forces are not in newtons, torques are unlikely to be in newton metres.
    usual = "N-m" if set(forces.values()) == {"N"} else None
    torques = {slot: unit for slot, unit in stated.items() if slot >= 3}
    return forces | _units(TORQUE, options.torque_unit, torques, usual)


def _units(
    quantity: Quantity, given: str | None, stated: dict[int, str | None], usual: str | None
) -> dict[int, str]:
    shared = {spelling for spelling in stated.values() if spelling} or {usual or ""}
    units = {}
    for slot, own in stated.items():
        spelling = given or own or (next(iter(shared)) if len(shared) == 1 else None)
        if not (unit := quantity.unit(spelling or "")):
            problem = (
                f"'{spelling}', which is no {quantity.name} unit" if spelling else "not stated"
            )
            raise InputError(
                f"the unit of {COMPONENTS[slot]} is {problem}. "
                f"Give {option(f'{quantity.name}_unit', '|'.join(quantity.factors))}."
            )
        units[slot] = unit
    return units


def name_columns(table: Table, columns: Sequence[int]) -> str:
    """The columns' names in brief: a long shared start is given once."""
    names = [table.name(column) for column in columns]
    start = "".join(same[0] for same in takewhile(lambda same: len(set(same)) == 1, zip(*names)))
    if len(names) == 1 or len(start) < 4:
        return ", ".join(names)
    return f"{start}{{{','.join(name.removeprefix(start) for name in names)}}}"
