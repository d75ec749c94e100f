"""Reports that are not applied, but may be true. What they contradict is no longer relied on."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from interlock.errors import InputError
from interlock.locking.state import State
from interlock.locking.unseen import suspect_departure, suspect_entry
from interlock.service.alarms import note_if_under_train, watching_signals
from interlock.service.indications import REFUSED, UNKNOWN, Indication
from interlock.service.reports import Meaning, meanings_of
from interlock.service.transaction import Transaction
from interlock.yard.equipment import Circuit, Point
from interlock.yard.yard import Yard

Said = tuple[str, str]
"""The element and the state of a report that may not be valid."""

_MAX_MISREAD = 20
"""Each costs a search for the name that was meant, and a refusal must be quick."""
_RELIED_ON = {"clear": "disturbed", "N": "lost", "R": "lost", "repaired": "fault"}
"""Each reading that lets a train or a point move, and what takes its place when in doubt."""
_SUSPICIONS: dict[str, Callable[[State, Circuit], None]] = {
    "occupied": suspect_entry,
    "clear": suspect_departure,
}


def doubt(transaction: Transaction, effect: Meaning) -> bool:
    """Make a clear circuit or a detected point unknown, or a sound device faulty, with an alarm.

    A signal that its train may have passed stays at stop. Returns whether anything changed.
    """
    if isinstance(effect, Indication):
        return _doubt_indication(transaction, effect)
    device, events = effect.device, len(transaction.events)
    if (word := effect.word_in(transaction.record.state)) == effect.word:
        return False
    with watching_signals(transaction):
        if effect.word in _SUSPICIONS and isinstance(device, Circuit):
            transaction.apply(lambda state: _SUSPICIONS[effect.word](state, device))
        if word in _RELIED_ON:
            if effect.about == "position" and isinstance(device, Point):
                note_if_under_train(transaction, device)
            transaction.take(effect._replace(word=_RELIED_ON[word]))
            transaction.raise_alarm("contradicted", device.id)
    return len(transaction.events) > events


def _doubt_indication(transaction: Transaction, indication: Indication) -> bool:
    """Every word on a signal or a route is relied on, for advice or for a request's outcome."""
    known = transaction.record.shown.word_on(indication)
    if indication.word == REFUSED or known in (None, UNKNOWN, indication.word):
        return False
    transaction.raise_alarm("contradicted", indication.id)
    return transaction.show(indication._replace(word=UNKNOWN))


def possible_effects(yard: Yard, reports: Iterable[Said]) -> list[Meaning] | None:
    """What reports may have meant, or None if too many make no sense for that to be told.

    A state that an element cannot have could stand for any other.
    """
    meant: dict[Said, list[Meaning]] = {}
    found, misread = [], 0
    for said in reports:
        if said not in meant:
            try:
                meant[said] = meanings_of(yard, *said)
            except InputError:
                if (misread := misread + 1) > _MAX_MISREAD:
                    return None
                meant[said] = []
                for word in ("disturbed", "lost", UNKNOWN):
                    with suppress(InputError):
                        meant[said] += meanings_of(yard, said[0], word)
        found += meant[said]
    return found
