"""log.csv: its columns, and samples to rows and back."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from operator import itemgetter
from pathlib import Path

import numpy as np
import orjson

from controllers import Status
from controllers.collision import TOOL
from controllers.references.base import Overload
from controllers.vectors import ZERO, Array, Vec3
from sim.assembly.places import LinkPush
from sim.errors import InputError
from sim.files import complete_lines
from sim.humans import Grip
from sim.record.people import people_columns, people_row, read_people
from sim.sample import Sample

_VECTORS = ("", "ref_", "desired_", "ghost_", "force_", "comp_", "hand_")
_SCALARS = ("clearance", "nearest", "contact", "self_clearance", "status", "hand")
_LINKS = ("link", "self_link1", "self_link2", "held_link1", "held_link2")
_DRIVE = ("sent", "tube", "weak_joint", "weak_force")
_LOOP = ("oscillation", "damping", "grip_stiffness", "push_limited")
_ON_LINK = ("link", *(name + axis for name in ("at_", "force_") for axis in "xyz"))
_ON_NO_LINK = (-1, *ZERO, *ZERO)
_NO_PUSHES = (-1, 0.0) * 3
_FORCE = itemgetter(1)  # of a label and its push


def columns(joints: int, people: int = 0) -> list[str]:
    """The names of the values in `row`."""
    return [
        "t",
        *(prefix + axis for prefix in _VECTORS for axis in "xyz"),
        *(f"torque_{axis}" for axis in "xyz"),
        *(f"{name}{joint}" for name in ("q", "dq", "tau") for joint in range(1, joints + 1)),
        *_SCALARS,
        *(f"push{rank}{part}" for rank in (1, 2, 3) for part in ("", "_force")),
        *_LINKS,
        "stop",
        *_DRIVE,
        *(f"cmd{joint}" for joint in range(1, joints + 1)),
        *_LOOP,
        *(f"{who}_{name}" for who in ("hand", "human") for name in _ON_LINK),
        *people_columns(people),
    ]


def kept(name: str, planar: bool, involves_links: bool, human_on_link: bool = False) -> bool:
    """Whether a column goes into the file: those that cannot vary in a scene do not."""
    if name == "self_clearance" or name in _LINKS:
        return involves_links
    if name.startswith("human_") and not human_on_link:
        return False
    if name.startswith("torque_"):
        return not planar or name == "torque_z"
    return not (planar and (name.endswith("z") or name.startswith("push3")))


def row(
    sample: Sample, links: Mapping[str, int], joints: Mapping[str, int], stop: int = -1
) -> list[float]:
    """`links` and `joints` give the index by which the log refers to each name, and `stop` is
    that of the sample's stop."""
    pair, held, overload = sample.nearest_pair, sample.held_links, sample.overload
    wrench, grip, pushes = sample.wrench, sample.grip, sample.pushes
    hardest: tuple[float, ...] = _NO_PUSHES
    if len(pushes) == 1:  # the usual case, and worth its own line at 1 kHz
        hardest = (*pushes, *pushes.values(), -1, 0.0, -1, 0.0)
    elif pushes:
        hardest = (sum(sorted(pushes.items(), key=_FORCE, reverse=True), ()) + _NO_PUSHES)[:6]
    return [
        sample.time,
        *sample.tool,
        *sample.reference,
        *sample.desired,
        *sample.ghost,
        *wrench[:3],
        *sample.compensation,
        *(grip.point if grip else ZERO),
        *wrench[3:],
        *sample.position,
        *sample.velocity,
        *sample.torque,
        sample.clearance,
        sample.nearest,
        sample.contact,
        sample.self_clearance,
        sample.status,
        grip is not None,
        *hardest,
        links[sample.nearest_link],
        *((links[pair[0]], links[pair[1]]) if pair else (-1, -1)),
        links[held[0]] if held else -1,
        links[held[1]] if len(held) > 1 else -1,
        stop,
        sample.sent,
        sample.tube,
        *((joints[overload.joint], overload.force) if overload else (-1, 0.0)),
        *sample.output,
        sample.oscillation,
        sample.damping,
        sample.grip_stiffness,
        sample.push_limited,
        *(_on_link(sample.by_hand, links) if sample.by_hand else _ON_NO_LINK),
        *(_on_link(sample.by_human, links) if sample.by_human else _ON_NO_LINK),
        *(people_row(sample.people) if sample.people else ()),
    ]


def _on_link(push: LinkPush, links: Mapping[str, int]) -> tuple[float, ...]:
    return links[push.link], *push.point, *push.force


def csv_lines(table: Array) -> str:
    """Rows as text, to 10 decimals. A JSON writer formats numbers many times faster than Python."""
    values = np.ascontiguousarray(table.round(10) + 0.0)  # + 0.0: no −0
    nested = orjson.dumps(values, option=orjson.OPT_SERIALIZE_NUMPY).replace(b".0,", b",")
    text = b"\n".join([row[2:].removesuffix(b".0") for row in nested[:-1].split(b"]")]).decode()
    missing = values[~np.isfinite(values)].tolist()  # JSON has only null for these
    return text.replace("null", "%s") % tuple(missing) if missing else text


@lru_cache
def _numbered(names: tuple[str, ...], prefix: str) -> list[int]:
    return [index for index, name in enumerate(names) if name.rstrip("0123456789") == prefix]


@dataclass(frozen=True, eq=False)
class Log:
    """Rows of a run, as named columns."""

    names: list[str]
    table: Array  # (rows, columns)
    links: Sequence[str] = ()  # the names that the columns of links refer to by index
    joint_names: Sequence[str] = ()  # likewise
    causes: Sequence[str] = ()  # likewise, of the stops

    def __len__(self) -> int:
        return len(self.table)

    def __getitem__(self, name: str) -> Array:
        if name not in self.names:
            raise KeyError(f"the log has no column '{name}'; it has {', '.join(self.names)}")
        return self.table[:, self.names.index(name)]

    def vectors(self, prefix: str = "") -> Array:
        """(rows, 2 or 3): the x, y and z columns that start with `prefix`, such as "force_"."""
        return np.column_stack([self[prefix + a] for a in "xyz" if prefix + a in self.names])

    def joints(self, prefix: str) -> Array:
        """(rows, n): the columns "q", "dq", "tau" or "cmd" of every joint."""
        return self.table[:, _numbered(tuple(self.names), prefix)]

    def sample(self, index: int) -> Sample:
        """One row as a sample. Its grip has the hand's point only, and it lists no edits."""
        value = dict(zip(self.names, self.table[index].tolist()))

        def vector(prefix: str) -> Vec3:
            x, y, z = (value.get(prefix + axis, 0.0) for axis in "xyz")
            return x, y, z

        def joints(prefix: str) -> list[float]:
            return [value[name] for name in self.names if name.rstrip("0123456789") == prefix]

        def links(*names: str) -> tuple[str, ...]:
            indices = (int(value.get(name, -1)) for name in names)
            return tuple(self.links[i] for i in indices if 0 <= i < len(self.links))

        def on_link(who: str) -> LinkPush | None:
            link = links(f"{who}_link")
            return (
                LinkPush(link[0], vector(f"{who}_at_"), vector(f"{who}_force_")) if link else None
            )

        weak, stop = int(value.get("weak_joint", -1)), int(value.get("stop", -1))
        known = 0 <= weak < len(self.joint_names)
        ranks = [f"push{rank}" for rank in (1, 2, 3) if value.get(f"push{rank}", -1) >= 0]
        return Sample(
            time=value["t"],
            tool=vector(""),
            reference=vector("ref_"),
            desired=vector("desired_"),
            ghost=vector("ghost_"),
            wrench=vector("force_") + vector("torque_"),
            compensation=vector("comp_"),
            position=joints("q"),
            velocity=joints("dq"),
            torque=joints("tau"),
            clearance=value["clearance"],
            nearest=int(value["nearest"]),
            contact=bool(value["contact"]),
            self_clearance=value.get("self_clearance", np.inf),
            status=Status(int(value["status"])),
            pushes={int(value[rank]): value[f"{rank}_force"] for rank in ranks},
            grip=Grip(ZERO, vector("hand_"), ZERO) if value["hand"] else None,
            nearest_link=(*links("link"), TOOL)[0],
            nearest_pair=links("self_link1", "self_link2"),
            held_links=links("held_link1", "held_link2"),
            output=joints("cmd") or joints("tau"),
            sent=bool(value.get("sent", 1)),
            tube=value.get("tube", 0.0),
            overload=Overload(self.joint_names[weak], value["weak_force"]) if known else None,
            oscillation=value.get("oscillation", 0.0),
            damping=value.get("damping", 0.0),
            grip_stiffness=value.get("grip_stiffness", 0.0),
            by_human=on_link("human"),
            by_hand=on_link("hand"),
            push_limited=bool(value.get("push_limited")),
            cause=self.causes[stop] if 0 <= stop < len(self.causes) else "",
            people=read_people(value),
        )


def read_log(
    path: Path,
    every: int = 1,
    links: Sequence[str] = (),
    joints: Sequence[str] = (),
    causes: Sequence[str] = (),
) -> Log:
    """Every `every`-th row. A last line that a kill or a full disk cut short is left out."""
    try:
        lines = complete_lines(path)
        names = next(lines, "").strip().split(",")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            table = np.loadtxt(islice(lines, 0, None, every), delimiter=",", ndmin=2)
    except OSError as error:
        raise InputError(f"{path}: cannot read the log ({error.strerror}).") from None
    except ValueError as error:
        raise InputError(f"{path}: the log is damaged: {error}. `run` makes it anew.") from None
    oldest = columns(1)[: columns(1).index(_LINKS[0])]  # those that every release has written
    missing = [name for name in oldest if kept(name, True, False) and name not in names]
    if missing or table.shape[1] != len(names):
        problem = f"lacks the column '{missing[0]}'" if missing else "has no complete rows"
        raise InputError(f"{path}: the log {problem}. `run` makes it anew.")
    return Log(names, table, links, joints, causes)
