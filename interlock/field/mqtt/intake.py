"""Deciding which of a gateway's batches to believe. Any doubt makes the field unknown."""

import time
from collections.abc import Callable

from interlock.errors import InputError
from interlock.field.link import Port
from interlock.field.mqtt.messages import Batch, read_batch

ACTOR = "mqtt gateway"


class Intake:
    def __init__(
        self, port: Port, timeout: float, complain: Callable[[str, int | None], None]
    ) -> None:
        self._port = port
        self._timeout = timeout
        self._complain = complain
        self._last: Batch | None = None
        self._forgotten: int | None = None
        """The mask of all that is unknown, from forgetting until the next batch is committed."""

    def forget(self, why: str) -> None:
        """Once is enough, so a stream of bad messages does not fill the journal."""
        if self._forgotten != self._port.state.unknown:
            self._port.forget_field(why)
            self._forgotten = self._port.state.unknown

    def take(self, payload: bytes) -> None:
        seq = None
        try:
            batch = read_batch(payload)
            seq = batch.seq
            if self._is_new(batch):
                self._commit(batch)
        except InputError as error:
            self._doubt(f"a batch was refused: {error}", seq)

    def _is_new(self, batch: Batch) -> bool:
        """A later time with a lower number is from a gateway that has started again."""
        last = self._last
        if last and batch.seq <= last.seq and batch.time <= last.time:
            self._complain("a batch was ignored: it is repeated or late", batch.seq)
            return False
        if abs(time.time() - batch.time.timestamp()) > self._timeout:
            raise InputError(f"its time is over {self._timeout:g} s from the service's clock")
        if last and batch.time < last.time:
            raise InputError("its time is before that of the batch before it")
        self._last = batch
        if last and batch.seq != last.seq + 1:
            self._doubt("batches are missing, or the gateway has started again", batch.seq)
        return True

    def _commit(self, batch: Batch) -> None:
        """An old report may be a harmless repeat, which only the journal can tell."""
        oldest = time.time() - self._timeout
        old = {i for i, report in enumerate(batch.reports) if report.time.timestamp() < oldest}
        too_old = f"is over {self._timeout:g} s old"
        if old and self._port.state.unknown:
            raise InputError(f"report {min(old)} {too_old}")

        receipt = self._port.report(batch.reports, ACTOR)
        self._forgotten = None
        if receipt.ignored:
            first, count = receipt.ignored[0], len(receipt.ignored)
            text = f"report {first.index} was ignored as {first.reason} ({count} ignored in all)"
            self._complain(text, batch.seq)
        if news := old - {ignored.index for ignored in receipt.ignored}:
            self._doubt(f"report {min(news)} was new, but {too_old}", batch.seq)

    def _doubt(self, why: str, seq: int | None) -> None:
        self.forget(why)
        self._complain(why, seq)
