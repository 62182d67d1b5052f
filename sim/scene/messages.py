"""Turns a faulty scene into a message that names the file, key, value and what is allowed."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from sim.errors import shorten, suggest
from sim.scene.keys import Data, holds, lookup
from sim.scene.schema import KeyProblem, Scene

_MOST_PROBLEMS = 5
_LISTS = {"obstacles": "obstacle", "people": "person"}  # of tables
_PLAINER = {
    "Input should be": "must be",
    "greater than or equal to 0.000001": "above 0 (at least 1e-6)",
    "greater than or equal to": "at least",
    "less than or equal to": "at most",
    "Value error, ": "",
    "List should have": "needs",
    " after validation": "",
    "a valid dictionary or instance of": "a table of the keys of",
    "a valid ": "a ",
}


def explain(error: ValidationError, data: Data, layers: Sequence[tuple[str, Data]]) -> str:
    """`layers` are the sources of `data` by name, the one that takes precedence last."""
    lines = []
    for problem in error.errors()[:_MOST_PROBLEMS]:
        parts = [str(part) for part in problem["loc"]]
        cause = problem.get("ctx", {}).get("error")
        if isinstance(cause, KeyProblem):
            parts = cause.key.split(".")
        if problem["type"] != "missing" and parts and parts[-1].isdigit():
            parts = parts if parts[-2] in _LISTS else parts[:-1]
        lines.append(f"{_source(parts, layers)}: {_describe(problem, parts, data)}")
    return "\n".join(dict.fromkeys(lines))


def explain_syntax(error: ValueError, text: str) -> str:
    """Why `text` is not TOML, with the line at fault and the likely cause."""
    message = f"this is not valid TOML: {error}."
    if not (place := re.search(r"\(at line (\d+), column (\d+)\)$", str(error))):
        return message
    line = text.split("\n")[int(place[1]) - 1]
    culprit = line[int(place[2]) - 1 :][:1]
    if "hex value" in message or "Unescaped" in message:
        message += " Write a path with forward slashes, or in single quotes."
    elif line.startswith("```"):
        message += " Remove the Markdown fences around the scene."
    elif not culprit.isascii():  # as pasted from a web page, and often invisible
        name = unicodedata.name(culprit, "character that is not ASCII").lower()
        message += f" There is a {name} there; type it again in plain ASCII."
    return f"{message}\n{shorten(line)}"


def _source(parts: list[str], layers: Sequence[tuple[str, Data]]) -> str:
    for depth in range(len(parts), 0, -1):
        for name, layer in reversed(layers):
            if holds(layer, parts[:depth]) or isinstance(
                layer.get(parts[0]), list
            ):  # a list replaces
                return name
    return layers[-1][0]


def _describe(problem: ErrorDetails, parts: list[str], data: Data) -> str:
    key, table = shorten(".".join(parts)), table_at(parts[:-1])
    if problem["type"] == "extra_forbidden":
        return f"unknown key '{key}'. {_suggest_key(parts[-1], table)}"
    field = table.model_fields.get(parts[-1]) if table and parts else None
    about = f" ({parts[-1]}: {field.description})" if field and field.description else ""
    if problem["type"] == "missing":
        return f"'{key}' is missing{about}."
    message = problem["msg"]
    if key in _LISTS and problem["type"] == "list_type":
        message = f"must be a list; start each {_LISTS[key]} with [[{key}]], in double brackets"
    for stiff, plain in _PLAINER.items():
        message = message.replace(stiff, plain)
    about = "" if problem["type"] in ("value_error", "literal_error") else about
    value = lookup(data, parts) if holds(data, parts) else {}
    shown = "" if isinstance(value, dict) else f" = {_show(value)}"
    return f"{key}{shown}: {message.rstrip('.')}{about}."


def _suggest_key(name: str, table: type[BaseModel] | None) -> str:
    here = list(table.model_fields) if table else []
    if table is Scene:
        here.append("extends")
    homes = [
        f"'{other}.{name}'"
        for other in Scene.model_fields
        if table is Scene and (model := table_at([other])) and name in model.model_fields
    ]
    if name in Scene.model_fields or name == "extends":
        return f"'{name}' belongs at the top of the file, before the first [table]."
    return f"Did you mean {' or '.join(homes)}?" if homes else suggest(name, here)


def table_at(parts: Sequence[str]) -> type[BaseModel] | None:
    """The schema of the table with this key, if it is one."""
    table: type[BaseModel] | None = Scene
    for part in parts:
        if table and not part.isdigit():
            field = table.model_fields.get(part)
            table = _model_in(field.annotation) if field else None
    return table


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)


def _show(value: Any) -> str:
    return shorten(str(value).lower() if isinstance(value, bool) else repr(value))
