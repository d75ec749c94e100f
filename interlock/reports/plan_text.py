"""A plan, or the lack of one, in words."""

from interlock.planning import NoPlanError, Plan
from interlock.tables.times import clock_text

COLUMNS = ("Time", "Train", "Move", "Road", "Candidate", "Throws", ">Wait s")
_MOST_NAMED = 40


def summary(plan: Plan) -> str:
    aim = "the fewest throws" if plan.objective == "throws" else "the least wear"
    proof = f"{'Proven' if plan.optimal else 'Not proven'} to have {aim} for these moves in order."
    bound = [f"The lower bound on throws is {plan.lower_bound}."] if plan.lower_bound else []
    totals = (
        f"{plan.throws} throws in {len(plan.moves)} moves, at a wear cost of "
        f"{plan.wear_cost:,.1f} and with {plan.waiting_seconds} s of waiting."
    )
    return " ".join([totals, proof, *bound, *plan.notes])


def move_rows(plan: Plan) -> list[tuple[object, ...]]:
    return [
        (
            clock_text(move.start),
            move.train,
            move.kind + ", reversing" * (len(move.candidates) > 1) + ", calling on" * move.call_on,
            " to ".join(filter(None, (move.from_road, move.to_road))),
            ", ".join(move.candidates),
            " ".join(move.throws),
            move.start - move.due or "",
        )
        for move in plan.moves
    ]


def failure(error: NoPlanError) -> str:
    verdict = "The day is impossible" if error.proven else "No plan was found, though one may exist"
    when = "the start" if error.time is None else clock_text(error.time)
    others = error.trains[1:]
    more = f" and {len(others) - _MOST_NAMED} more" if others[_MOST_NAMED:] else ""
    named = f" The other trains concerned: {', '.join(others[:_MOST_NAMED])}{more}."
    return f"{verdict}. At {when}, {error.cause}.{named if others else ''}"
