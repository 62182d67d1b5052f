"""From a name, a file or a run folder to a validated scene."""

import codecs
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from copy import copy
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from sim.errors import InputError
from sim.files import read_small, refuse_special
from sim.scene.confinement import (
    SCENE_FILE,
    SUMMARY_FILE,
    check_named_file,
    check_parent,
    refuse_link_out,
    was_recorded,
)
from sim.scene.keys import Data, as_layer, merge, parse_toml
from sim.scene.library import builtin_scenes, is_arm_file, is_packaged
from sim.scene.messages import explain, explain_syntax
from sim.scene.schema import VERSION, Scene

MAX_EXTENDS = 50  # scenes in one chain
_FILE_KEYS = (("robot", "urdf"), ("force", "file"), ("recording", "hand"), ("recording", "edits"))
# A run folder saves every key. One that lacks these is older, and repeats as it ran.
_BEFORE_THEY_WERE_KEYS = {
    ("robot", "armature"): [0.0],
    ("force", "legacy"): True,
    ("tracker", "smooth_surface"): False,
}

Layers = list[tuple[str, Data]]


class _File(NamedTuple):
    path: Path
    of_run: bool  # whether it is taken for the scene of a run folder


def load_scene(source: str | Path, overrides: Mapping[str, Any] | None = None) -> Scene:
    """A built-in scene, a TOML file or a run folder's scene, with dotted keys overridden.

    Raises InputError. An override also wins over the edits recorded in a run folder.
    """
    files = _read_files(_find(str(source), Path()), ())
    layers = [(str(file.path), layer) for file, layer in files]
    data: Data = {}
    for _, layer in layers:
        data = merge(data, layer)
    if overrides and isinstance(recording := data.get("recording"), dict):
        ignored = recording.get("ignore", [])
        pinned = [*ignored, *overrides] if isinstance(ignored, list) else ignored
        data = merge(data, {"recording": {"ignore": pinned}})
    scene = _validate(data, layers, overrides or {}, "--set")
    return _confine(scene, files, _anchor(as_layer(dict(overrides or {})), Path()))


def make_scene(data: Data, overrides: Mapping[str, Any]) -> Scene:
    """The scene that a file holding `data` would give, with dotted keys overridden."""
    return _validate(data, [("the chosen scene", data)], overrides, "--set")


def change_scene(scene: Scene, changes: Mapping[str, Any]) -> Scene:
    """A copy of `scene` with dotted keys changed. Raises InputError."""
    return _validate(scene_data(scene), [], changes, "change")


def scene_data(scene: Scene) -> Data:
    """Every value, defaults too, so that a saved scene does not move with them."""
    return scene.model_dump(mode="json", exclude_none=True)


def map_files(data: Data, change: Callable[[str], str]) -> Data:
    """Scene data with `change` applied to the name of each of the user's files."""
    data = dict(data)
    for table, name in _FILE_KEYS:
        value = data[table].get(name) if isinstance(data.get(table), dict) else None
        if isinstance(value, str) and not (name == "urdf" and is_packaged(value)):
            data[table] = {**data[table], name: change(value)}
    if isinstance(people := data.get("people"), list):
        data["people"] = [_with_file(person, change) for person in people]
    elif isinstance(people, dict):  # changes to some of them, by their index
        data["people"] = changed = copy(people)
        changed.update({index: _with_file(person, change) for index, person in people.items()})
    return data


def _with_file(person: Any, change: Callable[[str], str]) -> Any:
    named = isinstance(person, dict) and isinstance(person.get("file"), str)
    return {**person, "file": change(person["file"])} if named else person


def named_files(scene: Scene) -> list[str]:
    """The user's files that the scene names."""
    names: list[str] = []

    def note(name: str) -> str:
        names.append(name)
        return name

    map_files(scene_data(scene), note)
    return names


def _validate(data: Data, layers: Layers, changes: Mapping[str, Any], label: str) -> Scene:
    if changes:
        layer = _anchor(as_layer(dict(changes)), Path())
        data, layers = merge(data, layer), [*layers, (label, layer)]
    try:
        return Scene.model_validate(data)
    except ValidationError as error:
        raise InputError(explain(error, data, layers)) from None


def _confine(scene: Scene, files: list[tuple[_File, Data]], overrides: Data) -> Scene:
    """Check each file that is in the scene because a run folder names it."""
    unchecked = {scene.robot.urdf, *named_files(scene)}
    for file, layer in [(None, overrides), *reversed(files)]:
        named = {key: name for key, name in _texts(layer) if name in unchecked}
        unchecked -= set(named.values())
        if file and file.of_run:
            for key, name in named.items():
                check_named_file(file.path.parent, key, name)
            if "robot.urdf" in named and not is_packaged(scene.robot.urdf):
                scene = change_scene(scene, {"robot.confined": True})
    return scene


def _texts(value: Any, parts: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    """Each string in scene data, with its dotted key."""
    if isinstance(value, str):
        yield ".".join(parts), value
    elif isinstance(value, dict | list):
        for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _texts(inner, (*parts, str(part)))


def _anchor(data: Data, folder: Path) -> Data:
    def absolute(name: str) -> str:
        path = _beside(folder, name).absolute()
        refuse_special(path)
        return str(path)

    return map_files(data, absolute)


def _beside(folder: Path, name: str) -> Path:
    if "\0" in name:
        raise InputError(f"{name!r} is not a file name: it holds a null character.")
    name = name.replace("\\", "/")  # as written on Windows
    return folder / (Path.home() / name[2:] if name.startswith("~/") else name)


def _find(name: str, folder: Path, asker: Path | None = None) -> _File:
    builtin, path = builtin_scenes(), _beside(folder, name)
    if name in builtin:
        return _File(builtin[name], False)
    if is_arm_file(name):
        raise InputError(
            f"{asker or name}: '{name}' is an arm, where a scene is needed. Name it in a scene, as "
            "robot.urdf; `pushsafe run` on the arm writes such a scene into its run folder."
        )
    with suppress(OSError, ValueError):  # such as a name that is too long
        for candidate in (path, path / SCENE_FILE, Path(f"{path}.toml")):
            refuse_special(candidate)
            if candidate.is_file():
                return _File(candidate, candidate.parent == path or was_recorded(candidate))
    where = f"{asker}: extends = '{name}': " if asker else ""
    close = " or ".join(f"'{each}'" for each in _close_names(name, path))
    raise InputError(
        f"{where}'{name}' is not a built-in scene, a scene file or a run folder. "
        + (f"Did you mean {close}?" if close else f"Built in are: {', '.join(builtin)}.")
    )


def _close_names(name: str, path: Path) -> list[str]:
    """Up to three built-in scenes, or scenes beside `path`, whose names are like its own."""
    known = {each: each for each in builtin_scenes()}
    wanted = _bare_name(path)
    with suppress(OSError, ValueError):
        for entry in sorted(path.parent.iterdir()):
            if get_close_matches(wanted, [_bare_name(entry)]) and _is_scene(entry):
                known[str(Path(name).with_name(entry.name))] = _bare_name(entry)
    close = get_close_matches(wanted, set(known.values()))
    return [each for bare in close for each in known if known[each] == bare][:3]


def _bare_name(path: Path) -> str:
    """Without the suffix, which would make all scene files look alike."""
    return path.name.lower().removesuffix(".toml")


def _is_scene(path: Path) -> bool:
    """Whether it is a run folder, or a TOML file most of whose top-level keys are a scene's."""
    try:
        if path.suffix.lower() != ".toml":
            return (path / SCENE_FILE).is_file()
        keys = _read_toml(path).keys()
    except (InputError, OSError):
        return False
    return 2 * len(keys & {"extends", *Scene.model_fields}) > len(keys)


def _read_files(file: _File, children: tuple[Path, ...]) -> list[tuple[_File, Data]]:
    """The file's data, after that of the scenes it extends."""
    path = file.path
    if file.of_run:
        refuse_link_out(path.parent, path)
    if path.resolve() in (child.resolve() for child in children):
        cycle = " → ".join(map(str, (*children, path)))
        raise InputError(f"{children[-1]}: 'extends' forms a cycle: {cycle}. Remove one link.")
    if len(children) == MAX_EXTENDS:
        raise InputError(
            f"{children[0]}: 'extends' leads through more than {MAX_EXTENDS} scenes. "
            "Merge some of them."
        )
    data = _read_toml(path)
    version = data.get("version", VERSION)
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"{path}: version = {version} is a newer scene format than this pushsafe reads "
            f"({VERSION}). Upgrade pushsafe."
        )
    if path.name == SCENE_FILE and path.with_name(SUMMARY_FILE).exists():
        for (table, key), value in _BEFORE_THEY_WERE_KEYS.items():
            if isinstance(data.get(table), dict):
                data[table].setdefault(key, value)
    if file.of_run and isinstance(data.get("robot"), dict):
        data["robot"].pop("confined", None)  # it does not hold for an arm that the user sets
    parent = data.pop("extends", None)
    own = (file, _anchor({"description": ""} | data, path.parent))
    if parent is None:
        return [own]
    if not isinstance(parent, str):
        raise InputError(f"{path}: extends = {parent!r}: must be one scene's name or file.")
    if file.of_run:
        check_parent(path.parent, parent)
    return [*_read_files(_find(parent, path.parent, path), (*children, path)), own]


def _read_toml(path: Path) -> Data:
    try:
        raw = read_small(path)
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}).") from None
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = raw.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8. Save it as UTF-8.") from None
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        data = parse_toml(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except ValueError as error:
        raise InputError(f"{path}: {explain_syntax(error, text)}") from None
    if not data:
        raise InputError(f'{path}: the file is empty. Start it with: extends = "paper_both".')
    return data
