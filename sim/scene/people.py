"""The scene's table for a person."""

from typing import Annotated, Literal

from pydantic import Field, model_validator
from typing_extensions import Self

from sim.scene.fields import Flag, NonNegative, Number, Positive, Removable, Table, key

MAX_PEOPLE = 8

_Place = Annotated[Annotated[list[Number], Field(min_length=3, max_length=3)] | None, Removable]
_Motion = Literal["stand", "walk_past", "reach_in", "lean_over", "guide", "intrude"]
_Axis = Literal["x", "y", "z", "-x", "-y", "-z"]


class Person(Table):
    name: str | None = key(None, "what the verdict calls them")
    motion: Annotated[_Motion | None, Removable] = key(
        None, "stand (the default), walk_past, reach_in, lean_over, guide or intrude"
    )
    file: Annotated[str | None, Removable] = key(None, "or a BVH or C3D capture")
    position: _Place = key(None, "of the feet [m]; by default beside the bench")
    facing: Number | None = key(None, "about z [rad]; by default the tool")
    target: _Place = key(None, "of reach_in and lean_over [m]; by default near the tool")
    start: NonNegative = key(0.0, "of the motion [s]")
    rule: Literal["force", "separation"] = key("force", "force or separation")
    enforce: Flag = key(True, "false leaves them to be measured only")
    speed: Positive | None = key(None, "assumed of every part [m/s]")
    rate: Positive = key(30.0, "of their tracker [Hz]")
    latency: NonNegative = key(0.03, "of its readings [s]", le=1)
    unit: Positive | None = key(None, "the capture's [m]")
    up: _Axis | None = key(None, "its axis, such as y or -z")
    subject: str | None = key(None, "one of several in it")

    def called(self, index: int) -> str:
        return self.name or f"person {index}"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.file is not None and self.motion:
            raise ValueError("give either 'motion' or 'file'; false takes one away")
        for name in ("unit", "up", "subject"):
            if self.file is None and getattr(self, name) is not None:
                raise ValueError(f"'{name}' applies only to a 'file'")
        if self.target and self.motion not in ("reach_in", "lean_over"):
            raise ValueError("'target' applies only to the motions reach_in and lean_over")
        if self.motion == "guide" and self.rule == "separation":
            raise ValueError("a guide stays in touch with the arm, so their rule must be 'force'")
        return self
