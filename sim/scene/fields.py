"""The building blocks of the scene's schema."""

from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, Strict, model_validator
from typing_extensions import Self

_LARGEST = 1e6  # in any SI unit; beyond it a number is a slip, and its square would overflow

Number = Annotated[float, Strict(), Field(ge=-_LARGEST, le=_LARGEST)]
Positive = Annotated[float, Strict(), Field(ge=1 / _LARGEST, le=_LARGEST)]
NonNegative = Annotated[float, Strict(), Field(ge=0, le=_LARGEST)]
Flag = Annotated[bool, Strict()]
Point = Annotated[list[Number], Field(min_length=2, max_length=3)]
Pair = Annotated[list[Positive], Field(min_length=2, max_length=2)]


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


OneOrMore = BeforeValidator(_as_list)
"""Lets a single number stand for a list of one, which then applies to every axis or joint."""

Names = Annotated[list[str], OneOrMore]

Removable = BeforeValidator(lambda value: None if value is False else value)
"""Lets `false` take away an inherited value, since TOML has no null."""


def key(default: Any, description: str, **rules: Any) -> Any:
    """A scene key. The description goes into docs/scenes.md and into error messages."""
    return Field(default=default, description=description, **rules)


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Variants(Table):
    """A table whose `chooser` key decides which of its other keys apply."""

    chooser: ClassVar[str] = "kind"
    required: ClassVar[dict[str, tuple[str, ...]]] = {}
    optional: ClassVar[dict[str, tuple[str, ...]]] = {}

    @model_validator(mode="after")
    def _check_variant(self) -> Self:
        choice = getattr(self, self.chooser)
        needed = self.required.get(choice, ())
        allowed = needed + self.optional.get(choice, ())
        special = {
            name for names in (*self.required.values(), *self.optional.values()) for name in names
        }
        for name in needed:
            if getattr(self, name) is None:
                raise ValueError(f"{self.chooser} '{choice}' needs '{name}'")
        for name in sorted(special.difference(allowed)):
            if getattr(self, name) is not None:
                takes = f"; it takes {', '.join(allowed)}" if allowed else ""
                raise ValueError(f"'{name}' does not apply to {self.chooser} '{choice}'{takes}")
        return self
