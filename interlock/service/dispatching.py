"""A dispatcher's requests for routes: set now, or queued until they are free."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from interlock.errors import InputError
from interlock.locking.reasons import Blocked, NoWay, Reason
from interlock.service.day.candidates import chain_named
from interlock.service.day.guidance import FALLBACK, guide, is_planned
from interlock.service.desk import Outcome
from interlock.service.draft import Draft, LedgerDesk
from interlock.service.picture import RouteRequest

MAX_QUEUED = 100


@dataclass(frozen=True, slots=True)
class QueueFull(Reason):
    code = "queue_full"
    wording = f"{{element}} already has {MAX_QUEUED} requests waiting"


class Behind(Reason):
    code = "behind"
    wording = "an earlier request from {element} is still waiting"


class Advisory(Reason):
    code = "advisory"
    wording = "{element} is in advisory mode, which sends no command"


def ranking_for(desk: LedgerDesk, policy: str | None, alpha: float | None) -> dict[str, Any]:
    """What a request asks for, or else what its yard has chosen."""
    chosen = desk.picture.ranking
    return {"policy": policy or chosen.policy, "alpha": chosen.alpha if alpha is None else alpha}


def request_route(draft: Draft, request: RouteRequest) -> Outcome:
    """A queued request comes back as a refusal with its place in the queue as `candidate`."""
    outcome = _try_in_turn(draft, request) if request.queue else _try(draft, request)
    if outcome:
        return outcome
    if request.queue and not isinstance(outcome.reasons[0], NoWay):
        if len(draft.picture.queue) < MAX_QUEUED:
            outcome.candidate = f"queued-{draft.picture.seq}"
            draft.happen(
                "request_queued", outcome.candidate, request.model_dump_json(), draft.actor
            )
            return outcome
        outcome.reasons.append(QueueFull(draft.yard.id))
    draft.happen("request_refused", request.start, *map(str, outcome.reasons))
    return outcome


def serve_queue(draft: Draft) -> None:
    """Set what has come free and stayed so. Requests keep their order at each signal."""
    waiting = 0
    for id_, (request, by) in list(draft.picture.queue.items()):
        try:
            signal = draft.yard.names.signal(request.start)
            with draft.avoiding(draft.just_cleared, waiting):
                if not signal.start & waiting and (outcome := _try(draft, request)):
                    draft.happen("request_dequeued", id_, f"set as {outcome.candidate} for {by}")
                else:
                    waiting |= signal.start
        except InputError as error:  # The layout has changed under it.
            draft.happen("request_dequeued", id_, str(error))
            draft.happen("alarm_raised", id_, "request_dropped")


def _try_in_turn(draft: Draft, request: RouteRequest) -> Outcome:
    """It must not clear a signal at which an earlier request's train is waiting."""
    signals = set()
    for earlier in draft.picture.queue.values():
        with suppress(InputError):  # Its signal went with the old layout.
            signals.add(draft.yard.names.signal(earlier.request.start))
    with draft.avoiding(0, sum(signal.start for signal in signals)):
        outcome = _try(draft, request)
    blocked = draft.picture.state.blocked
    avoided = [Blocked(signal.id) for signal in signals if not signal.start & blocked]
    real = [reason for reason in outcome.reasons if reason not in avoided]
    outcome.reasons = real or [Behind(reason.element) for reason in outcome.reasons]
    return outcome


def _try(draft: Draft, request: RouteRequest) -> Outcome:
    places = request.start, request.to
    options = ranking_for(draft, request.policy, request.alpha)
    options |= {"train_length": request.train_length, "call_on": request.call_on}
    if draft.picture.day or request.train or is_planned(options["policy"]):
        return _try_for_train(draft, request, options)
    best = draft.recommend(*places, limit=1, **options).candidates if request.candidate else None
    outcome = draft.set_route(*places, request.candidate, **options)
    if outcome.candidate:
        draft.happen(
            "request_granted", outcome.candidate, not best or best[0].id == outcome.candidate
        )
    return outcome


def _try_for_train(draft: Draft, request: RouteRequest, options: dict[str, Any]) -> Outcome:
    guidance = guide(draft, request.start, request.to, request.train, 1, **options)
    best = next((candidate.id for candidate in guidance.advice.candidates), None)
    candidate = best if request.candidate is None else request.candidate
    if is_planned(options["policy"]):
        options["policy"] = FALLBACK
    options["call_on"] |= candidate is not None and candidate == guidance.calls_on
    outcome = draft.set_route(request.start, request.to, candidate, **options)
    if outcome.candidate:
        draft.happen("request_granted", outcome.candidate, best in (None, outcome.candidate))
        if guidance.train:
            routes = chain_named(draft.yard, outcome.candidate).routes
            draft.happen("train_routed", guidance.train, *(route.id for route in routes))
        elif draft.picture.day:
            draft.happen("plan_outdated", outcome.candidate, "other_choice")
    return outcome
