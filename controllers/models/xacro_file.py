"""Expands xacro, ROS's macro language for URDF, with no ROS installed.

A xacro file is a program: it evaluates Python expressions, and reads other files and the
environment. The library's guards against misuse are not a sandbox.
"""

import io
import re
from collections.abc import Iterator, Mapping
from contextlib import redirect_stderr
from functools import partial
from pathlib import Path

from controllers.errors import ModelError
from controllers.isolation import LimitError, is_exhaustion, read_isolated
from controllers.models.ros_packages import package_folders

XacroArgs = Mapping[str, str | bool | int | float]

_NAMESPACE = "http://www.ros.org/wiki/xacro"


class _Arguments(dict[str, str]):
    """Notes which arguments the file asks for, as xacro ignores a misspelt one in silence."""

    def __init__(self, given: XacroArgs) -> None:
        super().__init__(
            (name, str(value).lower() if isinstance(value, bool) else str(value))
            for name, value in given.items()
        )
        self.asked: set[str] = set()

    def __contains__(self, name: object) -> bool:
        self.asked.add(str(name))
        return super().__contains__(name)

    def __getitem__(self, name: str) -> str:
        self.asked.add(name)
        return super().__getitem__(name)


def expand_xacro(path: Path, text: str, given: XacroArgs) -> tuple[str, list[str]]:
    """The URDF that `text`, the content of `path`, stands for, and any warnings."""
    import xacrodoc  # noqa: F401 (or each reading process would import it anew)

    if "xmlns:xacro" not in text:  # as in a URDF that has just been renamed
        text = re.sub(r"<robot\b", f'<robot xmlns:xacro="{_NAMESPACE}"', text, count=1)
    try:
        return read_isolated(partial(_expand, path, text, dict(given)), len(text))
    except LimitError as error:
        raise ModelError(
            f"{path}: cannot expand this xacro file ({error}). Look for macros or expressions "
            "that multiply without end."
        ) from None


def _expand(path: Path, text: str, given: XacroArgs) -> tuple[str, list[str]]:
    import xacro
    from xacrodoc import XacroDoc, packages

    packages.reset()  # it remembers any that this program has given it before
    found: dict[str, Path] = {}
    while True:  # xacrodoc cannot be given a search, so each package it misses is handed to it
        arguments = _Arguments(given)
        xacro.init_stacks(str(path.resolve()))  # relative includes start from this file
        try:
            with redirect_stderr(io.StringIO()):  # remarks on deprecated syntax
                document = XacroDoc.from_string(text, arguments, resolve_packages=False)
            break
        except Exception as error:  # an expression may raise anything
            if any(map(is_exhaustion, _causes(error))):
                raise MemoryError from None
            missed = (e for e in _causes(error) if isinstance(e, packages.PackageNotFoundError))
            name = next((cause.args[0] for cause in missed), None)
            if name is None or name in found:
                where = Path(xacro.filestack[-1] if xacro.filestack else path)
                raise _explain(path, where, error, arguments) from None
            found[name] = _find_package(name, path)
            packages.update_package_cache(found)
    warnings = [
        f"{path}: it takes no argument '{name}'. Remove that from robot.xacro_args. "
        f"It takes: {', '.join(sorted(arguments.asked)) or 'none'}."
        for name in given
        if name not in arguments.asked
    ]
    return document.dom.toxml(), warnings


def _find_package(name: str, path: Path) -> Path:
    for folder in package_folders(name, path):
        return folder
    raise ModelError(
        f"{path}: cannot find the package '{name}'. Put it beside this file's package, or add "
        "the folder that holds it to ROS_PACKAGE_PATH."
    )


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = getattr(error, "exc", None) or error.__context__


def _explain(path: Path, where: Path, error: Exception, arguments: _Arguments) -> ModelError:
    problem = " ".join(str(error).split())
    if missing := re.search(r"Undefined substitution argument (\S+)", problem):
        return ModelError(
            f"{path}: it needs the argument '{missing[1]}'. Set robot.xacro_args.{missing[1]}."
        )
    inside = "" if where.name == path.name else f"in {where.name}: "
    return ModelError(
        f"{path}: cannot expand this xacro file ({inside}{problem}).{_hint(problem, arguments)}"
    )


def _hint(problem: str, arguments: _Arguments) -> str:
    if undefined := re.search(r"name '(\w+)' is not defined", problem):
        if (name := undefined[1]) in arguments:
            return f" '{name}' is an argument, not a property: write $(arg {name})."
        return (
            f" The property '{name}' is never set. Add <xacro:property name=\"{name}\" "
            'value="…"/> above its use, or open the file that sets it and includes this one.'
        )
    # An argument is suspect only if it is empty, or if its name or value is in the complaint.
    words = {word.lower() for word in re.findall(r"\w+", problem)}
    suspects = ", ".join(
        f"{name}={value[:40]}"
        for name, value in arguments.items()
        if name.lower() in words or words.issuperset(re.findall(r"\w+", value.lower()))
    )
    return suspects and f" Check these arguments, which robot.xacro_args sets: {suspects}."
