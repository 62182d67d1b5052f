"""Which table and which of its columns hold the wrench, and in what units."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sim.errors import InputError, shorten
from sim.forces.hints import rises, suggest_columns
from sim.forces.names import Component, component, element, is_time, shared_length, words
from sim.forces.numbers import is_text
from sim.forces.options import ForceOptions, option
from sim.forces.table import Table
from sim.forces.units import FORCE, TORQUE, Quantity, split_unit

COMPONENTS = ("fx", "fy", "fz", "tx", "ty", "tz")
_LISTED = 30  # tables in a message
# A Franka reports the force that it exerts, in the base frame (O) and in the stiffness frame (K).
_FRANKA_FIELD = re.compile(r"\b[ok] f ext hat k")
_FRANKA_TOPIC = re.compile(r"franka.* (f ext|external wrench in (base|stiffness) frame)\b")

Wrenches = dict[str, list[tuple[int, int]]]
"""The (slot, column) pairs of each wrench in a table, by the part of the name that they share."""


@dataclass(frozen=True)
class WrenchColumns:
    """Where a table holds its wrench."""

    columns: dict[int, int]  # by slot, 0 to 5: fx, fy, fz, tx, ty, tz
    sign: int  # -1 turns the file's values into the force on the tool
    names: str
    notes: list[str]  # for the description
    warnings: list[str]


def choose_table(tables: Sequence[Table], options: ForceOptions) -> Table:
    """The one that the user names, else the only one that holds a force."""
    if len(tables) == 1 and not tables[0].title:
        return tables[0]
    if options.topic is not None:
        titles = _matching(options.topic, [table.title for table in tables])
        found = [table for table in tables if table.title in titles] or [
            table for table in tables if _matching(options.topic, _wrenches(table, options))
        ]
        problem = f"{'several match' if found else 'nothing matches'} '{options.topic}'. It holds"
    else:
        found, problem = list(tables), "it holds several topics, sheets or variables"
    if len(found) > 1:
        names = [name for name in options.columns or () if isinstance(name, str)]
        found = [
            table
            for table in found
            if (all(map(table.called, names)) if names else _wrenches(table, options))
        ] or found
    if len(found) == 1:
        return found[0]
    shown = found or tables
    titles = [f"'{shorten(table.title, 100)}'" for table in shown[:_LISTED]]
    more = f" and {len(shown) - _LISTED} more" if len(shown) > _LISTED else ""
    raise InputError(f"{problem}: {', '.join(titles)}{more}. Pick one with {option('topic')}.")


def find_wrench(table: Table, options: ForceOptions) -> WrenchColumns:
    """The columns that the user names, else those that are named like a force and a torque."""
    sign, notes, warnings = 1, [], []
    if options.columns:
        columns = dict(enumerate(table.find(wanted, "columns") for wanted in options.columns))
        if len(set(columns.values())) < len(columns):
            raise InputError(f"{option('columns')} names a column twice.")
    else:
        topic, columns = _named_wrench(table, options)
        if _FRANKA_FIELD.search(topic) and not options.legacy:
            sign = -1
            notes.append("sign turned, as a Franka reports its own force on the world")
        elif _FRANKA_TOPIC.search(f"{words(table.title)} {topic}") and options.scale is None:
            warnings.append(
                "a Franka publishes its own force on the world here. For the force on the tool, "
                f"give {option('scale', '-1')}."
            )

    expected = (0,) if options.columns and len(columns) == 1 else (0, 1)
    empty = [slot for slot, column in columns.items() if _is_empty(table, column)]
    if empty and any(slot < 3 and slot not in empty for slot in columns):
        notes.append(f"empty, so zero: {', '.join(table.name(columns.pop(s)) for s in empty)}")
    # A planar log has no fz. Any other hole may be a misspelt name.
    if missing := " and ".join(COMPONENTS[slot] for slot in expected if slot not in columns):
        warnings.append(f"zero is used for {missing}: no column found. See {option('columns')}.")
    return WrenchColumns(columns, sign, _name_columns(table, columns.values()), notes, warnings)


def _named_wrench(table: Table, options: ForceOptions) -> tuple[str, dict[int, int]]:
    wrenches = _wrenches(table, options)
    if not wrenches:
        raise InputError(
            f"no column is named like a force. {table.listing()} {suggest_columns(table, options)}"
        )
    topic = options.topic
    matches = _likeliest(table, wrenches)
    if topic is not None:
        names_table = table.title and _matching(topic, [table.title])
        matches = _matching(topic, wrenches) or (matches if names_table else [])
    if len(matches) != 1:
        candidates = ", ".join(
            f"'{name.replace(' ', '/')}' (from column {table.name(wrenches[name][0][1])})"
            for name in matches or wrenches
        )
        problem = (
            "there are several wrenches" if matches else f"no wrench matches '{topic}'. There is"
        )
        raise InputError(
            f"{problem}: {candidates}. Pick one with {option('topic')} or {option('columns')}."
        )
    for (slot, column), (next_slot, other) in pairwise(wrenches[matches[0]]):
        if slot == next_slot:
            raise InputError(
                f"columns {column + 1} and {other + 1} both hold {COMPONENTS[slot]}. "
                f"Pick by number with {option('columns')}."
            )
    return matches[0], dict(wrenches[matches[0]])


def _wrenches(table: Table, options: ForceOptions) -> Wrenches:
    """All that are named by axis, as "fx", and all that are arrays, as "force[0]"."""
    by_axis = _group(table, component)
    if options.legacy:
        return by_axis
    timed = table.clock or any(map(is_time, table.labels))
    arrays = {
        topic: pairs
        for topic, pairs in _group(table, element).items()
        # Any other width, or a first column that rises, may well begin with the time.
        if [slot for slot, _ in pairs] in ([0, 1], [0, 1, 2], [0, 1, 2, 3, 4, 5])
        and (timed or not rises(table, pairs[0][1]))
    }
    return arrays | by_axis


def _group(table: Table, meaning: Callable[[str], Component | None]) -> Wrenches:
    topics: Wrenches = defaultdict(list)
    for column, label in enumerate(table.labels):
        if found := meaning(label):
            topics[found.topic].append((found.slot, column))
    return {topic: sorted(pairs) for topic, pairs in topics.items() if min(pairs)[0] < 3}


def _likeliest(table: Table, wrenches: Wrenches) -> list[str]:
    """The wrenches among which a user who names none has to choose."""
    if any({0, 1, 2} <= dict(pairs).keys() for pairs in wrenches.values()):
        # A lone column is then a namesake, such as F_x_Cload in a Franka's state.
        wrenches = {name: pairs for name, pairs in wrenches.items() if len(pairs) > 1}
    names = [name for name, pairs in wrenches.items() if component(table.labels[pairs[0][1]])]
    names = names or list(wrenches)
    if all(map(_FRANKA_FIELD.search, names)):
        return [name for name in names if "o f ext" in name] or names
    return names


def _matching(wanted: str, names: Collection[str]) -> list[str]:
    """From strict to loose, so that "/ft" is not confused with "/ft_raw"."""
    key, spelt = words(wanted), {name: words(name) for name in names}
    return (
        [name for name in names if name == wanted and name != key]
        or [name for name, text in spelt.items() if key in (text, text.removesuffix(" wrench"))]
        or [name for name, text in spelt.items() if f" {key} " in f" {text} "]
        or [name for name, text in spelt.items() if key in text]
    )


def _is_empty(table: Table, column: int) -> bool:
    """Whether a column holds nothing, or only NaN, from the first row to the last."""
    if any(cell.lower() != "nan" for cell in table.cells(column)):
        return False
    return all(
        (np.isin(cells, [b"", b"nan", b"NaN", b"NAN"]) if is_text(cells) else np.isnan(cells)).all()
        for block in table.read([column])
        for cells in block.columns
    )


def _name_columns(table: Table, columns: Collection[int]) -> str:
    """The columns' names in brief: a long shared start is given once."""
    names = [table.name(column) for column in columns]
    start = names[0][: shared_length(names)].removesuffix("[")
    if len(names) == 1 or len(start) < 4:
        return ", ".join(names)
    return f"{start}{{{','.join(name.removeprefix(start) for name in names)}}}"


def find_units(table: Table, wrench: dict[int, int], options: ForceOptions) -> dict[int, str]:
    """The unit of each component: the user's, else its label's, else the format's."""
    stated = {s: split_unit(table.labels[c])[1] or table.units[s // 3] for s, c in wrench.items()}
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
