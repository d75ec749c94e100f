"""The bodies in which a dispatcher gives news of a day."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class _AboutTrain(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    train: str = Field(max_length=250)
    stay: int | None = Field(None, description="The one that it is in, or its next, if absent.")


class NewTime(_AboutTrain):
    arrival: str | None = Field(None, max_length=20, examples=["09:25"])
    departure: str | None = Field(None, max_length=20, examples=["25:10"])


class Correction(_AboutTrain):
    state: Literal["standing", "over", "expected"] = Field(
        "standing", description="`over`: it has left, or will not come. `expected`: not yet come."
    )
    road: str | None = Field(None, max_length=250, description="Where it is standing.")
    position: int | None = Field(
        None, ge=1, description="Among that road's `trains`, from 1. Last if absent."
    )


class UnitNews(_AboutTrain):
    unfit: bool | None = Field(None, description="It must not leave the depot.")
    departs_as: str | None = Field(
        None,
        max_length=250,
        description="It takes the next departure that the file has for this train.",
    )
    pinned: bool | None = Field(None, description="It keeps its departure. True with `departs_as`.")


class _AboutElement(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    element: str = Field(max_length=250, description="A road, track, point or signal.")


class NewClosure(_AboutElement):
    start: str | None = Field(None, max_length=20, examples=["10:00"])
    end: str | None = Field(None, max_length=20, examples=["12:30"])


class RepairTime(_AboutElement):
    time: str = Field(max_length=20, examples=["12:30"])
