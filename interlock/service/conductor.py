"""The thread that keeps one yard going: timers, others' changes, the field link and the plan."""

import logging
import threading
import time
from collections import deque
from collections.abc import Sequence

from interlock.errors import UnavailableError
from interlock.field.http import HttpLink
from interlock.field.link import Link, Receipt, Report
from interlock.locking.state import Event, State
from interlock.service.day.places import ahead, circuits_under
from interlock.service.day.replanner import Replanner
from interlock.service.draft import Draft
from interlock.service.intake import lose_field, take_reports, unknown_count
from interlock.service.live import SYSTEM, LiveYard
from interlock.service.picture import Picture
from interlock.store.entries import Entry
from interlock.store.lease import lease_for

log = logging.getLogger(__name__)

TICK_SECONDS = 0.05
POLL_SECONDS = 0.2
_URGENT = {"throw_started", "signal_cleared", "signal_replaced"}


class Conductor:
    """It is also the yard's `Port`, through which all reports come."""

    def __init__(self, live: LiveYard, link: Link, silence_seconds: float) -> None:
        self.live = live
        self._link = link
        self._silence = silence_seconds
        self._lease = lease_for(live.journal.database, live.id)
        self._replanner = Replanner(live)
        self._linked = False
        self._linked_yard = live.yard
        self._heard_at = self._shared_heard_at = 0.0
        self._polled_at = -POLL_SECONDS
        self._events: deque[Event] = deque()
        self._wake = threading.Event()
        self._stopping = False
        self._thread = threading.Thread(target=self._run, name=f"yard {live.id}", daemon=True)
        live.listeners.append(self._on_entry)

    def start(self, *, trust_layout: bool) -> None:
        """Before this returns, nothing that an earlier run knew of the field is still believed."""
        alone = self._lease.keep()
        # An instance that joins others has not heard the field, and must not seem to have.
        if alone:
            self._heard_at = time.time()
        if alone and isinstance(self._link, HttpLink) and not (trust_layout and self.live.is_new):
            self._forget("the service has started", alarm=False)
        self._step()
        self._thread.start()

    def stop(self) -> None:
        self._stopping = True
        self._wake.set()
        if self._thread.is_alive():
            self._thread.join()
        self._replanner.stop()
        self._unlink()
        try:
            self.live.save_snapshot()
        except UnavailableError as error:
            log.warning("%s: no snapshot was saved on stopping: %s", self.live.id, error)
        self._lease.release()

    @property
    def state(self) -> State:
        return self.live.picture.state

    @property
    def stabled(self) -> int:
        day, yard = self.live.picture.day, self.live.yard
        return circuits_under(ahead(day, yard), yard) if day else 0

    def report(self, reports: Sequence[Report], actor: str, *, afresh: bool = False) -> Receipt:
        def work(draft: Draft) -> Receipt:
            if afresh:
                lose_field(draft, "the link has started", alarm=False)
            if not draft.picture.link_up:
                draft.happen("field_heard")
            return take_reports(draft, reports)

        if reports or afresh or self.live.trouble or not self.live.picture.link_up:
            receipt = self.live.change(actor, "report", {"reports": len(reports)}, work)
        else:
            receipt = Receipt(applied=0, ignored=[], unknown=unknown_count(self.state))
        # Only now: a sender whose reports are all turned away is as good as silent.
        self._heard_at = time.time()
        return receipt

    def forget_field(self, why: str) -> None:
        self._forget(why, alarm=self.live.picture.link_up and self._linked)

    def raise_alarm(self, kind: str, element: str) -> None:
        def work(draft: Draft) -> None:
            if f"{kind}:{element}" not in draft.picture.alarms:
                draft.happen("alarm_raised", element, kind)

        self.live.change(SYSTEM, "alarm", {}, work)

    def _forget(self, why: str, *, alarm: bool) -> None:
        self.live.change(
            SYSTEM, "forget_field", {}, lambda draft: lose_field(draft, why, alarm=alarm)
        )

    def _on_entry(self, entry: Entry) -> None:
        if entry.action == "report":
            self._heard_at = max(self._heard_at, entry.time)
        if self._linked:
            self._events.extend(entry.events)
            if not _URGENT.isdisjoint(event.kind for event in entry.events):
                self._wake.set()

    def _run(self) -> None:
        while not self._stopping:
            self._wake.wait(TICK_SECONDS)
            self._wake.clear()
            try:
                self._step()
            except Exception as error:
                if isinstance(error, UnavailableError):
                    self.live.note_trouble(error)
                else:
                    log.exception("%s: %s", self.live.id, error)
                    self.live.note_trouble(UnavailableError("an internal error"))
                self._unlink()
                time.sleep(POLL_SECONDS)

    def _step(self) -> None:
        live = self.live
        if trouble := live.trouble:
            # Reports may have been missed, so the link starts again once writing works.
            self._unlink()
            live.catch_up()
            live.journal.check_writable()
            self._poll()
            live.recover(trouble)
        elif time.monotonic() - self._polled_at >= POLL_SECONDS:
            live.catch_up()
            self._poll()
        live.run_timers()
        if self._linked and self._linked_yard is live.yard:
            self._link.tick([self._events.popleft() for _ in range(len(self._events))])

    def _poll(self) -> None:
        self._polled_at = time.monotonic()
        leased = self._lease.keep()
        if not leased or self._linked_yard is not self.live.yard:
            self._unlink()
        if leased and not self._linked:
            self._events.clear()
            self._linked_yard = self.live.yard
            self._link.open(self)
            self._linked = True
        self._watch_for_silence()
        if leased:
            self._keep_plan()
        else:
            self._replanner.stop()

    def _keep_plan(self) -> None:
        """A fault in planning must not take the field link down."""
        try:
            self._replanner.step()
        except UnavailableError:
            raise
        except Exception:
            log.exception("%s: the day could not be planned", self.live.id)
            self._replanner.give_up()

    def _watch_for_silence(self) -> None:
        """Instances share when they last heard the field, as a gateway may call any of them."""
        journal, heard_at = self.live.journal, self._heard_at
        shared = self._shared_heard_at
        if heard_at > shared and time.time() - shared > self._silence / 4:
            journal.note_heard_at(heard_at)
            self._shared_heard_at = heard_at
        if self._silent(self.live.picture):
            self._shared_heard_at = max(self._shared_heard_at, journal.heard_at())
        if self._silent(self.live.picture):
            self.live.change(SYSTEM, "forget_field", {}, self._forget_if_silent)

    def _forget_if_silent(self, draft: Draft) -> None:
        """A report may have come in while this waited for its turn."""
        if self._silent(draft.picture):
            lose_field(draft, f"nothing was heard for {self._silence:g} s", alarm=True)

    def _silent(self, picture: Picture) -> bool:
        heard_at = max(self._heard_at, self._shared_heard_at)
        return picture.link_up and time.time() - heard_at > self._silence

    def _unlink(self) -> None:
        if self._linked:
            self._linked = False
            self._link.close()
