"""What the user can say about a force file, on the command line or in a scene."""

from typing import Annotated, Any, Literal

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)
from typing_extensions import Self

from sim.forces.units import FORCE, TIME, TORQUE

# Flags whose bare name would be unclear among the other flags of a command.
_FLAGS = {"start": "--force-start", "end": "--force-end"}


def option(name: str, value: str = "") -> str:
    """An option as messages name it: "--rate (force.rate in a scene)"."""
    flag = _FLAGS.get(name, "--" + name.replace("_", "-"))
    return f"{flag} {value}".rstrip() + f" (force.{name} in a scene)"


def _column(value: Any) -> int | str:
    if isinstance(value, str):
        value = int(value) if value.strip().isdecimal() else value.strip()
    if (type(value) is int and value >= 1) or (isinstance(value, str) and value):
        return value
    raise ValueError("a column is a name, or a number from 1")


ColumnChoice = Annotated[int | str, BeforeValidator(_column)]


class ForceOptions(BaseModel):
    """How to read a force file. Every field also takes the string that a command line gives."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    columns: tuple[ColumnChoice, ...] | None = Field(
        default=None,
        description="The columns of fx[, fy[, fz[, tx, ty, tz]]], by name or by number from 1.",
    )
    time_column: ColumnChoice | None = Field(
        default=None, description="The column of time: a name, or a number from 1."
    )
    topic: str | None = Field(
        default=None, description="Which of several topics, sheets, variables or wrenches to read."
    )
    time_unit: Literal["s", "ms", "us", "ns"] | None = Field(
        default=None, description="Unit of the time column: s, ms, us or ns."
    )
    force_unit: str | None = Field(
        default=None, description=f"Unit of the force columns: {', '.join(FORCE.factors)}."
    )
    torque_unit: str | None = Field(
        default=None, description=f"Unit of the torque columns: {', '.join(TORQUE.factors)}."
    )
    axes: tuple[str, ...] | None = Field(
        default=None,
        description="The file's axes that become the scene's x, y[, z], such as y, -x, z.",
    )
    scale: float | None = Field(
        default=None, ge=-1e12, le=1e12, description="Factor on forces and torques [no unit]."
    )
    rate: float | None = Field(
        default=None, ge=1e-3, le=1e7, description="Sample rate, in place of a time column [Hz]."
    )
    start: float | None = Field(
        default=None, ge=0, description="Cut what comes before this time, which becomes zero [s]."
    )
    end: float | None = Field(default=None, gt=0, description="Cut what comes after this time [s].")
    tare: float | None = Field(
        default=None,
        ge=0,
        description="Subtract the mean of this much of the start of the uncut log [s].",
    )
    time_origin: Literal["first", "file"] | None = Field(
        default=None,
        description="first: the first sample is at time zero. file: keep the file's times.",
    )
    decimal: Literal["point", "comma"] | None = Field(
        default=None, description="The decimal mark: point or comma. The other groups thousands."
    )
    bad_rows: Literal["refuse", "skip"] | None = Field(
        default=None,
        description="Rows with a NaN, text or a missing cell: refuse (when unset) or skip.",
    )
    backwards: Literal["refuse", "sort", "skip"] | None = Field(
        default=None,
        description="Rows whose time runs backwards: refuse (when unset), sort or skip.",
    )
    legacy: bool = Field(
        default=False,
        description="Read the file as version 0.1.0 did. Its run folders get this, so they repeat.",
    )

    @field_validator("columns", "axes", mode="before")
    @classmethod
    def _split_commas(cls, value: Any) -> Any:
        if type(value) is int:
            return [value]
        return value.split(",") if isinstance(value, str) else value

    @field_validator("scale", "rate", "start", "end", "tare", mode="before")
    @classmethod
    def _refuse_booleans(cls, value: Any) -> Any:
        # Otherwise `tare = true` would quietly mean one second.
        if isinstance(value, bool):
            raise ValueError("give a number")
        return value

    @field_validator("time_unit", "force_unit", "torque_unit", mode="before")
    @classmethod
    def _name_unit(cls, value: Any, info: ValidationInfo) -> str | None:
        quantity = {"time_unit": TIME, "force_unit": FORCE}.get(str(info.field_name), TORQUE)
        unit = quantity.unit(value) if isinstance(value, str) else None
        if unit is None and value is not None:
            raise ValueError(f"choose from {', '.join(quantity.factors)}")
        return unit

    @field_validator("columns")
    @classmethod
    def _count_columns(
        cls, columns: tuple[ColumnChoice, ...] | None
    ) -> tuple[ColumnChoice, ...] | None:
        if columns is not None and len(columns) not in (1, 2, 3, 6):
            raise ValueError("give 1, 2, 3 or 6 columns")
        return columns

    @field_validator("axes")
    @classmethod
    def _check_axes(cls, axes: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if axes is None:
            return None
        axes = tuple(axis.strip().lower().removeprefix("+") for axis in axes)
        letters = {axis.removeprefix("-") for axis in axes}
        if not (2 <= len(axes) == len(letters) and letters <= {"x", "y", "z"}):
            raise ValueError("give 2 or 3 different axes of x, y and z, such as y,-x,z")
        return axes

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.start is not None and self.end is not None and self.end <= self.start:
            raise ValueError(f"{option('end')} must be later than {option('start')}")
        if self.rate is not None and self.time_column is not None:
            raise ValueError(f"give {option('rate')} or {option('time_column')}, not both")
        return self
