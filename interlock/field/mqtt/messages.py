"""The JSON that passes between the service and an MQTT gateway."""

from datetime import timedelta
from typing import Self

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, ValidationError, model_validator

from interlock.errors import InputError
from interlock.field.link import MAX_BATCH, Orders, Report

MAX_BYTES = 1 << 20
_LEEWAY = timedelta(seconds=1)


class StampedReport(Report):
    """MQTT repeats and delays messages, so a report must say which it is and when it was true."""

    id: str = Field(min_length=1, max_length=200)
    time: AwareDatetime


class Batch(BaseModel):
    """From the gateway. Without reports it is a heartbeat."""

    model_config = ConfigDict(extra="forbid")

    seq: int = Field(ge=0, lt=1 << 63, description="One more than in the gateway's last batch.")
    time: AwareDatetime = Field(description="When it was first published.")
    reports: list[StampedReport] = Field([], max_length=MAX_BATCH, fail_fast=True)

    @model_validator(mode="after")
    def _nothing_from_the_future(self) -> Self:
        """Such a report would make the true ones that follow it look late."""
        for index, report in enumerate(self.reports):
            if report.time - self.time > _LEEWAY:
                raise ValueError(f"report {index} is dated later than its batch")
        return self


class TimedOrders(Orders):
    time: AwareDatetime
    expires: AwareDatetime = Field(description="From then on, every signal shows stop.")


class Poll(BaseModel):
    """Asks the gateway to report everything."""

    time: AwareDatetime


class Complaint(BaseModel):
    time: AwareDatetime
    seq: int | None = Field(description="Of the batch, if it could be read.")
    error: str


def read_batch(payload: bytes) -> Batch:
    if len(payload) > MAX_BYTES:
        raise InputError(f"it is larger than {MAX_BYTES} bytes")
    try:
        return Batch.model_validate_json(payload)
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"]))
        raise InputError(f"{where[:100]!r}: {first['msg']}" if where else first["msg"]) from None
